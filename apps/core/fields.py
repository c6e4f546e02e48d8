"""The quantities of a data sheet. Each is declared once, and drives the grid, the API and the report."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any, ClassVar

from django.utils import timezone
from django.utils.text import format_lazy
from django_stubs_ext import StrOrPromise

from apps.core.chainage import format_chainage, parse_chainage
from apps.core.dates import parse_date, parse_moment, parse_time
from apps.core.i18n import display, localize_number
from apps.core.messages import UnreadableError
from apps.core.messages import phrase as _
from apps.core.numbers import in_powers, out_of_range, parse_decimal, plain, rounded, significant
from apps.core.text import fold

Value = Decimal | int | str | date | datetime

DEFAULT_STANDARD = "project.standards"  # as `starts_from`, for the choice of a sheet's standard

_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_SIGNS = str.maketrans("−,", "-.")


def canonical(value: Value) -> str:
    """Return a value as the history, snapshots and the API spell it, whatever the language."""
    match value:
        case Decimal():
            return plain(value)
        case datetime():
            return timezone.localtime(value).isoformat()
        case _:
            return str(value)


@dataclass(frozen=True)
class Field:
    """A quantity on a sheet. It is named after its reading or result.

    Attributes:
        symbol: Its symbol. What follows an underscore is set as a subscript.
        aliases: Other headings that an import takes for it.
        options: The wording of each value, where it is one of a few.
    """

    name: str
    label: StrOrPromise
    _: KW_ONLY
    symbol: str = ""
    unit: str = ""
    aliases: Sequence[StrOrPromise] = ()
    options: Mapping[str, StrOrPromise] = field(default_factory=dict)

    @property
    def label_and_unit(self) -> StrOrPromise:
        return format_lazy("{} ({})", self.label, self.unit) if self.unit else self.label

    def display(self, text: str) -> str:
        """Return canonical text as it is typed in the active language."""
        return text

    def wording(self, text: str) -> str:
        """Return displayed text as it is read, which differs for a choice."""
        return str(self.options.get(text, text))

    def tabled(self, text: str) -> Value:
        """Return canonical text for a spreadsheet's cell: as a number if it is one, and else in the reader's words."""
        return self.wording(self.display(text))


@dataclass(frozen=True, kw_only=True)
class Input(Field, ABC):
    """A field that people fill in: a `Number`, `Text`, `Choice`, `Date`, `Moment`, `Chainage`, or one of `links`.

    Attributes:
        required: The arithmetic needs it. In a table, each specimen that is in use needs it.
        for_report: A stored sheet needs it, but `calculate` does not.
        for_report_with: A stored sheet needs it wherever a cell of this pattern is filled.
        initial: What a new sheet starts with.
        repeats: Makes it a list of up to this many values.
        shown: How many of those a blank sheet shows.
        from_sample: The sample's attribute that fills and locks the cell, whenever it has a value.
        is_only_from_sample: The cell stays blank while that attribute has none.
        starts_from: The sample's attribute that fills the cell on a new sheet, and may be typed over.
        from_equipment: The `category.attribute` of the sheet's equipment that fills the cell.
        again: The field where an import puts a specimen's second value, such as a second tin's mass.
        instead_of: The neighbouring field that it stands in for. Enter passes over it once that one is filled.
        assumed: What the arithmetic takes for a blank, wherever one of the neighbours in `assumed_with` is filled.
    """

    required: bool = False
    for_report: bool = False
    for_report_with: str = ""
    initial: str = ""
    placeholder: StrOrPromise = ""
    repeats: int = 0
    shown: int = 2
    from_sample: str = ""
    is_only_from_sample: bool = False
    starts_from: str = ""
    from_equipment: str = ""
    again: str = ""
    instead_of: str = ""
    assumed: str = ""
    assumed_with: Sequence[str] = ()

    widget: ClassVar[str] = "text"

    @abstractmethod
    def parse(self, text: str) -> Value:
        """Return the value that `text` means, or raise UnreadableError."""

    @abstractmethod
    def json_schema(self) -> dict[str, Any]: ...

    def spell(self, value: Value) -> str:
        """Return a value's canonical text, which `parse` reads back."""
        return canonical(value)

    def display(self, text: str) -> str:
        with suppress(UnreadableError):
            return display(self.parse(text))
        return text  # a refused cell shows what was typed


@dataclass(frozen=True, kw_only=True)
class Number(Input):
    """A numeric reading.

    Attributes:
        low, high: The physically plausible range. The standard's limits belong in findings.
        names: Words that stand for a value, written in lower case without accents, spaces or points.
        foot_of: The table's column under which an import may find it, in a line named by one of its aliases, as the pan
            stands under the masses retained.
        counted_in: If it tells specimens apart, the words that follow it in a file's heading, as in "65 blows".
        holds_on: A neighbouring field. A file may give this value once for all the specimens that have that one.
    """

    low: float
    high: float
    names: Mapping[str, str] = field(default_factory=dict)
    foot_of: str = ""
    counted_in: Sequence[str] = ()
    holds_on: str = ""

    widget = "number"

    def named_by(self, text: str) -> str:
        return self.names.get(fold(text).replace(" ", "").replace(".", ""), "") if self.names else ""

    def parse(self, text: str) -> Decimal:
        value = parse_decimal(self.named_by(text) or text)
        if not self.admits(value):
            raise UnreadableError(out_of_range(value, *self._range, self.unit))
        return value

    def tabled(self, text: str) -> Value:
        return Decimal(text)

    def admits(self, value: Decimal) -> bool:
        low, high = self._range
        return low <= value <= high

    @cached_property
    def _range(self) -> tuple[Decimal, Decimal]:
        return Decimal(str(self.low)), Decimal(str(self.high))

    def json_schema(self) -> dict[str, Any]:
        return {"oneOf": [{"type": "number", "minimum": self.low, "maximum": self.high}, {"type": "string"}]}


