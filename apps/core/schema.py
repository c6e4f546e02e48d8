"""The layout of a data sheet, from which follows the set of cells that it has."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal, TypeVar

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core.cells import indexes_in, pattern_of
from apps.core.fields import Choice, Date, Field, Input, Result, Text, Tolerance
from apps.core.links import EquipmentList

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Table:
    """Specimens that stand side by side, one to a column."""

    name: str
    label: StrOrPromise  # of one column
    _: KW_ONLY
    shown: int  # columns on a blank sheet
    most: int
    offered: int = 0  # if set, the grid has room for no more than this, though a file or a program may bring `most`
    first: int = 1  # the number of the first
    width: Literal["narrow", "usual", "wide", "moment"] = "usual"  # of a column; the last holds a date and time
    from_sample: str = ""  # the sample's attribute that lists its entries, so that a stored sheet takes no others
    titles: Sequence[StrOrPromise] = ()  # what stands over it in people's files, where another table has the same rows
    is_filled_in_stages: bool = False  # so an import replaces only the rows that it gives


@dataclass(frozen=True)
class Section:
    """A titled part of the sheet. Several sections can show rows of one table."""

    key: str
    title: StrOrPromise
    fields: Sequence[Field]
    _: KW_ONLY
    table: Table | None = None
    turns: Table | None = None  # the fields come again and again in each column, as readings in time do
    down: bool = False  # a line for each specimen and turn, where they are too many to stand side by side
    group: str = ""  # nests the fields under this name in a document
    on_grid: bool = True  # if not, only reports show it
    fold: str = ""  # neighbours with the same name stay closed together, until they are opened or filled
    at_bench: bool = False  # although it is folded, the blank bench form has room for it
    hint: StrOrPromise = ""
    in_heading: bool = False  # its few options stand in the page's compact heading, above the readings
    stage: StrOrPromise = ""  # on a long sheet, the stage of the test that begins with it
    takes_record: bool = False  # a rig's file is dropped at the head of that stage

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
    """The section in which any specimen of `table`, or any of its `turns`, is left out with a reason."""
    hint = _("With a reason, it stays on the report, which prints the reason. The result leaves it out.")
    key = f"{turns.name}-exclusions" if turns else "exclusions"
    return Section(key, title, [EXCLUSION], table=table, turns=turns, down=down, fold="exclusions", hint=hint)


def tolerances(*fields: Tolerance) -> Section:
    """The section for those limits of a method that each laboratory confirms against its own copy of the standard."""
    hint = _("An administrator sets these in the laboratory's profile.")
    return Section("tolerances", _("Limits of the checks"), fields, group="tolerances", fold="tolerances", hint=hint)


def _list_of(path: str) -> str:
    return pattern_of(path).rpartition(".")[0]


class Schema:
    """A method's sections, after the one that every sheet has, and the `results` that stand in none."""

    def __init__(self, *sections: Section, results: Sequence[Result] = ()) -> None:
        self.sections = (DETAILS, *sections)
        self.tables = {section.table.name: section.table for section in sections if section.table and not section.group}
        self.tables |= {
            f"{each.table.name}.*.{each.turns.name}": each.turns for each in sections if each.table and each.turns
        }
        placed = [(section.pattern(field), field) for section in self.sections for field in section.fields]
        placed += [(field.name, field) for field in results]
        self.inputs = {pattern: field for pattern, field in placed if isinstance(field, Input)}
        self.results = {pattern: field for pattern, field in placed if isinstance(field, Result)}
        self.initial = {path: field.initial for path, field in self.inputs.items() if field.initial}
        self.tolerances = {path: field for path, field in self.inputs.items() if isinstance(field, Tolerance)}
        governed = [each.from_sample for each in self.inputs.values()] + [
            each.from_sample for each in self.tables.values()
        ]
        self.from_sample = {name for path in governed if path for name in path.split(".")}  # the attributes on the way
        typed = {name for name in self.tables if any(pattern.startswith(f"{name}.") for pattern in self.inputs)}
        self.list_limits = {name: table.most for name, table in self.tables.items() if name in typed} | {
            pattern.removesuffix(".*"): field.repeats for pattern, field in self.inputs.items() if field.repeats
        }
        self._found: dict[str, Input] = {}

    def input_at(self, path: str) -> Input | None:
        """The field of the cell at `path`, if the sheet has such a cell."""
        if path in self._found:
            return self._found[path]
        if _REASON_PATH.fullmatch(path):
            return REASON
        field = self.inputs.get(pattern_of(path))
        if field is None or "*" in path:
            return None
        fits = all(index < self.list_limits[pattern_of(name)] for name, index in indexes_in(path))
        return self._found.setdefault(path, field) if fits else None

    def rank(self, path: str) -> int:
        """Where a cell's field stands on the sheet."""
        return list(self.inputs).index(pattern_of(path))

    def required_cells(self, filled: Iterable[str]) -> Iterator[str]:
        """The cells that must hold a value, given which columns are in use."""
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
        """What the choices in `typed` put into a table, or into other choices. A table with readings is left alone."""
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
        """The reason for each specimen that is left out, by its path, such as `runs.4`."""
        ending = f".{EXCLUSION.name}"
        return {path.removesuffix(ending): reason for path, reason in cells.items() if path.endswith(ending)}

    def specimen(self, path: str) -> list[tuple[StrOrPromise, int]]:
        """The label and number of each column that `path` lies in."""
        tables = [(self.tables.get(pattern_of(name)), index) for name, index in indexes_in(path)]
        return [(table.label, index + table.first) for table, index in tables if table]

    def wording(self, path: str, text: str) -> str:
        """A cell's canonical text as it is read in the active language."""
        field = self.input_at(path)
        return field.wording(field.display(text)) if field and text else text

    def describe(self, path: str) -> str:
        """A cell's name for people, such as "Point 2: Mass of mould"."""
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
