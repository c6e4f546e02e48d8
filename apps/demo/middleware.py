"""What the server answers while the demo is being built."""

from collections.abc import Callable
from threading import Semaphore

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _

from apps.demo.progress import Stage, progress
from apps.web import errors

GetResponse = Callable[[HttpRequest], HttpResponse]

_places_to_wait = Semaphore(5)  # fewer than the server's threads, so that the progress page still gets one


def while_building(get_response: GetResponse) -> GetResponse:
    """Show people the build's progress, and have programs wait for its end. Neither sees the empty database."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if not progress.is_unfinished or request.path in map(reverse, ("operations:health", "accounts:language")):
            return get_response(request)
        if _is_for_a_person(request):
            response = render(request, "demo/building.html", {"progress": progress, "stages": Stage.choices})
            add_never_cache_headers(response)
            return response
        if request.path != reverse("operations:ready") and _places_to_wait.acquire(blocking=False):
            progress.ended.wait()
            _places_to_wait.release()
        if progress.is_unfinished:
            return errors.unavailable(request, _("The demonstration is not ready yet."))
        return get_response(request)

    return middleware


def _is_for_a_person(request: HttpRequest) -> bool:
    if request.method not in ("GET", "HEAD") or request.path.startswith(("/api/", "/health/")):
        return False
    return request.path in ("/", reverse("demo:progress")) or "text/html" in request.headers.get("Accept", "")
