"""The devices, and their credentials."""

from typing import Any

from django.contrib import messages
from django.db.models import OuterRef, Prefetch, QuerySet, Subquery
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.equipment.models import Equipment
from apps.gateway.agent.formats import FORMATS
from apps.gateway.forms import ConnectForm
from apps.gateway.models import Device, Reading
from apps.gateway.services import arming, credentials
from apps.https import authority
from apps.web import pages
from apps.web.requests import Request

_LATEST = 15


def _with_fitness() -> QuerySet[Device]:
    items = Equipment.objects.select_related("station").as_on(timezone.localdate())
    return Device.objects.prefetch_related(Prefetch("equipment", items))


@requires(Permission.VIEW)
def devices(request: Request) -> HttpResponse:
    newest = Reading.objects.filter(device=OuterRef("pk")).order_by("-taken_at").values("pk")[:1]
    found: list[Any] = list(_with_fitness().annotate(latest_id=Subquery(newest)))
    latest = Reading.objects.in_bulk([each.latest_id for each in found if each.latest_id])
    return render(request, "gateway/devices.html", {"devices": [(each, latest.get(each.latest_id)) for each in found]})


def _device_page(request: Request, pk: int, **secrets: str) -> HttpResponse:
    device = get_object_or_404(_with_fitness(), pk=pk)
    context = {
        "device": device,
        "assignment": arming.assignment_of(device),
        "readings": device.readings.for_lists().order_by("-taken_at")[:_LATEST],
        "server": authority.address_for(request),
        "formats": FORMATS,
    }
    return render(request, "gateway/device.html", context | secrets | pages.history(request, device))


@requires(Permission.VIEW)
def device(request: Request, pk: int) -> HttpResponse:
    return _device_page(request, pk)


@requires(Permission.MAINTAIN)
@never_cache
def connect(request: Request) -> HttpResponse:
    form = ConnectForm(pages.posted(request))
    if form.is_valid():
        equipment = form.cleaned_data["equipment"]
        return _device_page(request, equipment.pk, code=credentials.issue_code(request.user, equipment))
    context = {"form": form, "title": _("Connect a device"), "back": reverse("gateway:devices")}
    return render(request, "web/form_page.html", context)


@requires(Permission.MAINTAIN)
@require_POST
@never_cache
def issue_code(request: Request, pk: int) -> HttpResponse:
    equipment = get_object_or_404(Device, pk=pk).equipment
    return _device_page(request, pk, code=credentials.issue_code(request.user, equipment))


@requires(Permission.MAINTAIN)
@require_POST
@never_cache
def rotate(request: Request, pk: int) -> HttpResponse:
    equipment = get_object_or_404(Device, pk=pk).equipment
    return _device_page(request, pk, token=credentials.rotate(request.user, equipment))


@requires(Permission.MAINTAIN)
@require_POST
def revoke(request: Request, pk: int) -> HttpResponse:
    device = get_object_or_404(Device, pk=pk)
    credentials.revoke(request.user, device.equipment)
    messages.success(request, _("The token no longer works."))
    return redirect(device)
