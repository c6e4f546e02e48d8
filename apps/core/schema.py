"""The layout of a data sheet, from which follows the set of cells that it has."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any, Literal, TypeVar

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core.cells import indexes_in, neighbour, pattern_of
from apps.core.fields import Choice, Date, Field, Input, Result, Text, Tolerance
from apps.core.links import Apparatus, EquipmentList, Source

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Table:
    """A list of specimens, which stand side by side, one to a column.

    Attributes:
        label: What one column is called.
        shown: How many columns a blank sheet has.
        most: How many a sheet may have.
        offered: A lower limit for the grid, where a file or a program may bring `most`.
        first: The number of the first column.
        width: The width of a column. "moment" holds a date and time.
        from_sample: The sample's attribute that gives the table its rows, and fills and locks their cells.
        titles: What stands over it in people's files, so that an import can tell it from a table with the same rows.
        is_filled_in_stages: An import replaces only the rows that it gives, and keeps the others.
        rows_end_with: Makes each specimen a row on the sheet's page, ending with these results. Papers do not change.
    """

    name: str
    label: StrOrPromise
    _: KW_ONLY
    shown: int
    most: int
    offered: int = 0
    first: int = 1
    width: Literal["narrow", "usual", "wide", "moment"] = "usual"
    from_sample: str = ""
    titles: Sequence[StrOrPromise] = ()
    is_filled_in_stages: bool = False
    rows_end_with: Sequence[str] = ()


@dataclass(frozen=True)
class Section:
    """A titled part of the sheet. Several sections can show rows of one table.

    Attributes:
        table: Gives the fields a column for each specimen.
        turns: Repeats the fields within each specimen, as for readings over time.
        down: Gives each specimen and turn a line, where they are too many to stand side by side.
        group: Nests the fields under this name in the API's documents.
        on_grid: If false, only reports show the section.
        fold: Neighbours with the same name stay closed together, until they are opened or filled. The blank bench form
            leaves them off.
        at_bench: The blank bench form has the section although it is folded.
        read_as: Its title for a reader, where `title` tells the typist what to do.
        in_heading: It describes the test as a whole, so the page puts it after the readings.
        leading: The few fields of such a section that are chosen before typing, and stand above the readings.
        stage: The name of the stage of a long sheet that starts here.
        takes_record: Users drop the rig's file at the head of that stage.
        is_read_first: That stage holds the results, so a document begins with it.
    """

    key: str
    title: StrOrPromise
    fields: Sequence[Field]
    _: KW_ONLY
    table: Table | None = None
    turns: Table | None = None
    down: bool = False
    group: str = ""
    on_grid: bool = True
    fold: str = ""
    at_bench: bool = False
    hint: StrOrPromise = ""
    read_as: StrOrPromise = ""
    in_heading: bool = False
    leading: Sequence[str] = ()
    stage: StrOrPromise = ""
    takes_record: bool = False
    is_read_first: bool = False

    @property
    def has_inputs(self) -> bool:
        return any(isinstance(field, Input) for field in self.fields)

    def pattern(self, field: Field) -> str:
        parts = [self.group, *(f"{table.name}.*" for table in (self.table, self.turns) if table), field.name]
        return ".".join(filter(None, parts)) + (".*" if isinstance(field, Input) and field.repeats else "")


DETAILS = Section(
    "details",
    _("Test record"),
    [
        Date(
            "tested_on",
            _("Date tested"),
            aliases=["Ngày thử", "Ngày thử nghiệm", "Test date", "Date of test"],
            follows_receipt=True,
        ),
        Text("remarks", _("Remarks"), aliases=["Nhận xét", "Nhận xét chung"]),
        EquipmentList("equipment", _("Equipment")),
    ],
    in_heading=True,
    leading=["tested_on", "equipment"],
)

# The written reason for a deviation is a cell too: `reasons.` and the finding's code.
REASON = Text("reasons", _("Reason for the deviation"), is_explanation=True)
_REASON_PATH = re.compile(r"reasons\.[a-z][a-z0-9_]{0,39}")

EXCLUSION = Text(
    "excluded_because",
    _("Reason for leaving it out"),
    max_length=200,
    is_explanation=True,
    aliases=["Lý do loại ra", _("Reason for excluding")],
)


def exclusions(table: Table, title: StrOrPromise, *, turns: Table | None = None, down: bool = False) -> Section:
    """Return the section in which any specimen of `table`, or any of its `turns`, is left out with a reason."""
    hint = _("With a reason, it stays on the report, which prints the reason. The result leaves it out.")
    key = f"{turns.name}-exclusions" if turns else "exclusions"
    return Section(
        key,
        title,
        [EXCLUSION],
        table=table,
        turns=turns,
        down=down,
        fold="exclusions",
        hint=hint,
        read_as=_("Left out of the result"),
    )


def tolerances(defaults: type, *fields: Tolerance) -> Section:
    """Return the section for the limits of checks that each laboratory sets, starting from `defaults`."""
    hint = _("An administrator sets these in the laboratory's profile.")
    limits = [replace(each, initial=str(getattr(defaults, each.name))) for each in fields]
    return Section("tolerances", _("Limits of the checks"), limits, group="tolerances", fold="tolerances", hint=hint)


def _list_of(path: str) -> str:
    return pattern_of(path).rpartition(".")[0]


def _tables_in(sections: Sequence[Section]) -> dict[str, Table]:
    """Return the tables by path, such as `specimens`, and then those of their turns, such as `specimens.*.readings`."""
    tables = {each.table.name: each.table for each in sections if each.table and not each.group}
    turns = {f"{each.table.name}.*.{each.turns.name}": each.turns for each in sections if each.table and each.turns}
    return tables | turns


class Schema:
    """A method's sections in the order of its paper form, and the `results` that stand in no section.

    `DETAILS` comes first on every sheet. `inputs` and `results` hold the fields by pattern, such as `points.*.mould_g`.
    """

    def __init__(self, *sections: Section, results: Sequence[Result] = ()) -> None:
        self.sections = (DETAILS, *sections)
        self.tables = _tables_in(sections)
        self.inputs: dict[str, Input] = self._fields_of_type(Input)
        self.results: dict[str, Result] = self._fields_of_type(Result) | {field.name: field for field in results}
        self._found: dict[str, Input] = {}

    def _fields_of_type(self, wanted: type) -> dict[str, Any]:
        return {
            section.pattern(field): field
            for section in self.sections
            for field in section.fields
            if isinstance(field, wanted)
        }

    @cached_property
    def initial(self) -> dict[str, str]:
        """The cells that a new sheet starts with."""
        return {path: field.initial for path, field in self.inputs.items() if field.initial}

    @cached_property
    def tolerances(self) -> dict[str, Tolerance]:
        return self._fields_of_type(Tolerance)

    @cached_property
    def from_sample(self) -> set[str]:
        """The name of every attribute on the way from the sample to a value that fills a cell or a table."""
        filled: list[Input | Table] = [*self.inputs.values(), *self.tables.values()]
        return {name for each in filled if each.from_sample for name in each.from_sample.split(".")}

    @cached_property
    def sample_inputs(self) -> dict[str, Input]:
        """The inputs that take their value from the sample, or start with it."""
        return {path: field for path, field in self.inputs.items() if field.from_sample or field.starts_from}

    @cached_property
    def equipment_inputs(self) -> dict[str, Input]:
        return {path: field for path, field in self.inputs.items() if field.from_equipment}

    @cached_property
    def apparatus(self) -> dict[str, Apparatus]:
        """The field that names a tin, a mould or the like, by the pattern of each cell that the register fills."""
        named: dict[str, Apparatus] = self._fields_of_type(Apparatus)
        return {neighbour(pattern, name): field for pattern, field in named.items() for name in field.copies}

    @cached_property
    def list_limits(self) -> dict[str, int]:
        """The most entries of each list that people fill in: a table with inputs, or a field that repeats."""
        tables = {
            name: table.most
            for name, table in self.tables.items()
            if any(pattern.startswith(f"{name}.") for pattern in self.inputs)
        }
        repeats = {pattern.removesuffix(".*"): field.repeats for pattern, field in self.inputs.items() if field.repeats}
        return tables | repeats

    def input_at(self, path: str) -> Input | None:
        """Return the field of the cell at `path`, if the sheet has such a cell."""
        if path in self._found:
            return self._found[path]
        if _REASON_PATH.fullmatch(path):
            return REASON
        field = self.inputs.get(pattern_of(path))
        if field is None or "*" in path:
            return None
        fits = all(index < self.list_limits[pattern_of(name)] for name, index in indexes_in(path))
        return self._found.setdefault(path, field) if fits else None

    def sources(self, cells: Mapping[str, str]) -> dict[str, Source]:
        """Return the field of each cell that may name another sheet, by path. A table has one in each row in use."""
        found: dict[str, Source] = {}
        for pattern, field in self.inputs.items():
            if isinstance(field, Source) and field.result_in:
                rows = (path for path in cells if pattern_of(path) == neighbour(pattern, field.result_in))
                found |= {neighbour(path, field.name): field.at(path, cells) for path in rows}
            elif isinstance(field, Source):
                found[pattern] = field
        return found

    def rank(self, path: str) -> int:
        """Return the position of a cell's field on the sheet."""
        return list(self.inputs).index(pattern_of(path))

    def required_cells(self, filled: Iterable[str]) -> Iterator[str]:
        """Yield the cells that must hold a value, given which columns are in use."""
        columns = dict.fromkeys(f"{name}.{index}" for path in filled for name, index in indexes_in(path))
        for pattern, field in self.inputs.items():
            if not field.required:
                continue
            cell = pattern.removesuffix(".*") + ".0" if field.repeats else pattern
            table, star, rest = cell.rpartition("*")
            if star:
                yield from (column + rest for column in columns if pattern_of(column) == table + star)
            else:
                yield cell

    def preset(self, cells: Mapping[str, str], typed: Mapping[str, str]) -> dict[str, str]:
        """Return the cells that the choices in `typed` preset. A table with readings is left alone."""
        found: dict[str, str] = {}
        for path, option in typed.items():
            field = self.input_at(path)
            if isinstance(field, Choice) and option != cells.get(path) and (wanted := field.presets.get(option)):
                table, former = _list_of(next(iter(wanted))), field.presets.get(cells.get(path, ""), {})
                held = {each: text for each, text in {**cells, **typed}.items() if text and _list_of(each) == table}
                if not table:
                    found |= {each: text for each, text in wanted.items() if not typed.get(each)}
                elif held.items() <= former.items():
                    found |= dict.fromkeys(held, "") | dict(wanted)
        has_chosen = any(not _list_of(path) for path in found)
        return found | (self.preset(cells, {**typed, **found}) if has_chosen else {})

    def left_out(self, cells: Mapping[str, _Value]) -> dict[str, _Value]:
        """Return the reason for each specimen that is left out, by its path, such as `runs.4`."""
        ending = f".{EXCLUSION.name}"
        return {path.removesuffix(ending): reason for path, reason in cells.items() if path.endswith(ending)}

    def specimen(self, path: str) -> list[tuple[StrOrPromise, int]]:
        """Return the label and number of each column that `path` lies in."""
        tables = [(self.tables.get(pattern_of(name)), index) for name, index in indexes_in(path)]
        return [(table.label, index + table.first) for table, index in tables if table]

    def wording(self, path: str, text: str) -> str:
        """Return a cell's canonical text as it is read in the active language."""
        field = self.input_at(path)
        return field.wording(field.display(text)) if field and text else text

    def describe(self, path: str) -> str:
        """Return a cell's name for people, such as "Point 2: Mass of mould"."""
        field = self.input_at(path) or self.results.get(pattern_of(path))
        if field is None:
            return path
        if field is REASON:
            return str(field.label)
        columns, label = [], str(field.label)
        for name, index in indexes_in(path):
            if table := self.tables.get(pattern_of(name)):
                columns.append(f"{table.label} {index + table.first}")
            else:
                label += f" ({index + 1})"
        return ": ".join([*columns, label])
