import logging
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from tempfile import SpooledTemporaryFile
from typing import Any, TypeVar
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from django.db import DatabaseError
from django.db.models import BigIntegerField
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import Resolver404, resolve
from django.utils import translation
from django.utils.cache import patch_vary_headers
from django.utils.deprecation import MiddlewareMixin

from apps.web import errors
from apps.web.requests import address_of

Handler = Callable[[HttpRequest], HttpResponse]
V = TypeVar("V")

USUAL_UPLOAD_MB = 20
SLOW_S = 2

logger = logging.getLogger("labdat.requests")


def takes_megabytes(most: int) -> Callable[[V], V]:
    """Return a decorator that lets a view take a larger body than others. A class states `most_mb` instead."""

    def decorate(view: V) -> V:
        view.most_mb = most  # type: ignore[attr-defined]
        return view

    return decorate


def _most_mb(view: Any) -> int:
    return int(getattr(getattr(view, "cls", view), "most_mb", USUAL_UPLOAD_MB))


def measuring_chunked_bodies(application: WSGIApplication) -> WSGIApplication:
    """Wrap Django so that every body has a length. Gunicorn gives a chunked one none, and Django would read nothing."""

    def measure(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if environ.get("wsgi.input_terminated") and "HTTP_TRANSFER_ENCODING" in environ:
            with suppress(Resolver404):
                most_bytes = (_most_mb(resolve(environ["PATH_INFO"]).func) + 1) * 2**20
                body = SpooledTemporaryFile(settings.FILE_UPLOAD_MAX_MEMORY_SIZE)  # noqa: SIM115 (ends with the request)
                while body.tell() <= most_bytes and (chunk := environ["wsgi.input"].read(2**16)):
                    body.write(chunk)
                environ |= {"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body}
                body.seek(0)
        return application(environ, start_response)

    return measure


def emptying_the_proxy(application: WSGIApplication) -> WSGIApplication:
    """Wrap Django so that it answers only when Compose's proxy has sent the whole body, which the proxy already holds.

    If the connection closed on an unread body, the proxy could turn a refusal into 502.
    """

    def answer_last(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        body = environ["wsgi.input"]
        answer = application(environ, start_response)
        while settings.HAS_COMPOSE_PROXY and body.read(2**16):
            pass
        return answer

    return answer_last


class BodyLimit(MiddlewareMixin):
    """Refuses an upload by its stated length, before any of it is read."""

    def process_view(self, request: HttpRequest, view: Any, *arguments: Any) -> HttpResponse | None:
        most, length = _most_mb(view), request.META.get("CONTENT_LENGTH") or "0"
        return errors.too_large(request, most) if length.isdecimal() and int(length) > (most + 1) * 2**20 else None


class IdLimit(MiddlewareMixin):
    """Answers 404 for an id that no column can hold, which SQLite would take as an error."""

    def process_view(self, request: HttpRequest, view: Any, args: Any, kwargs: dict[str, Any]) -> None:
        if any(isinstance(value, int) and value > BigIntegerField.MAX_BIGINT for value in kwargs.values()):
            raise Http404


def language(get_response: Handler) -> Handler:
    """Use Vietnamese until the person chooses English, since many laboratory browsers ask for English.

    Programs have no such choice to click, so the API also follows Accept-Language.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path.startswith("/api/"):
            code = translation.get_language_from_request(request)
        else:
            code = request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME, "")
        code = code if code in dict(settings.LANGUAGES) else settings.LANGUAGE_CODE
        with translation.override(code):
            response = get_response(request)
        response.headers.setdefault("Content-Language", code)
        patch_vary_headers(response, ["Cookie"])
        return response

    return middleware


def _username_of(request: HttpRequest) -> str:
    try:
        return str(getattr(getattr(request, "user", None), "username", ""))
    except DatabaseError:  # which may be why the request failed
        return ""


def log_requests(get_response: Handler) -> Handler:
    """Log each request that writes, fails or is slow."""

    def middleware(request: HttpRequest) -> HttpResponse:
        start = time.monotonic()
        response = get_response(request)
        took_s, status = time.monotonic() - start, response.status_code
        is_notable = status >= 400 or took_s > SLOW_S
        level = logging.WARNING if is_notable else logging.DEBUG if request.method == "GET" else logging.INFO
        if logger.isEnabledFor(level):
            who = _username_of(request) or address_of(request)
            outcome = f"{status} {1000 * took_s:.0f} ms {who}{' (slow)' if took_s > SLOW_S else ''}"
            # No query: a log is read by more people than the records are.
            logger.log(level, "%s %a %s", request.method, request.path[:200], outcome)
        return response

    return middleware
