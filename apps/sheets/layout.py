"""A sheet set out like its paper form, for the grid and for the report."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import ceil
from typing import NamedTuple

from django_stubs_ext import StrOrPromise

from apps.core.cells import indexes_in, neighbour
from apps.core.fields import Chainage, Field, Input, Number, Result
from apps.core.schema import Schema, Section


@dataclass(frozen=True)
class Cell:
    path: str
    field: Field
    text: str
    name: str
    column: int
    spare: bool  # in a column that stays hidden until it is needed
    options: Mapping[str, StrOrPromise]
    option: StrOrPromise  # the wording of the option that it holds
    is_left_out: bool = False  # its specimen is left out of the result

    @property
    def is_input(self) -> bool:
        return isinstance(self.field, Input)

    @property
    def is_number(self) -> bool:
        return isinstance(self.field, Number | Chainage | Result) and not self.option

    @property
    def id(self) -> str:
        return f"{'cell' if self.is_input else 'result'}-{self.path}"

    @property
    def instead_of(self) -> str:
        """The id of the cell that it stands in for, if any."""
        name = self.field.instead_of if isinstance(self.field, Input) else ""
        return name and f"cell-{neighbour(self.path, name)}"

    @property
    def initial(self) -> str:
        """What it shows on a new sheet."""
        return self.field.display(self.field.initial) if isinstance(self.field, Input) and self.field.initial else ""

    @property
    def wording(self) -> str:
        return str(self.option or self.text)


@dataclass(frozen=True)
class Row:
    """A row of a block: one field, with a cell for each specimen."""

    field: Field
    cells: list[Cell]
    repeat: int = 0  # which value of a repeated field, from 1
    series: str = ""  # the list that it is a value of
    spare: bool = False

    @property
    def is_empty(self) -> bool:
        return not any(cell.text for cell in self.cells)


@dataclass(frozen=True)
class SpecimenRow:
    """A row of a table whose specimens run downwards: one specimen, or one turn of it."""

    number: int
    turn: int
    cells: list[Cell]
    is_later: bool = False  # a turn that stays hidden until it is needed

    @property
    def is_empty(self) -> bool:
        return not any(cell.text for cell in self.cells)


@dataclass(frozen=True)
class Block:
    section: Section
    rows: list[Row]

    @property
    def columns(self) -> list[tuple[Cell, ...]]:
        return list(zip(*(row.cells for row in self.rows), strict=True))

    @property
    def specimen_rows(self) -> list[SpecimenRow]:
        first, width = self.section.table.first if self.section.table else 1, len(self.section.fields)
        return [
            SpecimenRow(column[0].column + first, row.repeat, list(column[start : start + width]), row.spare)
            for column in self.columns
            for start, row in list(enumerate(self.rows))[::width]
        ]

    def only(self, names: list[str]) -> "Block":
        """Return the named rows, in the order given. Where an input and a result share a name, the result is taken."""
        rows = {row.field.name: row for row in self.rows}
        return Block(self.section, [rows[name] for name in names])

    def in_parts(self, most: int) -> list["Block"]:
        """Split it into as few blocks as hold its columns with `most` in each, as evenly as can be."""
        count = len(self.rows[0].cells) if self.rows else 0
        width = ceil(count / ceil(count / most)) if count else 1
        return [
            Block(self.section, [replace(row, cells=row.cells[start : start + width]) for row in self.rows])
            for start in range(0, max(count, 1), width)
        ]

    def filter(self, field_type: type[Field]) -> "Block":
        return Block(self.section, [row for row in self.rows if isinstance(row.field, field_type)])

    @property
    def filled(self) -> "Block":
        return Block(self.section, [row for row in self.rows if not row.is_empty])

    @property
    def can_grow(self) -> bool:
        is_fixed = self.section.fold or (self.section.down and self.section.turns) or not self.section.has_inputs
        return not is_fixed and any(cell.spare for cell in self.rows[0].cells)

    @property
    def is_empty(self) -> bool:
        """Whether nothing has been typed in it, beyond what a new sheet starts with."""
        return all(cell.text in ("", cell.initial) for row in self.rows for cell in row.cells if cell.is_input)


class _Column(NamedTuple):
    prefix: str
    position: int
    spare: bool


class Layout:
    """A sheet's cells in blocks. With `room` it has blank cells to type into, and without only those in use."""

    def __init__(
        self,
        schema: Schema,
        cells: Mapping[str, str],
        reported: Mapping[str, str],
        *,
        room: bool,
        options: Mapping[str, Mapping[str, str]] | None = None,
    ) -> None:
        self.schema, self.cells, self.reported, self.room = schema, cells, reported, room
        self.options = options or {}  # by path, for the cells whose choices are records
        self._left_out = tuple(f"{specimen}." for specimen in schema.left_out(cells))
        self._used: dict[str, set[int]] = {}
        for path in [*cells, *reported]:
            for name, index in indexes_in(path):
                self._used.setdefault(name, set()).add(index)

    def blocks(self) -> dict[str, Block]:
        return {section.key: Block(section, list(self._rows(section))) for section in self.schema.sections}

    def _columns(self, section: Section) -> list[_Column]:
        group = f"{section.group}." if section.group else ""
        if not (table := section.table):
            return [_Column(group, 0, spare=False)]
        used = self._used.get(group + table.name, set())
        shown = max(table.shown, max(used, default=0) + 1)
        indexes = range(table.most) if self.room and not table.from_sample else sorted(used)
        return [_Column(f"{group}{table.name}.{index}.", index, spare=index >= shown) for index in indexes]

    def _rows(self, section: Section) -> Iterator[Row]:
        columns = self._columns(section)
        if turns := section.turns:
            for index, spare in self._turns(
                columns, turns.name, turns.shown, turns.offered or turns.most, section.down
            ):
                for field in section.fields:
                    cells = [self._cell(column, f"{turns.name}.{index}.{field.name}", field) for column in columns]
                    yield Row(field, cells, index + 1, turns.name, spare)
            return
        for field in section.fields:
            if not (isinstance(field, Input) and field.repeats):
                yield Row(field, [self._cell(column, field.name, field) for column in columns])
                continue
            for index, spare in self._turns(columns, field.name, field.shown, field.repeats):
                cells = [self._cell(column, f"{field.name}.{index}", field) for column in columns]
                yield Row(field, cells, index + 1, field.name, spare)

    def _turns(
        self, columns: list[_Column], name: str, shown: int, most: int, is_tight: bool = False
    ) -> list[tuple[int, bool]]:
        """Return each index of a list within the columns, and whether it stays hidden until it is needed."""
        used = 1 + max((index for each in columns for index in self._used.get(each.prefix + name, ())), default=0)
        return [
            (index, index > max(used - is_tight, shown - 1)) for index in range(max(most, used) if self.room else used)
        ]

    def _cell(self, column: _Column, name: str, field: Field) -> Cell:
        path = column.prefix + name
        text = (self.cells if isinstance(field, Input) else self.reported).get(path, "")
        options: Mapping[str, StrOrPromise] = self.options.get(path, field.options)
        name = self.schema.describe(path)
        shown, option, is_left_out = field.display(text), options.get(text, ""), path.startswith(self._left_out)
        return Cell(path, field, shown, name, column.position, column.spare, options, option, is_left_out)
