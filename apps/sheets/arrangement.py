"""The order of a sheet's blocks on its page: readings first, and for a reader only what says something."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from apps.core.cells import neighbour
from apps.core.fields import Input, Result
from apps.sheets.layout import Block, Cell, Row


class Stage(NamedTuple):
    """A step of a long test, with the blocks that are filled in during it. A short sheet has one, with no title."""

    title: StrOrPromise
    blocks: list[Block]
    takes_record: bool = False
    is_read_first: bool = False


class Arrangement:
    """A sheet's page, as a form to type in or as a document to read.

    Attributes:
        leading: The heading's fields that stand in one row above the readings.
        stages: The readings, and then the rest of the heading.
        remarks: What ends the page.
    """

    def __init__(self, blocks: Iterable[Block], *, editing: bool, in_question: Collection[str] = ()) -> None:
        """`in_question` has the paths that a finding or a problem names, which a document shows even when blank."""
        self._editing, self._in_question = editing, in_question
        self.leading: list[Block] = []
        self.stages = [Stage("", [])]
        headings: list[Block] = []
        for block in _in_rows(list(blocks) if editing else _with_assumptions(list(blocks))):
            section = block.section
            if section.stage:
                self.stages.append(Stage(section.stage, [], section.takes_record, section.is_read_first))
            if section.in_heading:
                first = [row for row in block.rows if row.field.name in section.leading]
                self.leading += self._shown(_with_rows(block, first))
                headings.append(_with_rows(block, [row for row in block.rows if row not in first]))
            else:
                self.stages[-1].blocks.extend(self._shown(block))
        self.stages = [stage for stage in self.stages if stage.title or stage.blocks] or self.stages
        remarks, *others = headings
        _put_readings_first(self.stages[0].blocks, [shown for block in others for shown in self._shown(block)])
        self.remarks = self._shown(remarks)
        if not editing:
            self.stages.sort(key=lambda stage: not stage.is_read_first)

    def _shown(self, block: Block) -> list[Block]:
        """Return the block as the page shows it, or nothing if the page leaves it out."""
        section = block.section
        if not section.on_grid:
            return []
        if self._editing:
            return [block] if any(row.cells for row in block.rows) else []
        rows = [row for row in block.rows if not row.is_empty or self._is_in_question(row)]
        if not rows or (section.fold and block.is_empty and not any(map(self._is_in_question, rows))):
            return []
        if section.down:  # every turn of a specimen needs the same columns
            rows = [row for row in block.rows if any(row.field is kept.field for kept in rows)]
        return [_with_rows(Block(replace(section, title=section.read_as or section.title), rows), rows)]

    def _is_in_question(self, row: Row) -> bool:
        return any(cell.path in self._in_question for cell in row.cells)


def _with_rows(block: Block, rows: list[Row]) -> Block:
    fields = {id(row.field): row.field for row in rows}
    return Block(replace(block.section, fields=list(fields.values())), rows)


def _with_assumptions(blocks: list[Block]) -> list[Block]:
    """Fill in each blank for which the arithmetic has taken a value, and say that it is assumed."""
    filled = {cell.path for block in blocks for row in block.rows for cell in row.cells if cell.text}

    def stated(cell: Cell) -> Cell:
        field = cell.field
        if cell.text or not isinstance(field, Input):
            return cell
        if filled.isdisjoint(neighbour(cell.path, name) for name in field.assumed_with):
            return cell
        text = field.display(field.assumed)
        return replace(cell, text=text, option=_("%(value)s (assumed)") % {"value": text})

    return [
        Block(block.section, [replace(row, cells=list(map(stated, row.cells))) for row in block.rows])
        for block in blocks
    ]


def _in_rows(blocks: list[Block]) -> Iterator[Block]:
    """Turn the tables whose specimens are rows on the page, and end the first one's rows with the verdict."""
    begun = set()
    for block in blocks:
        table = block.section.table
        if not (table and table.rows_end_with):
            yield block
            continue
        ends = [
            row
            for each in blocks
            if each.section.table is table
            for row in each.rows
            if isinstance(row.field, Result) and row.field.name in table.rows_end_with
        ]
        rows = [row for row in block.rows if not any(row is end for end in ends)]
        turned = Block(replace(block.section, down=True), block.rows)
        yield _with_rows(turned, rows if table.name in begun else rows + ends)
        begun.add(table.name)


def _put_readings_first(blocks: list[Block], headings: list[Block]) -> None:
    """Put the rest of the heading after the last readings, and then the folds that the sheet opens with."""
    start = next((index for index, block in enumerate(blocks) if not block.section.fold), 0)
    in_use = {block.section.fold for block in blocks if not block.is_empty} | {""}
    ends = [at + 1 for at, block in enumerate(blocks) if block.section.fold in in_use and block.section.has_inputs]
    end = max([*ends, start + 1])
    while blocks[end:] and blocks[end].section.fold and blocks[end].section.fold == blocks[end - 1].section.fold:
        end += 1
    blocks[:end] = [*blocks[start:end], *headings, *blocks[:start]]
