"""A sheet set out like its paper form, for the grid and for the report."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from apps.core.cells import indexes_in
from apps.core.fields import Field, Input
from apps.core.schema import Schema, Section


@dataclass(frozen=True)
class Cell:
    path: str
    field: Field
    text: str
    name: str
    column: int
    spare: bool  # in a column that stays hidden until it is needed

    @property
    def is_input(self) -> bool:
        return isinstance(self.field, Input)

    @property
    def id(self) -> str:
        return f"{'cell' if self.is_input else 'result'}-{self.path}"

    @property
    def wording(self) -> str:
        return self.field.wording(self.text)


@dataclass(frozen=True)
class Row:
    field: Field
    cells: list[Cell]
    repeat: int = 0  # which value of a repeated field, from 1
    spare: bool = False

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
    def can_grow(self) -> bool:
        return not self.section.fold and any(cell.spare for cell in self.rows[0].cells)

    @property
    def is_empty(self) -> bool:
        """Whether nothing has been typed in it, beyond what a new sheet starts with."""
        return not any(
            cell.text not in ("", cell.field.initial)
            for row in self.rows
            for cell in row.cells
            if isinstance(cell.field, Input)
        )


class _Column(NamedTuple):
    prefix: str
    position: int
    spare: bool


class Layout:
    """With `room`, it has the blank cells to type into. Without, only the columns and repeats in use."""

    def __init__(self, schema: Schema, cells: Mapping[str, str], reported: Mapping[str, str], *, room: bool) -> None:
        self.schema, self.cells, self.reported, self.room = schema, cells, reported, room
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
        indexes = range(table.most) if self.room else sorted(used)
        return [_Column(f"{group}{table.name}.{index}.", index, spare=index >= shown) for index in indexes]

    def _rows(self, section: Section) -> Iterator[Row]:
        columns = self._columns(section)
        for field in section.fields:
            if not (isinstance(field, Input) and field.repeats):
                yield Row(field, [self._cell(column, field.name, field) for column in columns])
                continue
            used = 1 + max((i for each in columns for i in self._used.get(each.prefix + field.name, ())), default=0)
            for index in range(field.repeats if self.room else used):
                cells = [self._cell(column, f"{field.name}.{index}", field) for column in columns]
                yield Row(field, cells, repeat=index + 1, spare=index > used)

    def _cell(self, column: _Column, name: str, field: Field) -> Cell:
        path = column.prefix + name
        text = (self.cells if isinstance(field, Input) else self.reported).get(path, "")
        return Cell(path, field, field.display(text), self.schema.describe(path), column.position, column.spare)
