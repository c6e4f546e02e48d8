"""Issuing reports, and revising them as their sheets are amended or voided."""

from collections.abc import Sequence
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import Laboratory, User
from apps.accounts.numbering import take_numbers
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.audit.models import Action
from apps.core.dispatch import send
from apps.core.errors import ConflictError
from apps.core.jobs import INITIAL_STATE
from apps.core.text import fold
from apps.reports import signals
from apps.reports.models import Report, Status, own_report
from apps.reports.printing.changes import ADDRESSEE
from apps.reports.printing.printable import require_printable
from apps.reports.tasks import render_report
from apps.sheets import models as sheet_models
from apps.sheets.issued import IssuedReports
from apps.sheets.models import Sheet
from apps.sheets.snapshot import letterhead_of

MAX_SHEETS_IN_REPORT = 100


def lock_reports() -> Laboratory:
    """Take the lock under which reports change, or two amendments could each revise one combined report."""
    return Laboratory.objects.select_for_update().get()


def _words_of(sheet: Sheet) -> str:
    return f"{sheet.subject.search_text if sheet.subject else ''} {fold((sheet.snapshot or {}).get('work_item', ''))}"


def _issue(
    actor: User,
    sheets: Sequence[Sheet],
    client_id: int | None,
    language: str,
    supersedes: Report | None = None,
    reason: str = "",
    letterhead: dict[str, Any] | None = None,
    corrections: dict[str, Any] | None = None,
) -> Report:
    laboratory, station = lock_reports(), sheets[0].station
    pattern = (station or laboratory).report_pattern
    number = supersedes.number if supersedes else take_numbers(Report, pattern, station=station)[0]
    report = Report.objects.create(
        number=number,
        revision=supersedes.next_revision() if supersedes else 1,
        kind_slug=sheets[0].kind_slug,
        kind_key=sheets[0].kind_key,
        project=sheets[0].project,
        client_id=client_id,
        station=station,
        language=language or laboratory.report_language,
        letterhead=letterhead or letterhead_of(laboratory.at(station), sheets[0].kind_slug),
        corrections=corrections or {},
        supersedes=supersedes,
        revision_reason=reason,
        issued_by=actor,
        wants_seal=bool(settings.SEAL_FILE),
        search_text=" ".join([fold(number), *map(_words_of, sheets)]),
    )
    report.sheets.set(sheets)
    audit.log(actor, report, Action.ISSUED, reason=reason)
    if supersedes:
        _retire(actor, supersedes, Status.SUPERSEDED, Action.SUPERSEDED, reason)
    send(render_report, report.pk, can_wait=True)
    return report


def _retire(actor: User, report: Report, status: Status, action: Action, reason: str) -> None:
    audit.log(actor, report, action, {"status": (report.status, status)}, reason)
    report.status = status
    report.save(update_fields=["status"])
    signals.retired.send(Report, report=report, actor=actor)


def revise(
    actor: User,
    report: Report,
    sheets: Sequence[Sheet],
    reason: str,
    corrections: dict[str, Any],
    client_id: int | None = None,
) -> Report:
    """Issue the next revision of a current report, under `lock_reports`. Its client stays, unless one is given."""
    client_id = client_id or report.client_id
    return _issue(actor, sheets, client_id, report.language, report, reason, corrections=corrections)


def _current_reports(sheet: Sheet) -> list[tuple[Report, list[Sheet]]]:
    """Return each report in force that lists `sheet`, with the other sheets that it lists."""
    lock_reports()
    reports = sheet.reports.filter(status=Status.CURRENT).order_by("pk")
    return [(report, list(report.sheets.exclude(pk=sheet.pk).select_related("sample"))) for report in reports]


def _addressee(sheet: Sheet, corrections: dict[str, Any]) -> dict[str, Any]:
    """Return the client and the project, which a combined report prints once, above all its samples."""
    snapshot = (sheet.snapshot or {}) | corrections
    return {part: snapshot.get(part) for part in ADDRESSEE}


def describe_reports(sheet: Sheet, **signal: Any) -> IssuedReports | None:
    if not (own := own_report(sheet)):
        return None
    return IssuedReports([each.pk for each in sheet.reports.all()], own.number, own.revision, own.language)


