"""Laying out the report of an own method, whose rows and specimens no template can know beforehand."""

from dataclasses import dataclass
from itertools import groupby

from django import template

from apps.core.fields import Input
from apps.core.schema import DETAILS, EXCLUSION
from apps.own_methods.typed import SUBCONTRACTOR, TYPED
from apps.reports.printing.document import PrintedSheet, Quantity
from apps.sheets.layout import Block

register = template.Library()

_MOST_ACROSS = 8  # specimens, or quantities if the specimens run downwards
_ROOM = 72  # for the characters of one row's values, beside its label


@dataclass(frozen=True)
class PrintedTable:
    """The specimens of a sheet, with the rows that hold something."""

    block: Block

    @property
    def runs_down(self) -> bool:
        """Whether each specimen has a line, because they are many and their quantities few."""
        return len(self.block.columns) > _MOST_ACROSS >= len(self.block.rows)

    @property
    def most_across(self) -> int:
        """How many specimens fit side by side, with no number or word broken."""
        words = (word for row in self.block.rows for cell in row.cells for word in cell.wording.split())
        return max(1, min(_MOST_ACROSS, _ROOM // (max(map(len, words), default=0) + 2)))


@dataclass(frozen=True)
class Parts:
    """What a report prints of an own method's sheet. A blank is left off, unless it is a headline result."""

    headline: list[Quantity]
    results: list[Quantity]
    readings: list[Quantity]
    tables: list[PrintedTable]


@register.simple_tag
def parts_of(sheet: PrintedSheet) -> Parts:
    schema, blocks = sheet.kind.schema, sheet.blocks.values()
    single = [name for name in schema.results if "*" not in name and sheet.quantity(name).text]
    headline = list(sheet.kind.headline) or single[:1]
    readings = [
        Quantity(row.field, sheet["cells"][row.cells[0].path])
        for block in blocks
        if not block.section.table and block.section.key not in (DETAILS.key, SUBCONTRACTOR, TYPED)
        for row in block.filled.filter(Input).rows
    ]
    tables = []
    for _table, group in groupby((each for each in blocks if each.section.table), lambda each: each.section.table):
        some = list(group)
        if rows := [row for each in some for row in each.filled.rows if row.field.name != EXCLUSION.name]:
            tables.append(PrintedTable(Block(some[0].section, rows)))
    return Parts(
        [sheet.quantity(name) for name in headline],
        [sheet.quantity(name) for name in single if name not in headline],
        readings,
        tables,
    )


@register.simple_tag
def charts_of(sheet: PrintedSheet) -> list[tuple[object, str]]:
    """Return the title and the picture of each chart that has points."""
    return [(each.title, sheet.charts[each.name]) for each in sheet.kind.charts if each.name in sheet.charts]
