"""Moving cells in and out of a method's typed columns.

A cell's path is its address: `points.2.mould_g` is the column `mould_g` of the row at position 2
in the relation `points`, and `oversize.percent` is the column `oversize_percent`.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from django.core import checks
from django.core.exceptions import FieldDoesNotExist
from django.db.models import Model

from apps.core import registry
from apps.core.cells import is_index
from apps.core.fields import Value
from apps.core.messages import UnreadableError
from apps.core.schema import DETAILS, REASON
from apps.sheets.models import Sheet

_ON_SHEET = {field.name for field in DETAILS.fields}


def _address(path: str) -> tuple[list[tuple[str, str]], str]:
    """The relations and positions that lead to a cell's row, and its column there."""
    steps: list[tuple[str, str]] = []
    names: list[str] = []
    for part in path.split("."):
        if part == "*" or is_index(part):
            steps.append((names.pop(), part))
        else:
            names.append(part)
    return steps, "_".join(names) or "value"


class Store:
    """The cells of one sheet."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.schema = sheet, sheet.spec.schema
        relations = ["__".join(name for name, _ in _address(f"{key}.*")[0]) for key in self.schema.list_limits]
        self.data = sheet.spec.data_model._default_manager.prefetch_related(*relations).get(pk=sheet.pk)
        self._rows: dict[tuple[Model, str], dict[int, Model]] = {}

    def read(self) -> dict[str, str]:
        """Each filled cell's canonical text, or for a refused cell what was typed."""
        cells = {}
        for pattern, field in self.schema.inputs.items():
            steps, column = _address(pattern)
            for row, positions in self._reach(self.sheet if pattern in _ON_SHEET else self.data, steps):
                if (value := getattr(row, column)) not in (None, ""):
                    cells[pattern.replace("*", "{}").format(*positions)] = field.spell(value)
        return {**cells, **self.sheet.reasons, **self.sheet.refused}

    def write(self, cells: Mapping[str, str]) -> None:
        """Store each text, where a blank clears its cell. The caller saves the sheet itself."""
        touched = {}
        for path, text in cells.items():
            value = self._accept(path, text)
            if self.schema.input_at(path) is REASON:
                self.sheet.reasons.pop(path, None)
                self.sheet.reasons |= {path: value} if value else {}
                continue
            steps, column = _address(path)
            row: Any = self.sheet if path in _ON_SHEET else self.data
            for relation, position in steps:
                rows = self._rows_of(row, relation)
                if int(position) not in rows:
                    rows[int(position)] = getattr(row, relation).create(position=int(position))
                row = rows[int(position)]
            setattr(row, column, "" if value is None and not row._meta.get_field(column).null else value)
            touched[row] = True
        for row in touched.keys() - {self.sheet}:
            row.save()

    def _accept(self, path: str, text: str) -> Value | None:
        """The value for the column. A refused cell has none, so that no older value counts in its place."""
        self.sheet.refused.pop(path, None)
        field = self.schema.input_at(path)
        try:
            return field.parse(text) if field and text else None
        except UnreadableError:
            self.sheet.refused[path] = text
            return None

    def _rows_of(self, parent: Model, relation: str) -> dict[int, Model]:
        if (parent, relation) not in self._rows:
            self._rows[parent, relation] = {row.position: row for row in getattr(parent, relation).all()}
        return self._rows[parent, relation]

    def _reach(self, row: Model, steps: list[tuple[str, str]]) -> Iterator[tuple[Model, tuple[int, ...]]]:
        if not steps:
            yield row, ()
            return
        for position, child in self._rows_of(row, steps[0][0]).items():
            for found, deeper in self._reach(child, steps[1:]):
                yield found, (position, *deeper)


def store_results(sheet: Sheet) -> None:
    """Copy the results that the kind's result model has columns for."""
    model, results = sheet.spec.result_model, sheet.outcome["results"]
    model(pk=sheet.pk, **{f.name: results[f.name] for f in model._meta.fields if not f.primary_key}).save()


def check_columns(**kwargs: Any) -> list[checks.CheckMessage]:
    """A system check that every cell of every kind has a column."""
    errors: list[checks.CheckMessage] = []
    for kind in registry.kinds():
        for pattern in kind.schema.inputs.keys() - _ON_SHEET:
            model: Any = kind.data_model
            steps, column = _address(pattern)
            try:
                for relation, _position in steps:
                    model = model._meta.get_field(relation).related_model
                model._meta.get_field(column)
            except FieldDoesNotExist as error:
                errors.append(checks.Error(f"{kind.slug}: no column for {pattern}. {error}.", id="sheets.E001"))
    return errors