def follow_approval(
    sheet: Sheet, actor: User, language: str, letterhead: dict[str, Any] | None = None, **signal: Any
) -> None:
    """Issue an approved sheet's report. An amendment revises every report that lists the old sheet."""
    if sheet.repeat_of_id:  # the laboratory's own check has no report, and takes no number
        return
    require_printable((sheet.snapshot or {}) | {"letterhead": letterhead, "reason": sheet.amendment_reason})
    client_id = sheet.project.client_id if sheet.project else None
    if sheet.amends is None:
        _issue(actor, [sheet], client_id, language, letterhead=letterhead)
        return
    for report, others in _current_reports(sheet.amends):
        if not others:
            _issue(actor, [sheet], client_id, language or report.language, report, sheet.amendment_reason, letterhead)
        elif sheet.station_id != report.station_id:
            with translation.override(settings.LANGUAGE_CODE):
                reason = _("A test was made at another station.")
            revise(actor, report, others, reason, report.corrections)
        elif (sheet.project, client_id) == (report.project, report.client_id):
            # The amendment was approved with the present details of client and project, so they head all the samples.
            present = _addressee(sheet, {})
            corrections = present if any(_addressee(each, {}) != present for each in others) else {}
            revise(actor, report, [*others, sheet], sheet.amendment_reason, corrections)
        else:
            with translation.override(settings.LANGUAGE_CODE):  # its own reason may name the other client
                has_moved = sheet.project != report.project
                reason = (
                    _("A sample belongs to another project.") if has_moved else _("A sample belongs to another client.")
                )
            revise(actor, report, others, reason, report.corrections)


def follow_voiding(sheet: Sheet, actor: User, **signal: Any) -> None:
    """Void a voided sheet's report. One that lists others is revised without it, whatever text it has."""
    for report, others in _current_reports(sheet):
        if others:
            revise(actor, report, others, sheet.status_reason, report.corrections)
        else:
            _retire(actor, report, Status.VOID, Action.VOIDED, sheet.status_reason)


@transaction.atomic
def combine(actor: User, sheets: Sequence[Sheet], language: str = "") -> Report:
    """Issue one report that lists several approved sheets of one kind and one project."""
    require(actor, Permission.APPROVE)
    chosen = Sheet.objects.without_repeats().filter(pk__in=[sheet.pk for sheet in sheets]).order_by("pk")
    locked = list(chosen.select_for_update(no_key=True))
    if not 2 <= len(locked) <= MAX_SHEETS_IN_REPORT:
        raise ValidationError({"sheets": _("Choose from 2 to %(most)s sheets.") % {"most": MAX_SHEETS_IN_REPORT}})
    if any(sheet.status != sheet_models.Status.APPROVED for sheet in locked):
        raise ValidationError({"sheets": _("Every sheet must be approved, and not superseded or void.")})
    if len({(sheet.kind_slug, sheet.project) for sheet in locked}) > 1:
        raise ValidationError({"sheets": _("The sheets must be of one test and one project.")})
    if len({sheet.station_id for sheet in locked}) > 1:
        raise ValidationError({"sheets": _("The tests were made at different stations. Combine each one's apart.")})
    require(actor, Permission.APPROVE, locked[0].kind_slug)
    if not locked[0].kind.reporting.combinable:
        raise ValidationError({"sheets": _("This test has one report for each sheet.")})
    own = {sheet: own_report(sheet) or Report() for sheet in locked}
    addressees = {sheet: (report.client_id, _addressee(sheet, report.corrections)) for sheet, report in own.items()}
    if odd := [sheet for sheet in locked if addressees[sheet] != addressees[locked[0]]]:
        message = _("%(one)s and %(other)s were issued with different details of client or project. Reissue one first.")
        raise ValidationError({"sheets": message % {"one": locked[0].subject_code, "other": odd[0].subject_code}})
    corrections = max((report.corrections for report in own.values()), key=bool)
    letterhead = letterhead_of(Laboratory.current().at(locked[0].station), locked[0].kind_slug)
    for sheet in locked:
        require_printable((sheet.snapshot or {}) | corrections | {"letterhead": letterhead})
    return _issue(actor, locked, own[locked[0]].client_id, language, corrections=corrections)


@transaction.atomic
def retry(actor: User, report: Report) -> None:
    require(actor, Permission.APPROVE)
    if not Report.pending().filter(pk=report.pk).update(**INITIAL_STATE):
        raise ConflictError(_("This report already has its PDF."))
    audit.log(actor, report, Action.RETRIED)
    send(render_report, report.pk)
