"""Judging a sheet with its project's guard band.

U is too slow to work out on each edit. So a draft's verdicts are before the band until it is next shown or submitted.
"""

from typing import Any

from apps.core import evaluation
from apps.core.findings import Finding, Outcome, Severity, StoredGuardBand
from apps.core.guard_band import GuardBand
from apps.core.messages import phrase as _
from apps.sheets import signals
from apps.sheets.models import Sheet


def rule_for(sheet: Sheet) -> StoredGuardBand | None:
    """Return the project's guard band, if the sheet's kind can be judged with one."""
    return sheet.project.guard_band if sheet.kind.calculator.guarded and sheet.project else None


def calculate(sheet: Sheet, validated: evaluation.Validated, *, is_typed: bool) -> None:
    """Give `sheet` the outcome of its readings. If they were just typed, no U is worked out."""
    kind, before, rule = sheet.kind, sheet.outcome, rule_for(sheet)
    if rule and is_typed and (kept := before.get("guard_band")) and kept | rule == kept and GuardBand.of(kept):
        # An edit that moves no result keeps the band, or typing a reason would hide the deviation that it is for.
        sheet.outcome = _guarded(sheet, validated, kept)
        if sheet.outcome["results"] == before["results"]:
            return
    sheet.outcome = evaluation.calculate(kind, validated)
    if rule and any(path.endswith("verdict") for path in sheet.outcome["reported"]):
        if is_typed:
            sheet.outcome["guard_band"] = rule
        else:
            answers: list[Any] = signals.guard_band_requested.send(Sheet, sheet=sheet, readings=validated.readings)
            ((_receiver, found),) = answers
            sheet.outcome = _guarded(sheet, validated, {**rule, "uncertainties": found})
    elif kind.key and _has_words(sheet) and sheet.project and sheet.project.guard_band:
        message = _(
            "The agreed guard band was not applied, since any verdict here is the workbook's own, "
            "which does not allow for uncertainty. To apply it, put the limit in the work item's specification."
        )
        evaluation.add_findings(sheet.outcome, [Finding("guard_band_not_applied", Severity.NOTE, "", message)])


def _guarded(sheet: Sheet, validated: evaluation.Validated, band: StoredGuardBand) -> Outcome:
    return {**evaluation.calculate(sheet.kind, validated, band=GuardBand.of(band)), "guard_band": band}


def _has_words(sheet: Sheet) -> bool:
    return any(each.is_text for each in sheet.kind.schema.results.values())
