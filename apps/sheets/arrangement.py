"""The order of a sheet's blocks on its page: readings first, and for a reader only what says something."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from django_stubs_ext import StrOrPromise

from apps.core.fields import Result
from apps.sheets.layout import Block, Row


class Stage(NamedTuple):
    """A step of a long test, with the blocks that are filled in during it. A short sheet has one, with no title."""

    title: StrOrPromise
    blocks: list[Block]
    takes_record: bool = False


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
        for block in _in_rows(list(blocks)):
            section = block.section
            if section.stage:
                self.stages.append(Stage(section.stage, [], section.takes_record))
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
        return [_with_rows(block, rows)]

    def _is_in_question(self, row: Row) -> bool:
        return any(cell.path in self._in_question for cell in row.cells)


def _with_rows(block: Block, rows: list[Row]) -> Block:
    fields = {id(row.field): row.field for row in rows}
    return Block(replace(block.section, fields=list(fields.values())), rows)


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
    """Move the folds that a sheet opens with behind its last readings, and put the rest of the heading after them."""
    start = next((index for index, block in enumerate(blocks) if not block.section.fold), 0)
    end = max((index + 1 for index, block in enumerate(blocks) if block.section.has_inputs), default=0)
    end = max(end, start + 1)
    blocks[:end] = [*blocks[start:end], *blocks[:start], *headings]
