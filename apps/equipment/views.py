from pathlib import Path

from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.core import files, registry
from apps.equipment import forms, services
from apps.equipment.filters import EquipmentFilter
from apps.equipment.models import Calibration, Equipment, ServiceChange
from apps.web import pages
from apps.web.requests import Request


@requires(Permission.VIEW)
def register(request: Request) -> HttpResponse:
    items = Equipment.objects.select_related("station").as_on(timezone.localdate())
    return pages.list_page(request, "equipment/list.html", EquipmentFilter, items)


@requires(Permission.VIEW)
def item(request: Request, pk: int) -> HttpResponse:
    item = get_object_or_404(Equipment.objects.as_on(timezone.localdate()), pk=pk)
    context = {
        "item": item,
        "calibrations": item.calibrations.all()[: pages.HISTORY_PAGE_SIZE],
        "calibration_kinds": [kind for kind in registry.kinds() if kind.calibrates == item.category],
    }
    return render(request, "equipment/item.html", context | pages.history(request, item))


@requires(Permission.MAINTAIN)
def edit(request: Request, pk: int | None = None) -> HttpResponse:
    item = None if pk is None else get_object_or_404(Equipment, pk=pk)
    back = item.get_absolute_url() if item else reverse("equipment:list")
    form = forms.EquipmentForm(pages.posted(request), instance=item, user=request.user)
    return pages.record_page(request, form, services.save_equipment, title=str(item or _("New equipment")), back=back)


@requires(Permission.ENTER)
def change_state(request: Request, pk: int) -> HttpResponse:
    item, may_restore = get_object_or_404(Equipment, pk=pk), request.user.can(Permission.MAINTAIN)
    form = forms.ServiceChangeForm(
        pages.posted(request), instance=ServiceChange(equipment=item), may_restore=may_restore
    )
    return pages.record_page(request, form, services.change_state, title=str(item), back=item.get_absolute_url())


@requires(Permission.ENTER)
def record_calibration(request: Request, pk: int) -> HttpResponse:
    item = get_object_or_404(Equipment, pk=pk)
    form = forms.CalibrationForm(
        pages.posted(request),
        request.FILES or None,
        instance=Calibration(equipment=item),
        may_calibrate=request.user.can(Permission.MAINTAIN),
    )

    def act() -> str:
        services.record_calibration(request.user, form.record, file=form.cleaned_data["file"])
        return (item if form.record.passed else form.record).get_absolute_url()

    return pages.form_page(request, form, act, title=str(item), back=item.get_absolute_url())


@requires(Permission.VIEW)
def calibration(request: Request, pk: int) -> HttpResponse:
    calibration = get_object_or_404(Calibration, pk=pk)
    context = {"calibration": calibration}
    return render(request, "equipment/calibration.html", context | pages.history(request, calibration))


@requires(Permission.ENTER)
def attach(request: Request, pk: int) -> HttpResponse:
    calibration = get_object_or_404(Calibration, pk=pk)
    form, back = forms.CertificateForm(pages.posted(request), request.FILES or None), calibration.get_absolute_url()

    def act() -> str:
        services.attach_certificate(request.user, calibration, form.cleaned_data["file"])
        return back

    return pages.form_page(request, form, act, title=f"{calibration.equipment.code} · {calibration}", back=back)


def certificate_response(calibration: Calibration) -> FileResponse:
    if not calibration.certificate:
        raise Http404
    name = f"certificate-{calibration.pk}{Path(calibration.certificate).suffix}"
    return FileResponse(files.path_of(calibration.certificate).open("rb"), as_attachment=True, filename=name)


@requires(Permission.VIEW)
def certificate(request: Request, pk: int) -> FileResponse:
    return certificate_response(get_object_or_404(Calibration, pk=pk))


@requires(Permission.MAINTAIN)
@require_POST
def withdraw(request: Request, pk: int) -> HttpResponse:
    calibration = get_object_or_404(Calibration, pk=pk)
    with pages.refusals_as_messages(request):
        services.withdraw(request.user, calibration, request.POST.get("reason", ""))
    return redirect(calibration)
