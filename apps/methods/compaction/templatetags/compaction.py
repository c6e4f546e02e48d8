from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from django import template
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core.dates import date_or_none
from apps.core.fields import Field
from apps.core.guard_band import CONDITIONAL
from apps.sheets.layout import Block, Cell, Row

register = template.Library()

MOST_POINTS_ACROSS = 6  # with two tins each
MOST_SINGLE_POINTS_ACROSS = 8
MOST_QUANTITIES_ACROSS = 12


class PairedRow(NamedTuple):
    field: Field
    cells: list[tuple[Cell, int]]  # each with the columns that it spans; a point has two


@register.filter
def side_by_side(both_tins: Block) -> list[list[PairedRow]]:
    """Return table II of the report with each point's two tins side by side, in as many parts as it takes."""
    return [list(_paired(part)) for part in both_tins.in_parts(MOST_POINTS_ACROSS)]


@register.filter
def run_to_more_tables(blocks: Mapping[str, Block]) -> bool:
    """Whether a compaction sheet has too many points for its report to set them across one table."""
    most = MOST_SINGLE_POINTS_ACROSS if blocks["second_tins"].is_empty else MOST_POINTS_ACROSS
    return len(blocks["moulds"].columns) > most


def _paired(part: Block) -> Iterator[PairedRow]:
    rows = {row.field.name: row for row in part.rows}
    tins = [(rows[name], rows[f"second_{name}"]) for name in ("tin_no", "wet_g", "dry_g", "tin_g")]
    with_two = {cell.column for _first, second in tins for cell in second.cells if cell.text}

    def pair(alone: Row, first: Row, second: Row) -> PairedRow:
        cells: list[tuple[Cell, int]] = []
        for only, one, other in zip(alone.cells, first.cells, second.cells, strict=True):
            cells += [(one, 1), (other, 1)] if only.column in with_two else [(only, 2)]
        return PairedRow(alone.field, cells)

    moisture, density = rows["moisture_pct"], rows["dry_density_g_cm3"]
    yield from (pair(first, first, second) for first, second in tins)
    yield pair(moisture, rows["first_moisture_pct"], rows["second_moisture_pct"])
    yield PairedRow(replace(moisture.field, label=_("Mean moisture")), [(cell, 2) for cell in moisture.cells])
    yield PairedRow(density.field, [(cell, 2) for cell in density.cells])


class PointTables(NamedTuple):
    """The tables of a field report, each with a row to a point."""

    results: Block
    readings: Sequence[tuple[StrOrPromise, Block]]
    has_cone: bool
    has_cutter: bool


@register.simple_tag
def point_tables(sheet: Any, bilingual: bool) -> PointTables:
    """Return a printed field sheet's tables. One method's readings join the results where the page is wide enough."""
    blocks = sheet.blocks
    places = blocks["holes"].only(["chainage", "offset", "layer"]).filled.rows
    holes = blocks["holes"].only(["sand_before_g", "sand_after_g", "hole_cm3", "soil_g"]).filled.rows
    cores, outcome = blocks["cores"].filled.rows, blocks["outcome"].filled.rows
    weighings = [*blocks["tins"].filled.rows, *blocks["fractions"].filled.rows]
    results = [*places, *holes, *cores, *outcome]
    apart = [(_("Weighings"), weighings)]
    has_long_cells = bilingual or sheet.expanded or sheet["outcome"].get("guard_band")
    if len(results) > MOST_QUANTITIES_ACROSS or has_long_cells or (holes and cores):
        results = [*places, *outcome]
        apart = [(_("Sand cone"), holes), (_("Core cutter"), cores), *apart]
    section = blocks["outcome"].section
    readings = [(title, Block(section, rows)) for title, rows in apart if rows]
    return PointTables(Block(section, results), readings, bool(holes), bool(cores))


@register.simple_tag
def later_days(values: Mapping[str, Any]) -> list[tuple[date, list[int]]]:
    """Return the days of a field sheet's points that differ from the sheet's, each with its points' numbers."""
    days: dict[str, list[int]] = {}
    for number, point in enumerate(values.get("points", ()), start=1):
        if point and "day" in point:
            days.setdefault(point["day"].text, []).append(number)
    own = values["tested_on"].text if "tested_on" in values else ""
    return [(day, numbers) for text, numbers in sorted(days.items()) if text != own and (day := date_or_none(text))]


@register.simple_tag
def conditional_points(sheet: Any) -> list[int]:
    """Return the numbers of a printed sheet's points that are left with a conditional verdict."""
    points = enumerate(sheet.result["points"], start=1)
    standing = ((number, each) for number, each in points if each and "verdict" in each and "retested_by" not in each)
    return [number for number, each in standing if each["verdict"].text in CONDITIONAL]


@register.filter
def is_said_by(verdict: str, layer_state: str) -> bool:
    """Whether the verdict on a sheet's points is the same as that on their layer."""
    return layer_state == {"pass": "accepted", "fail": "failed"}.get(verdict, verdict)
