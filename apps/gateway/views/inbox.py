"""The readings that devices have sent, and placing those that wait."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.core.i18n import display
from apps.gateway.filters import ReadingFilter
from apps.gateway.forms import DismissForm, PlaceForm, PlaceUploadForm
from apps.gateway.models import Reading, Upload
from apps.gateway.services import inbox, uploads
from apps.web import pages
from apps.web.requests import Request


def _inbox_url() -> str:
    return f"{reverse('gateway:readings')}?state=waiting"


@requires(Permission.VIEW)
def readings(request: Request) -> HttpResponse:
    waiting = Upload.objects.waiting().select_related("device__equipment")
    return pages.list_page(
        request, "gateway/readings.html", ReadingFilter, Reading.objects.for_lists(), uploads=waiting
    )


@requires(Permission.ENTER)
def place(request: Request, pk: int) -> HttpResponse:
    reading = get_object_or_404(Reading, pk=pk)
    form = PlaceForm(pages.posted(request), reading, request.GET.get("sheet", ""))

    def act() -> str:
        inbox.place(request.user, reading, **form.cleaned_data)
        messages.success(request, _("Placed on %(sheet)s.") % form.cleaned_data)
        return _inbox_url()

    title = f"{reading} · {reading.device.equipment.code} · {display(reading.taken_at)}"
    return pages.form_page(request, form, act, title=title, back=_inbox_url())


@requires(Permission.ENTER)
@require_POST
def dismiss(request: Request) -> HttpResponse:
    form = DismissForm(request.POST)
    if form.is_valid():
        with pages.refusals_as_messages(request):
            inbox.dismiss(request.user, list(form.cleaned_data["readings"]))
    else:
        messages.error(request, _("Tick the readings to dismiss."))
    return redirect(_inbox_url())


@requires(Permission.ENTER)
def place_upload(request: Request, pk: int) -> HttpResponse:
    upload, form = get_object_or_404(Upload, pk=pk), PlaceUploadForm(pages.posted(request))

    def act() -> str:
        uploads.place(request.user, upload, form.cleaned_data["sheet"])
        return str(form.cleaned_data["sheet"].get_absolute_url())

    return pages.form_page(request, form, act, title=str(upload), back=_inbox_url())


@requires(Permission.ENTER)
@require_POST
def dismiss_upload(request: Request, pk: int) -> HttpResponse:
    with pages.refusals_as_messages(request):
        uploads.dismiss(request.user, get_object_or_404(Upload, pk=pk))
    return redirect(_inbox_url())
