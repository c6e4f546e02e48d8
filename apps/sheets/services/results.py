"""Keeping a sheet's results in step with its readings."""

from typing import Any

from django.db import transaction
from django.db.models import F, QuerySet

from apps.core import evaluation, jobs
from apps.sheets import signals
from apps.sheets.links import register_checks
from apps.sheets.links.records import Links
from apps.sheets.models import Sheet
from apps.sheets.services import guarding
from apps.sheets.storage import Store, result_rows
from apps.sheets.worksheet import explained_by


def _calculate(sheet: Sheet, *, is_typed: bool = False) -> None:
    """Give `sheet` the outcome of its cells and of the records around it, without storing that."""
    cells = Store(sheet).read()
    validated = _gathered(sheet) or evaluation.validate(sheet.kind, cells)
    guarding.calculate(sheet, validated, is_typed=is_typed)
    outcome = sheet.outcome
    if sheet.kind.in_place:
        evaluation.add_findings(outcome, sheet.kind.in_place.findings(sheet, validated.readings, outcome))
    added: list[Any] = signals.calculated.send(Sheet, sheet=sheet, readings=validated.readings)
    for _receiver, findings in added:
        evaluation.add_findings(outcome, findings)
    evaluation.add_findings(outcome, register_checks.findings(Links(sheet, cells), outcome))
    sheet.explained = explained_by(sheet, cells)


def follow_surroundings(sheet: Sheet) -> None:
    """Renew an open sheet's findings and guard band, since layers, materials and budgets change around it.

    Its readings keep their version. A submitted sheet takes a new one from `review`, as its content has changed.
    """
    if not sheet.is_open or sheet.is_pending or not (sheet.kind.has_points or _may_have_band(sheet)):
        return
    before = sheet.outcome
    _calculate(sheet)
    if all(sheet.outcome.get(part) == before.get(part) for part in ("findings", "guard_band")):
        sheet.outcome = before
        return
    with transaction.atomic():
        unchanged = Sheet.objects.open().filter(pk=sheet.pk, version=sheet.version)
        is_stored = unchanged.update(outcome=sheet.outcome, explained=sheet.explained)
        if is_stored and sheet.outcome["results"] != before["results"]:
            for row in result_rows([sheet]):
                row.save()


def _may_have_band(sheet: Sheet) -> bool:
    """Whether a guard band bears on the sheet's outcome, or did when it was calculated."""
    codes = {each["code"] for each in sheet.outcome["findings"]}
    is_agreed = bool((sheet.kind.key or sheet.kind.calculator.guarded) and sheet.project and sheet.project.guard_band)
    return is_agreed or "guard_band" in sheet.outcome or "guard_band_not_applied" in codes


def recalculate(sheet: Sheet) -> None:
    """Calculate `sheet` with no lock held, and store the outcome unless the sheet has moved on."""
    _calculate(sheet, is_typed=sheet.is_editable)
    sheet.calculated_version, sheet.calculated_with = sheet.version, sheet.kind.calculator.version
    sheet.reset_attempts()
    columns = ("outcome", "explained", "calculated_version", "calculated_with", *jobs.INITIAL_STATE)
    with transaction.atomic():
        if _still_pending(sheet).update(**{name: getattr(sheet, name) for name in columns}):
            for row in result_rows([sheet]):
                row.save()


def _gathered(sheet: Sheet) -> evaluation.Validated | None:
    return evaluation.Validated(sheet.kind.compiled.gather(sheet), {}) if sheet.kind.compiled else None


def is_stale(sheet: Sheet) -> bool:
    """Whether a compiled sheet would come out otherwise from the records as they are now."""
    gathered = _gathered(sheet)
    return gathered is not None and evaluation.calculate(sheet.kind, gathered)["results"] != sheet.outcome["results"]


def compile_again(sheet: Sheet) -> None:
    """Bring an open compiled sheet up to date. Other figures take a new version, so none is approved unseen."""
    if not (sheet.kind.compiled and sheet.is_open):
        return
    if not sheet.is_pending and is_stale(sheet):
        Sheet.objects.open().filter(pk=sheet.pk, version=sheet.version).update(version=F("version") + 1, attempts=0)
        sheet.refresh_from_db()
    if sheet.is_pending:
        recalculate(sheet)


def _still_pending(sheet: Sheet) -> QuerySet[Sheet]:
    return Sheet.objects.filter(pk=sheet.pk, version=sheet.version, calculated_version__lt=sheet.version)


def _to_calculate(sheet_id: int) -> Sheet | None:
    """Return the sheet, unless an undo has removed it. Its project comes too, so a guard band costs no query."""
    return Sheet.objects.filter(pk=sheet_id).select_related("sample__project").first()


def calculate_if_pending(sheet_id: int) -> None:
    """Calculate a sheet after an edit, as quickly as can be. If that fails or dies, the sweep takes over."""
    sheet = _to_calculate(sheet_id)
    if sheet and sheet.is_pending and sheet.attempts < jobs.MAX_ATTEMPTS:
        with jobs.quick_attempt(_still_pending(sheet)):
            recalculate(sheet)


def claim_and_calculate(sheet_id: int) -> None:
    """Calculate a sheet that the sweep has found pending, as any other job is run."""
    sheet = _to_calculate(sheet_id)
    if sheet and sheet.is_pending and jobs.claim(pending := _still_pending(sheet)):
        with jobs.attempt(pending):
            recalculate(sheet)
