from collections.abc import Mapping
from typing import Any, NamedTuple

from django import template

from apps.sheets.layout import Block, Cell

register = template.Library()


class Calibration(NamedTuple):
    cells: tuple[Cell, ...]  # the psychrometer, its slope and its offset
    source: Mapping[str, Any]  # the approved calibration, unless the constants were typed


@register.simple_tag
def calibrations_of(sheet: Any) -> list[Calibration]:
    """Return each calibration that a printed suction sheet used, once however many cubes it served."""
    suction, constants = sheet.blocks["suction"], sheet.blocks["calibrations"]
    block = Block(suction.section, [*suction.rows, *constants.rows])
    found: dict[tuple[str, ...], Calibration] = {}
    for cells in block.only(["psychrometer_no", "slope_kpa_uv", "offset_kpa"]).columns:
        source = sheet["sources"].get(cells[0].path, {})
        if any(cell.text for cell in cells[1:]):
            found.setdefault((*(cell.text for cell in cells), source.get("report", "")), Calibration(cells, source))
    return list(found.values())
