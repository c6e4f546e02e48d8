"""The buttons that move a sheet through its life cycle."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from apps.accounts import confirmation
from apps.accounts.access import requires
from apps.accounts.models import ReportLanguage, Station, User
from apps.accounts.roles import Permission
from apps.accounts.scope import Scope
from apps.core import registry
from apps.equipment.models import Equipment
from apps.sheets.filters import bench_staff
from apps.sheets.models import Sheet
from apps.sheets.services import entry, lifecycle, moving
from apps.web import slots
from apps.web.forms import RecordsField
from apps.web.pages import act_once, came_from, form_page, posted, refusals_as_messages
from apps.web.requests import Request


class ActionForm(forms.Form):
    version = forms.IntegerField()
    reason = forms.CharField(required=False)
    language = forms.ChoiceField(choices=ReportLanguage.choices, required=False)
    station = forms.ModelChoiceField(Station.objects.all(), required=False)


class AssignForm(forms.Form):
    sheets = RecordsField(Sheet.objects.only("pk"))
    assignee = forms.ModelChoiceField(bench_staff(), required=False)


class HandOnForm(forms.Form):
    successor = forms.ModelChoiceField(bench_staff(), label=gettext_lazy("Assigned to"))


def sheet_action(act: Callable[[Request, Sheet, dict[str, Any]], str]) -> Callable[..., HttpResponse]:
    """Make a view that does `act` once, and redirects where it says. A refusal leads back to the sheet."""

    @require_POST
    @wraps(act)
    def view(request: Any, pk: int) -> HttpResponse:
        sheet, form = get_object_or_404(Sheet, pk=pk), ActionForm(request.POST)
        if not form.is_valid():
            raise BadRequest
        with refusals_as_messages(request):
            return redirect(act_once(request, lambda: act(request, sheet, form.cleaned_data)))
        return redirect(sheet)

    return view


def _next_for_review(request: Request, otherwise: str) -> str:
    waiting = Scope.of(request.user).narrow(Sheet.objects.awaiting(request.user)).first()
    return waiting.get_absolute_url() if waiting else otherwise


@requires(Permission.ENTER)
@sheet_action
def submit(request: Request, sheet: Sheet, given: dict[str, Any]) -> str:
    try:
        lifecycle.submit(request.user, sheet, given["version"])
    except ValidationError as error:
        raise ValidationError(_("The sheet is not ready. Deal with what is listed under “Checks” first.")) from error
    messages.success(request, _("Submitted for approval."))
    return sheet.get_absolute_url()


@requires(Permission.ENTER)
@sheet_action
def withdraw(request: Request, sheet: Sheet, given: dict[str, Any]) -> str:
    lifecycle.withdraw(request.user, sheet, given["reason"])
    messages.success(request, _("The sheet is a draft again."))
    return sheet.get_absolute_url()


@requires(Permission.APPROVE)
@require_POST
@sensitive_post_parameters("password")
def approve(request: Request, pk: int) -> HttpResponse:
    sheet = get_object_or_404(Sheet, pk=pk)
    with refusals_as_messages(request):
        confirmation.confirm(request, request.user, request.POST.get("password", ""))
        return _approve(request, pk)
    return redirect(sheet)


@sheet_action
def _approve(request: Request, sheet: Sheet, given: dict[str, Any]) -> str:
    lifecycle.approve(request.user, sheet, given["version"], given["language"])
    confirmation.renew(request)
    messages.success(request, _("Approved: %(sheet)s.") % {"sheet": sheet})
    here = sheet.get_absolute_url()
    return _next_for_review(request, here) if "then_next" in request.POST else here


@requires(Permission.APPROVE)
@sheet_action
def send_back(request: Request, sheet: Sheet, given: dict[str, Any]) -> str:
    lifecycle.send_back(request.user, sheet, given["reason"])
    messages.success(request, _("Returned: %(sheet)s.") % {"sheet": sheet})
    return _next_for_review(request, slots.url("home"))


@requires(Permission.ENTER)
@sheet_action
def amend(request: Request, sheet: Sheet, given: dict[str, Any]) -> str:
    return lifecycle.amend(request.user, sheet, given["reason"]).get_absolute_url()


@requires(Permission.APPROVE)
@sheet_action
def confirm(request: Request, sheet: Sheet, given: dict[str, Any]) -> str:
    lifecycle.confirm(request.user, sheet, given["reason"])
    return sheet.get_absolute_url()


@requires(Permission.ENTER)
@sheet_action
def set_station(request: Request, sheet: Sheet, given: dict[str, Any]) -> str:
    moving.set_station(request.user, sheet, given["station"])
    return sheet.get_absolute_url()


@requires(Permission.REGISTER)
@require_POST
def assign(request: Request) -> HttpResponse:
    form = AssignForm(request.POST)
    with refusals_as_messages(request):
        if not form.is_valid():
            raise ValidationError(_("Tick the sheets to assign."))
        entry.assign(
            request.user, list(Sheet.objects.filter(pk__in=form.cleaned_data["sheets"])), form.cleaned_data["assignee"]
        )
        messages.success(request, _("Saved."))
    return redirect(came_from(request, reverse("sheets:list")))


@requires(Permission.MANAGE)
def hand_on(request: Request, user_pk: int) -> HttpResponse:
    """Hand on the open work of someone who no longer tests. With none left, go to the list of users."""
    person, back = get_object_or_404(User, pk=user_pk), reverse("accounts:users")
    if not (sheets := entry.open_work_of(person)).exists():
        return redirect(back)
    form = HandOnForm(posted(request))

    def act() -> str:
        count = len(entry.hand_on(request.user, person, form.cleaned_data["successor"]))
        messages.success(request, _("Sheets handed on: %(count)s.") % {"count": count})
        return request.path

    return form_page(
        request,
        form,
        act,
        "sheets/hand_on.html",
        sheets=sheets.for_lists()[:100],
        count=sheets.count(),
        back=back,
        title=_("Hand on the open work of %(person)s") % {"person": person},
        verb=_("Hand on"),
    )


@requires(Permission.ENTER)
@require_POST
def calibrate(request: Request, equipment_pk: int, kind: str) -> HttpResponse:
    item = get_object_or_404(Equipment, pk=equipment_pk)
    if not (found := [each for each in registry.kinds() if (each.slug, each.calibrates) == (kind, item.category)]):
        raise Http404
    return redirect(act_once(request, lambda: entry.request_calibration(request.user, item, *found).get_absolute_url()))


@requires(Permission.ENTER)
@sheet_action
def recalculate(request: Request, sheet: Sheet, given: dict[str, Any]) -> str:
    entry.retry_calculation(request.user, sheet)
    return sheet.get_absolute_url()


@requires(Permission.ENTER)
@sheet_action
def void(request: Request, sheet: Sheet, given: dict[str, Any]) -> str:
    lifecycle.void(request.user, sheet, given["reason"])
    return sheet.get_absolute_url()
