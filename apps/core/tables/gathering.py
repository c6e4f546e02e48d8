"""Gathering one sheet's cells from a table, with the place that each came from."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from django.utils.functional import lazy

from apps.core import evaluation
from apps.core.chainage import format_chainage
from apps.core.fields import Chainage, Choice, Date, Input, Moment, Number, canonical
from apps.core.messages import Message, UnreadableError
from apps.core.messages import phrase as _
from apps.core.registry import Kind
from apps.core.tables import values
from apps.core.tables.grid import Remark
from apps.core.tables.rows import Exact, Row
from apps.core.tables.targets import COUNTER, Target


class Remarks:
    """What there is to tell about a file."""

    def __init__(self, notes: Sequence[Remark] = ()) -> None:
        self.problems: list[Remark] = []
        self.notes = list(notes)
        self.understood: dict[str, object] = {}  # by heading, what it was taken for

    @contextmanager
    def at(self, line: int, column: int | None = None) -> Iterator[None]:
        try:
            yield
        except UnreadableError as error:
            self.problems.append(Remark(error.message, line, column))

    def pass_over(self, text: str, line: int, column: int | None = None) -> None:
        self.notes.append(Remark(_("“%(text)s” is not understood, and is left out.", text=text[:60]), line, column))


class Gatherer:
    def __init__(self, kind: Kind, mark: str, remarks: Remarks, first_line: int = 0) -> None:
        self.first_line = first_line  # of this sheet, in a file with many
        self.kind, self.schema, self.mark, self.remarks = kind, kind.schema, mark, remarks
        self.cells: dict[str, str] = {}
        self.places: dict[str, tuple[int, int]] = {}
        self._maybe_computed: list[str] = []

    def put(self, target: Target, indexes: Sequence[int], text: str, line: int, column: int) -> None:
        if not target.path or not text or (text in values.DASHES and not isinstance(target.field, Choice)):
            return
        path = target.path.replace("*", "{}").format(*indexes)
        with self.remarks.at(line, column):
            if not (field := self.schema.input_at(path)):
                raise UnreadableError(_("The sheet has no room for this value."))
            is_new = self.places.setdefault(path, (line, column)) == (line, column)
            value = field.spell(field.parse(self._as_typed(field, target.unit, text)))
            if self.cells.setdefault(path, value) != value:
                raise UnreadableError(
                    _("Row %(line)s gives another value for the same cell.", line=self.places[path][0])
                )
            if is_new and target.may_be_computed:
                self._maybe_computed.append(path)

    def _as_typed(self, field: Input, unit: str, text: str) -> str:
        match field:
            case Number():
                return canonical(values.number(text, self.mark, unit, field.unit, field.admits))
            case Choice():
                return values.option(text, field.options)
            case Date():
                return canonical(values.day(text))
            case Moment() if isinstance(text, Exact) and ":" not in text:
                return f"{text} 00:00"
            case Chainage():
                return format_chainage(values.chainage(text, self.mark, unit == "m"))
        return str(text)

    def take_rows(self, columns: Mapping[int, Target], rows: Sequence[Row]) -> None:
        """A row is a specimen. Where specimens have turns, it is a turn, and the specimen's own cells say whose."""
        has_turns = any(target.stars > 1 for target in columns.values())
        owners = [column for column, target in columns.items() if target.stars == 1]
        counters = [column for column, target in columns.items() if target == COUNTER]
        owners += [column for column in counters if len({row.at(column) for row in rows}) < len(rows)][:1]
        specimen, turn, owner = -1, 0, dict[int, str]()
        for row in rows:
            said = {column: row.at(column) for column in owners if row.at(column)}
            if specimen < 0 or not has_turns or any(owner.get(column, text) != text for column, text in said.items()):
                specimen, turn, owner = specimen + 1, 0, {}
            owner |= said
            for column, target in columns.items():
                self.put(target, (specimen, turn), row.at(column), row.line, column)
            turn += 1

    def finish(self, besides: Mapping[str, str] | None = None, *, whole: bool) -> dict[str, str]:
        """The cells, checked against each other and `besides`. With `whole`, no needed cell may be blank."""
        problems = evaluation.validate(self.kind, self.cells | dict(besides or {})).problems
        # A form prints the moisture beside the weighings that give it.
        if computed := [path for path in self._maybe_computed if path in problems]:
            self.cells = {path: text for path, text in self.cells.items() if path not in computed}
            problems = evaluation.validate(self.kind, self.cells | dict(besides or {})).problems
            self.remarks.notes.append(
                Remark(_("LabDat computes this itself, so it is left out."), *self.places[computed[0]])
            )
        for path, problem in problems.items():
            is_told = path in self.places and path not in self.cells and path not in computed
            if not is_told and (whole or (path in self.cells and not problem.blank)):
                self.remarks.problems.append(Remark(self._naming(path, problem.message), *self._nearest(path)))
        return self.cells

    def _naming(self, path: str, message: Message) -> Message:
        return _("%(cell)s: %(problem)s", cell=lazy(self.schema.describe, str)(path), problem=message)

    def _nearest(self, path: str) -> tuple[int, int | None]:
        """For a blank cell, the row of its specimen, if that has a row."""
        if path in self.places:
            return self.places[path]
        specimen = ".".join(path.split(".")[:2]) + "."
        lines = {line for other, (line, _column) in self.places.items() if other.startswith(specimen)}
        return lines.pop() if len(lines) == 1 else self.first_line, None
