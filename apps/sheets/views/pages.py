from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.views.decorators.cache import never_cache

from apps.accounts import confirmation
from apps.accounts.access import requires, why_not
from apps.accounts.models import Laboratory, ReportLanguage, Station, User
from apps.accounts.roles import Permission
from apps.accounts.scope import Scope
from apps.audit.history import EntryText
from apps.equipment.models import Equipment, State
from apps.sheets.arrangement import Arrangement
from apps.sheets.comparing.changes import resubmission_of, with_previous_revision
from apps.sheets.filters import SheetFilter, bench_staff
from apps.sheets.history import SheetWording
from apps.sheets.layout import Layout
from apps.sheets.links import sources
from apps.sheets.links.records import registered_codes
from apps.sheets.models import WITHDRAWN, Sheet, Status
from apps.sheets.services import late_values, lifecycle, review
from apps.sheets.services.cells import is_outdated
from apps.sheets.views.state import GridState
from apps.sheets.worksheet import Worksheet
from apps.web import pages
from apps.web.requests import Request


@requires(Permission.VIEW)
def sheets(request: Request) -> HttpResponse:
    return pages.list_page(request, "sheets/list.html", SheetFilter, Sheet.objects.for_lists(), staff=bench_staff())


@requires(Permission.VIEW)
@never_cache
def sheet(request: Request, pk: int) -> HttpResponse:
    """Show the sheet: as a form to those who may type, and as a document to everyone else."""
    sheet = get_object_or_404(Sheet.objects.select_related("sample__project__client"), pk=pk)
    shown = review.show(sheet)
    user, worksheet = request.user, Worksheet(sheet)
    may_enter, may_approve = user.can(Permission.ENTER, sheet.kind_slug), user.can(Permission.APPROVE, sheet.kind_slug)
    editing = sheet.is_editable and may_enter
    reviewing = sheet.status == Status.SUBMITTED and may_approve
    options = _source_options(worksheet, editing, user)
    layout = Layout(sheet.kind.schema, worksheet.cells, sheet.outcome["reported"], room=editing, options=options)
    in_question = {*worksheet.problems, *(finding["cell"] for finding in sheet.outcome["findings"])}
    page = Arrangement(layout.blocks().values(), editing=editing, in_question=in_question)
    on_offer = Equipment.objects.filter(category__in=sheet.kind.instruments.equipment, state=State.IN_SERVICE)
    context = {
        "sheet": sheet,
        "leading": page.leading,
        "stages": page.stages,
        "remarks": page.remarks,
        "takes_record_last": sheet.kind.instruments.rig and not any(stage.takes_record for stage in page.stages),
        "registered": registered_codes(sheet) if editing else {},
        "resubmission": resubmission_of(sheet),
        "late_values": _late_values(sheet),
        "revised": with_previous_revision(sheet),
        "worksheet": worksheet,
        "state": (state := GridState(worksheet, user)),
        "pieces": state.answer_for(()),
        "standards": [sheet.designation, *_further_standards(worksheet)],
        "amendment": sheet.amendment,
        "uses": []
        if sheet.status in WITHDRAWN or sheet.kind.compiled
        else sheet.uses.select_related("source__sample", "source__calibrates"),
        "dependants": sheet.approved_at and sheet.dependants.in_force().count(),
        "differences": sheet.approved_at and sheet.differences(),
        "is_outdated": is_outdated(sheet),
        "is_unready": reviewing and not sheet.is_pending and bool(worksheet.obstacles()),
        "failed_checks": sheet.failed_checks(),
        "equipment_on_offer": on_offer.own_first(sheet.station_id).as_on(timezone.localdate()),
        "stations": Station.objects.all(),
        "may_relocate": sheet.is_open and may_enter,
        "staff": bench_staff(),
        "editing": editing,
        "reviewing": reviewing,
        "needs_password": reviewing and not confirmation.is_fresh(request),
        "own_work": reviewing and lifecycle.conflict_of_interest(user, sheet),
        "others_waiting": reviewing and Scope.of(user).narrow(Sheet.objects.awaiting(user)).exclude(pk=pk).count(),
        "is_last_approver": editing and may_approve and lifecycle.approvers_of(sheet) == [user],
        "has_no_approver": sheet.status == Status.SUBMITTED and not lifecycle.approvers_of(sheet),
        "unauthorised": _unauthorised(user, sheet),
        "may_assign": sheet.is_editable and user.can(Permission.APPROVE if sheet.repeat_of_id else Permission.REGISTER),
        "may_amend": sheet.status == Status.APPROVED and may_enter,
        "may_confirm": sheet.status == Status.APPROVED and may_approve,
        "may_withdraw": lifecycle.may_withdraw(user, sheet),
        "may_void": lifecycle.may_void(user, sheet),
        "report_languages": ReportLanguage.choices,
        "report_language": shown and shown.language,
    }
    return render(request, sheet.kind.compiled.template if sheet.kind.compiled else "sheets/sheet.html", context)


def _further_standards(worksheet: Worksheet) -> list[str]:
    if snapshot := worksheet.sheet.snapshot:
        return list(snapshot.get("further_standards", []))
    return [Laboratory.current().designation_of(each) for each in worksheet.kind.standards.further_for(worksheet.cells)]


def _late_values(sheet: Sheet) -> list[EntryText]:
    entries = late_values.unanswered(sheet)
    return list(map(SheetWording(sheet), entries)) if entries else []


def _unauthorised(user: User, sheet: Sheet) -> str:
    """Return why someone whose role would allow the sheet's next step cannot take it."""
    step = Permission.ENTER if sheet.is_editable else Permission.APPROVE
    return why_not(user, step, sheet.kind_slug) if sheet.is_open and user.can(step) else ""


def _source_options(worksheet: Worksheet, editing: bool, user: User) -> dict[str, dict[str, str]]:
    options, project = {}, worksheet.sheet.project
    for path, field in worksheet.kind.schema.sources(worksheet.cells).items():
        named = worksheet.links.sources.get(path)
        offered = sources.candidates(worksheet.sheet, field) if editing else []
        offered = [each for each in offered if each.pk not in user.unseen]
        options[path] = {str(each.pk): sources.in_brief(each, project) for each in (*offered, named) if each}
    return options


@requires(Permission.VIEW)
def history(request: Request, pk: int) -> HttpResponse:
    """Show the history of this revision and the earlier ones. `?cell=` narrows it to one value."""
    sheet = get_object_or_404(Sheet, pk=pk)
    wording, cell = SheetWording(sheet), request.GET.get("cell", "")
    cell = cell if wording.schema.input_at(cell) else ""
    context = pages.history(request, *wording.revisions, wording=wording, field=cell)
    heading = cell and wording.schema.describe(cell)
    return render(request, "sheets/history.html", {"sheet": sheet, "cell": heading} | context)