@dataclass(frozen=True, kw_only=True)
class Tolerance(Number):
    """A limit of a check, which the laboratory sets for all its sheets. `initial` holds until it does."""


@dataclass(frozen=True, kw_only=True)
class Text(Input):
    max_length: int = 500
    is_explanation: bool = False  # it stands in for evidence, so a dash or a nought will not do

    def parse(self, text: str) -> str:
        if len(text) > self.max_length:
            raise UnreadableError(_("Use %(most)s characters at most.", most=self.max_length))
        return text

    def json_schema(self) -> dict[str, Any]:
        return {"type": "string", "maxLength": self.max_length}


@dataclass(frozen=True, kw_only=True)
class Choice(Input):
    """One of the field's `options`.

    Attributes:
        is_in_titles: It says which test this is, so the title of an imported table may name the option.
        words: Other spellings that an import takes, each with its option.
        presets: For each option, the cells that it puts into a blank table, as a series of sieves does.
    """

    is_in_titles: bool = False
    words: Mapping[str, str] = field(default_factory=dict)
    presets: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    widget = "choice"

    def parse(self, text: str) -> str:
        for option in self.options:
            if fold(option).translate(_SIGNS) == fold(text).translate(_SIGNS):
                return option
        raise UnreadableError(_("“%(text)s” is not one of: %(options)s.", text=text[:40], options=list(self.options)))

    def json_schema(self) -> dict[str, Any]:
        return {"type": "string", "enum": list(self.options)}


@dataclass(frozen=True, kw_only=True)
class Date(Input):
    follows_receipt: bool = False  # a day of work in this laboratory, which cannot precede the sample's receipt

    widget = "date"

    def parse(self, text: str) -> date:
        return parse_date(text)

    def json_schema(self) -> dict[str, Any]:
        return {"type": "string", "format": "date"}


@dataclass(frozen=True, kw_only=True)
class Moment(Input):
    widget = "moment"

    def parse(self, text: str) -> datetime:
        moment = parse_moment(text)
        return timezone.localtime(moment) if moment.tzinfo else timezone.make_aware(moment)

    def json_schema(self) -> dict[str, Any]:
        return {"type": "string", "format": "date-time"}


@dataclass(frozen=True, kw_only=True)
class TimeOfDay(Input):
    """A time with no date, held as its text: 08:30, or 08:30:15."""

    def parse(self, text: str) -> str:
        return parse_time(text).isoformat().removesuffix(":00")

    def json_schema(self) -> dict[str, Any]:
        return {"type": "string", "example": "08:30"}


@dataclass(frozen=True, kw_only=True)
class Chainage(Input):
    """A distance along the road, typed as Km 74+440 and held in metres."""

    widget = "chainage"

    def parse(self, text: str) -> Decimal:
        return parse_chainage(text)

    def spell(self, value: Value) -> str:
        return format_chainage(Decimal(str(value)))

    def display(self, text: str) -> str:
        with suppress(UnreadableError):
            return localize_number(self.spell(self.parse(text)))
        return text

    def json_schema(self) -> dict[str, Any]:
        return {"type": "string", "example": "Km 74+440"}


@dataclass(frozen=True, kw_only=True)
class Result(Field):
    """A computed quantity, and how it prints. One with `options` prints as a word.

    Attributes:
        places: Its decimal places, or a function that gives them from the readings.
        figures: Its significant figures, in place of `places`.
        as_read: It is a reading that is shown again, with its own digits.
        may_be_tiny: Under a thousandth it shows as a power of ten, as one with `figures` does.
        is_text: It is words, with no list of `options`.
        or_else: The word that stands for it where it has no value, such as NP.
        plausible: The range that an old record may state. By default, that of its unit.
        loose_aliases: Headings that mean this result only in a table without readings.
    """

    places: int | Callable[[Any], int] = 0
    figures: int = 0
    as_read: bool = False
    may_be_tiny: bool = False
    is_text: bool = False
    or_else: str = ""
    plausible: tuple[float, float] | None = None
    loose_aliases: Sequence[str] = ()

    def printed(self, value: float | Decimal | str, readings: Any, ties: str) -> str:
        """Return the value rounded for print. The rounding mode is `readings.ties` where there is one, else `ties`."""
        if isinstance(value, str):
            return value
        ties = getattr(readings, "ties", ties)
        if self.as_read:
            return plain(Decimal(value))
        if self.figures:
            return plain(significant(value, self.figures, ties))
        places = self.places(readings) if callable(self.places) else self.places
        return plain(rounded(value, places, ties))

    def tabled(self, text: str) -> Value:
        is_number = not (self.options or self.is_text) and _NUMBER.fullmatch(text)
        return Decimal(text) if is_number else self.display(text)

    def display(self, text: str) -> str:
        if not (self.is_text or text in self.options):
            text = localize_number(in_powers(text) if self.figures or self.may_be_tiny else text)
        return self.wording(text)
