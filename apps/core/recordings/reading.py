"""Reading a rig file's numbers, at NumPy's speed wherever its lines are plain."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from apps.core import units
from apps.core.messages import Message, UnreadableError
from apps.core.messages import phrase as _
from apps.core.recordings.columns import Columns
from apps.core.recordings.heading import Heading, guess, read_heading
from apps.core.recordings.layouts import MAX_FILE_MB, Plan, Rig
from apps.core.tables import open_table
from apps.core.tables.delimited import MAX_LINE_LENGTH, Delimited
from apps.core.tables.marks import is_number, parse_marked
from apps.core.tables.rows import Row, Table

MAX_ROWS = 15_000_000

_BLOCK_CHARACTERS = 2**20
_Block = tuple[NDArray[Any], NDArray[Any]]  # numbers by column and row, and the rows' lines


def read_columns(
    table: Table, heading: Heading, rig: Rig, plan: Plan, progress: Callable[[float], None] = lambda share: None
) -> Columns:
    reader = _Reader(heading, [pick.column for pick in plan.picks.values()])
    blocks, count = [], 0
    for block in reader.text_blocks(table, progress) if isinstance(table, Delimited) else reader.row_blocks(table):
        blocks.append(block)
        if (count := count + len(block[1])) > MAX_ROWS:
            raise UnreadableError(_("The file has more than %(most)s rows.", most=MAX_ROWS))
    if not count:
        raise UnreadableError(_("The chosen columns hold no numbers."))
    values = {}
    to = {channel.name: channel.unit for channel in rig.layout(plan.layout).channels}
    for position, (name, pick) in enumerate(plan.picks.items()):
        values[name] = np.concatenate([numbers[position] for numbers, _lines in blocks])
        if pick.unit != to[name]:
            values[name] *= float(units.convert(Decimal(1), pick.unit, to[name]))
    return Columns(values, np.concatenate([lines for _numbers, lines in blocks]), reader.is_cut_off)


def reduce_file(rig: Rig, path: Path, readings: Any) -> dict[str, str]:
    """The cells that a file gives, with nobody to confirm a guess: its headings must name their units."""
    table = open_table(path, MAX_FILE_MB)
    heading = read_heading(table)
    plan, basis = guess(rig, heading), rig.basis(readings)
    for problem in plan.problems(rig, len(heading.names)).values():
        headings = [name for name in heading.names if name][:20]
        message = _(
            "%(problem)s The headings are: %(headings)s. Name them as in time_s, load_kN, lvdt1_mm.",
            problem=problem,
            headings=headings or "—",
        )
        raise UnreadableError(message)
    if isinstance(basis, Message):
        raise UnreadableError(basis)
    return rig.layout(plan.layout).reduce(read_columns(table, heading, rig, plan), basis)


class _Reader:
    def __init__(self, heading: Heading, columns: list[int]) -> None:
        self.heading, self.columns, self.is_cut_off = heading, columns, False
        self.first_line = heading.first_rows[0].line

    def row_blocks(self, table: Table) -> Iterator[_Block]:
        rows = (row for row in table.rows() if row.line >= self.first_line)
        while batch := list(islice(rows, 20_000)):
            yield self._carefully(batch)

    def text_blocks(self, table: Delimited, progress: Callable[[float], None]) -> Iterator[_Block]:
        size, line, before = table.path.stat().st_size, self.first_line, ""
        with table.open() as file:
            for _line in range(self.first_line - 1):
                file.readline()
            while text := file.read(_BLOCK_CHARACTERS):
                text += file.readline(MAX_LINE_LENGTH + 1)
                if not text.endswith("\n"):
                    text = self._without_cut_row(table, before, text)
                yield self._quickly(table, text, line) or self._carefully(table.split(text.split("\n"), line))
                line, before = line + text.count("\n"), text[-1000:]
                progress(file.buffer.tell() / size)

    def _without_cut_row(self, table: Delimited, before: str, text: str) -> str:
        """A last line with no line end is whole only if it looks like those before it."""
        *earlier, last = (before + text[-5000:]).split("\n")[-6:]
        rows = [row.cells for row in table.split([*earlier[1:], last], 1)]
        if not last.strip() or len(rows) < 2 or not is_number(rows[-1][0] + "0"):
            return text + "\n"
        places = [len(cells[-1].replace(",", ".").partition(".")[2]) for cells in rows]
        has_lost_digits = len(set(places[:-1])) == 1 and places[-1] < places[0]
        self.is_cut_off = (
            len(rows[-1]) < len(rows[-2]) or has_lost_digits or is_number(rows[-2][-1]) > is_number(rows[-1][-1])
        )
        return text[: text.rfind("\n") + 1] if self.is_cut_off else text + "\n"

    def _quickly(self, table: Delimited, text: str, first_line: int) -> _Block | None:
        """None unless every line is a row of plain numbers."""
        if table.delimiter == ",":
            # A decimal comma, or two lines run together, would shift the cells unseen.
            if text.count(",") != text.count("\n") * (len(self.heading.first_rows[0].cells) - 1):
                return None
        elif self.heading.mark == ",":
            if "." in text:
                return None
            text = text.replace(",", ".")
        lines = text.split("\n")[:-1]
        try:
            with warnings.catch_warnings(action="ignore"):
                numbers = np.loadtxt(lines, delimiter=table.delimiter, usecols=self.columns, comments=None, ndmin=2)
        except ValueError:
            return None
        if len(numbers) != len(lines) or not lines or not np.abs(numbers).max() < 1e20:
            return None
        return numbers.T, np.arange(first_line, first_line + len(lines), dtype=np.int32)

    def _carefully(self, rows: Iterable[Row]) -> _Block:
        numbers, lines = [], []
        for row in rows:
            cells = [row.at(column) for column in self.columns]
            try:
                found = [self._number(text) for text in cells]
            except UnreadableError as error:
                if not is_number(row.at(min(self.columns))) and 2 * sum(map(is_number, cells)) < len(cells):
                    continue  # a heading again, or a remark
                raise self._refusal(row) from error
            if any(row.cells[len(self.heading.names) :]):
                raise UnreadableError(_("Line %(line)s has more cells than the rows before it.", line=row.line))
            numbers.append(found)
            lines.append(row.line)
        return np.array(numbers, dtype=float).reshape(-1, len(self.columns)).T, np.array(lines, dtype=np.int32)

    def _number(self, text: str) -> float:
        if self.heading.mark == "." and text.replace(".", "", 1).removeprefix("-").isdecimal() and len(text) < 20:
            return float(text)
        return float(parse_marked(text, self.heading.mark))

    def _refusal(self, row: Row) -> UnreadableError:
        cause = _("The cell is empty.")
        for column in self.columns:
            try:
                self._number(row.at(column))
            except UnreadableError as error:
                cause = error.message if row.at(column) else cause
                break
        title = self.heading.title(column)
        return UnreadableError(
            _("Line %(line)s, column %(column)s. %(cause)s", line=row.line, column=title, cause=cause)
        )
