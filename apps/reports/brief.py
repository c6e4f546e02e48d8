"""What lists show of a report: what its snapshots hold, and whether that still stands."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from apps.core.cells import pattern_of
from apps.core.chainage import format_chainage, parse_chainage
from apps.core.fields import Result
from apps.core.i18n import localize_number
from apps.samples.models import Layer, Side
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
    is_flagged: bool
    layer_state: str | None  # as it is today


def brief_of(sheet: Any) -> Brief:
    """Describe a sheet that was loaded by `as_reported()`."""
    sample = sheet.approved_sample or {}
    return Brief(
        sheet=sheet.pk,
        subject=sheet.subject_code,
        place=_span_of_points(sheet.approved_cells or {}) or _layer_in(sheet.approved_layer) or sample.get("place", ""),
        work_item=sheet.approved_work_item or "",
        material=sample.get("material", ""),
        figures=sheet.figures,
        reported={name: sheet.reported[name] for name in sheet.kind.headline if name in sheet.reported},
        verdict=sheet.printed_verdict,
        is_flagged=sheet.is_flagged,
        layer_state=sheet.layer_state,
    )


def _layer_in(then: dict[str, Any] | None) -> str:
    """Name the layer that a snapshot describes, in the reader's language."""
    if not then:
        return ""
    from_m, to_m = (parse_chainage(then[end]) if then[end] else None for end in ("from", "to"))
    layer = Layer(place=then.get("place", ""), from_m=from_m, to_m=to_m)
    side = "" if then["side"] == Side.WHOLE else f", {Side(then['side']).label.lower()}"
    return f"{layer.stretch}, {_('Layer').lower()} {then['number']}{side}"


def _span_of_points(cells: dict[str, str]) -> str:
    """Return from where to where a field sheet's points lie, which is its place if it belongs to no layer."""
    metres = sorted(
        parse_chainage(text) for path, text in cells.items() if pattern_of(path) == "points.*.chainage" and text
    )
    return " – ".join(dict.fromkeys(localize_number(format_chainage(each)) for each in metres[:1] + metres[-1:]))
