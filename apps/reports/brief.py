"""What lists show of a report. All of it comes from the snapshots, so it is what the report prints."""

from dataclasses import dataclass
from typing import Any

from apps.core.cells import pattern_of
from apps.core.chainage import format_chainage, parse_chainage
from apps.core.fields import Result
from apps.core.i18n import localize_number
from apps.samples.models import Side
from apps.sheets.verdicts import Verdict


@dataclass(frozen=True)
class Brief:
    """One sheet of a report."""

    sheet: int
    subject: str
    place: str
    work_item: str
    material: str
    figures: list[tuple[Result, str]]
    reported: dict[str, str]  # the headline results, with a decimal point
    verdict: Verdict | None


def brief_of(sheet: Any) -> Brief:
    """Describe a sheet that was loaded by `as_reported()`."""
    sample = sheet.approved_sample or {}
    side = Side(sheet.approved_side).label.lower() if sheet.approved_side in (Side.LEFT, Side.RIGHT) else ""
    return Brief(
        sheet=sheet.pk,
        subject=sheet.subject_code,
        place=_span_of_points(sheet.approved_cells or {}) or ", ".join(filter(None, [sample.get("place"), side])),
        work_item=sheet.approved_work_item or "",
        material=sample.get("material", ""),
        figures=sheet.figures,
        reported={name: sheet.reported[name] for name in sheet.kind.headline if name in sheet.reported},
        verdict=sheet.printed_verdict,
    )


def _span_of_points(cells: dict[str, str]) -> str:
    """Return from where to where a field sheet's points lie, which is its place if it belongs to no layer."""
    metres = sorted(
        parse_chainage(text) for path, text in cells.items() if pattern_of(path) == "points.*.chainage" and text
    )
    return " – ".join(dict.fromkeys(localize_number(format_chainage(each)) for each in metres[:1] + metres[-1:]))
