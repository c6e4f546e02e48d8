"""Reading a table whose rows are records, such as samples or tins."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from apps.core.chainage import format_chainage
from apps.core.columns import ReadingField
from apps.core.i18n import localize_number
from apps.core.messages import UnreadableError
from apps.core.messages import phrase as _
from apps.core.tables import values
from apps.core.tables.gathering import Remarks
from apps.core.tables.grid import Grid, Remark
from apps.core.tables.names import Vocabulary, key_of, spellings
from apps.core.tables.rows import Row
from apps.core.tables.sheets import is_summary, is_unit_row
from apps.core.tables.targets import COUNTERS

_HEADER_WITHIN_ROWS = 50
_YES_OR_NO = {"1": gettext_lazy("Yes"), "0": gettext_lazy("No")}
_TICKS = {"x": "1", "np": "1", "true": "1", "false": "0"}


@dataclass(frozen=True)
class Column:
    name: str
    label: StrOrPromise
    field: Any = None  # the model's, if the text is more than text
    aliases: Sequence[StrOrPromise] = ()
    unit: str = ""

    def read(self, text: str, mark: str, asides: tuple[str, ...]) -> Any:
        field = self.field
        if self.name == "chainage_m":
            return values.chainage(text, mark, "m" in asides)
        if isinstance(field, models.DateField):
            return values.day(text)
        if isinstance(field, models.BooleanField):
            return _choice(_TICKS.get(text.lower(), text), _YES_OR_NO) == "1"
        if isinstance(field, models.DecimalField | models.IntegerField | ReadingField):
            value = values.number(text, mark, values.unit_among(asides, self.unit), self.unit, self.admits)
            if isinstance(field, models.IntegerField) and value % 1:
                raise UnreadableError(_("Give a whole number."))
            return value if isinstance(field, ReadingField) else Decimal(f"{value.normalize():f}")
        return _choice(text, dict(field.flatchoices)) if field and field.choices else str(text)

    def wording(self, read: Mapping[str, Any]) -> Any:
        """Its value among those `read`, for the preview."""
        value = read.get(self.name)
        if self.name == "chainage_m" and value is not None:
            return localize_number(format_chainage(value))
        if isinstance(value, bool):
            return _YES_OR_NO[f"{value:d}"]
        return dict(self.field.flatchoices if self.field else ()).get(value, value)

    def admits(self, value: Decimal) -> bool:
        with suppress(ValidationError):
            self.field.run_validators(value)
            return True
        return False


def _choice(text: str, options: Mapping[str, StrOrPromise]) -> str:
    if (found := values.option(text, options)) in options:
        return found
    raise UnreadableError(_("“%(text)s” is not one of: %(options)s.", text=text[:40], options=list(options.values())))


def column_of(model: type[models.Model], name: str, *aliases: StrOrPromise) -> Column:
    field: Any = model._meta.get_field(name)
    unit = {"g": "g", "m": "m", "mm": "mm", "cm3": "cm³", "pct": "%"}.get(name.rpartition("_")[2], "")
    bare = [re.sub(r"\s*\(.*\)", "", text) for text in spellings(field.verbose_name)]
    return Column(name, field.verbose_name, None if field.is_relation else field, (*bare, *aliases), unit)


@dataclass(frozen=True)
class Line:
    row: Row
    values: dict[str, Any]
    is_sound: bool


class RecordTable:
    """`is_other` tells the headings that the caller reads itself, and `others` gives their columns."""

    def __init__(self, grid: Grid, columns: Sequence[Column], is_other: Callable[[str], bool] | None = None) -> None:
        self.remarks, self.mark, vocabulary = Remarks(grid.notes), grid.mark, Vocabulary[Column]()
        for column in columns:
            vocabulary.learn(column, column.name, column.label, *column.aliases)
        self._labels = {column.name: column.label for column in columns}
        is_theirs = is_other or (lambda _heading: False)
        scores = [
            len({cell for cell in row.cells if vocabulary.find(cell) or is_theirs(cell)})
            for row in grid.rows[:_HEADER_WITHIN_ROWS]
        ]
        if not max(scores):
            raise UnreadableError(_("No heading is known. Compare the file with the template."))
        self.header, *body = grid.rows[scores.index(max(scores)) :]
        self.unit_row = body.pop(0) if body and is_unit_row(body[0]) else None
        self.places: dict[str, int] = {}
        self.others: list[int] = []
        self._columns: dict[int, tuple[Column, tuple[str, ...]]] = {}
        for at, heading in enumerate(self.header.cells):
            found = vocabulary.find(heading)
            if found and found.number is None:
                unit = self.unit_row.at(at).strip("()[] ") if self.unit_row else ""
                self._place(at, found.meanings[0], (*found.asides, unit, "m" * (heading.lower() == "chainage_m")))
            elif is_theirs(heading):
                self.others.append(at)
            elif heading and key_of(heading) not in map(key_of, COUNTERS):
                self.remarks.pass_over(heading, self.header.line, at)
        self.rows = [row for row in body if self._is_record(row)]
        if not self.rows:
            raise UnreadableError(_("The file has headings, but no values."))

    def _place(self, at: int, column: Column, asides: tuple[str, ...]) -> None:
        if self.places.setdefault(column.name, at) != at:
            self.problem(_("Two columns are “%(name)s”.", name=column.label), self.header.line, at)
            return
        self._columns[at] = column, tuple(filter(None, asides))
        self.remarks.understood[self.header.cells[at]] = column.label

    def _is_record(self, row: Row) -> bool:
        is_lone_text = len(self._columns) + len(self.others) > 2 and sum(map(bool, row.cells)) == 1
        if is_summary(row) or is_lone_text:
            self.remarks.pass_over(next(filter(None, row.cells)), row.line)
            return False
        if any(row.cells[len(self.header.cells) :]):
            self.problem(_("This row has more cells than the heading. Has a decimal comma split a number?"), row.line)
        return row.cells != self.header.cells

    def problem(self, message: Any, line: int, column: int | None = None) -> None:
        self.remarks.problems.append(Remark(message, line, column))

    def require(self, *columns: Column) -> None:
        if absent := [column.label for column in columns if column.name not in self.places]:
            raise UnreadableError(_("The table has no column “%(names)s”.", names=absent))

    def lines(self) -> Iterator[Line]:
        for row in self.rows:
            found, problems = {}, len(self.remarks.problems)
            for at, (column, asides) in self._columns.items():
                if row.at(at) not in ("", *values.DASHES):
                    with self.remarks.at(row.line, at):
                        found[column.name] = column.read(row.at(at), self.mark, asides)
            yield Line(row, found, len(self.remarks.problems) == problems)

    @contextmanager
    def checking(self, line: Line) -> Iterator[None]:
        """A model's complaints go to the cells that they are about."""
        try:
            yield
        except ValidationError as error:
            for name, messages in error.message_dict.items():
                if line.is_sound or name in line.values:
                    column = (
                        "" if name in self.places or name not in self._labels else f"{capfirst(self._labels[name])}: "
                    )
                    self.problem(column + " ".join(messages), line.row.line, self.places.get(name))
