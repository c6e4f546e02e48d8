"""The columns that a table of records may have, and how a cell of each is read."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from apps.core import registry, units
from apps.core.chainage import format_chainage
from apps.core.columns import ReadingField
from apps.core.i18n import localize_number
from apps.core.messages import UnreadableError
from apps.core.messages import phrase as _
from apps.core.places import names_a_ramp
from apps.tables.meaning import values
from apps.tables.meaning.names import Vocabulary, key_of, spellings

PLACE = "place"  # a chainage, or a position, or both
TO_CHAINAGE = "to_chainage"  # a sample has one chainage, so this goes into its position

_NAMES = ("number", "mark", "borehole", "code", "serial", "report", "certificate_no", "position", PLACE)
_NUMBERS = (models.DecimalField, models.IntegerField, ReadingField)
_SYMBOLS = {"liquid_limit_pct": ("LL", "WL", "Wch"), "plastic_limit_pct": ("PL", "Wp", "Wd"), "max_size_mm": ("Dmax",)}
_YES_OR_NO = {"1": gettext_lazy("Yes"), "0": gettext_lazy("No")}
_TICKS = {"x": "1", "np": "1", "true": "1", "false": "0"}


@dataclass(frozen=True)
class Column:
    """A column that a table may have: the headings that name it, and how its cells are read."""

    name: str
    label: StrOrPromise
    field: Any = None  # the model's field, which says how to parse a cell
    aliases: Sequence[StrOrPromise] = ()
    unit: str = ""
    is_shared: bool = False  # many rows have the same, so a title or a section row may give it for them all
    upper: str = ""  # the column for the other end, where a cell holds a range
    words: Mapping[str, str] | None = None  # what else people write for its options
    reader: Callable[["Column", str, str, tuple[str, ...]], dict[str, Any]] | None = None  # replaces `read`
    symbol: str = ""
    runs_on: bool = False  # it is a list, which may go on in rows that hold nothing else

    def read(self, text: str, mark: str, asides: tuple[str, ...] = ()) -> dict[str, Any]:
        """Return the values in a cell, by column name. A range or a place gives more than one."""
        text = values.usable(text)
        if self.reader:
            return self.reader(self, text, mark, asides)
        if self.name in ("liquid_limit_pct", "plastic_limit_pct") and key_of(text) in ("np", "khongdeo"):
            return {"is_non_plastic": True}
        if self.upper and (ends := values.ends_of(text)):
            return {self.name: self._value(ends[0], mark, asides), self.upper: self._value(ends[1], mark, asides)}
        if self.name == TO_CHAINAGE:
            return {"position": _up_to(values.chainage(text, mark, "m" in asides))}
        is_on_ramp = self.name == PLACE and names_a_ramp(text)  # a sample's chainage is the main line's
        if self.name in (PLACE, "chainage_m") and not is_on_ramp and (place := values.place(text)):
            start, end, rest = place
            position = ", ".join(filter(None, ["" if end is None else _up_to(end), rest]))
            return {"chainage_m": start} | ({"position": position} if position else {})
        return {"position" if self.name == PLACE else self.name: self._value(text, mark, asides)}

    def _value(self, text: str, mark: str, asides: tuple[str, ...]) -> Any:
        field = self.field
        if self.name == "chainage_m":
            return values.chainage(text, mark, "m" in asides)
        if isinstance(field, models.DateField):
            return values.day_or_serial(text)
        if isinstance(field, models.BooleanField):
            options = {f"{value:d}": label for value, label in field.flatchoices} or _YES_OR_NO
            return self._choice(_TICKS.get(text.lower(), text), options) == "1"
        if isinstance(field, _NUMBERS):
            value = values.number(text, mark, self.unit_in(str(self.label), asides), self.unit, self.admits)
            if isinstance(field, models.IntegerField) and value % 1:
                raise UnreadableError(_("Give a whole number."))
            if self.unit == "%" and 0 < value < 1 and not any(map(units.is_unit, asides)) and "%" not in text:
                message = _("“%(text)s” may be a percentage or a fraction. Write it with %%.", text=text[:40])
                raise UnreadableError(message)
            return value if isinstance(field, ReadingField) else Decimal(f"{value.normalize():f}")
        if field and field.choices:
            return self._choice(text, dict(field.flatchoices))
        return values.name(text) if self.name in _NAMES else str(text)

    @cached_property
    def is_quantity(self) -> bool:
        """Whether it holds numbers in a unit of its own. An instrument's range and a chainage do not."""
        return isinstance(self.field, _NUMBERS) and self.name != "chainage_m" and bool(self.symbol or not self.reader)

    def unit_in(self, heading: str, asides: Sequence[str]) -> str:
        """Return the unit that a heading states for this quantity, or else its own."""
        return values.unit_among(heading, asides, self.unit, self.symbol)

    def _choice(self, text: str, options: Mapping[str, StrOrPromise]) -> str:
        if (found := values.option(text, options, self.words)) in options:
            return found
        message = _("“%(text)s” is not one of: %(options)s.", text=text[:40], options=list(options.values()))
        raise UnreadableError(message)

    def wording(self, read: Mapping[str, Any]) -> Any:
        """Return the column's value among those `read`, as the preview shows it."""
        value = read.get(self.name)
        if self.name == "chainage_m" and value is not None:
            return localize_number(format_chainage(value))
        if self.name == "tests" and value:  # those that were ticked are held by their slugs
            titles = dict(registry.choices())
            return ", ".join(str(titles.get(each, each)) for each in value.split(", "))
        options = dict(self.field.flatchoices if self.field else ())
        if isinstance(value, bool) and not options:
            return _YES_OR_NO[f"{value:d}"]
        return options.get(value, value)

    @cached_property
    def is_text(self) -> bool:
        return self.field is None or isinstance(self.field, models.CharField | models.TextField)

    def admits(self, value: Decimal) -> bool:
        with suppress(ValidationError):
            self.field.run_validators(value)
            return True
        return False

    def percent_in(self, heading: str) -> tuple[str, ...]:
        """Return "%" as the heading's unit, where the sign is a part of the label itself."""
        return ("%",) if self.unit == "%" and "pct" in key_of(heading) else ()

    def is_aside(self, text: str) -> bool:
        """Whether `text`, beside its label on a form, is only its unit."""
        return bool(self.unit and units.recognise(text.strip("()[] "), self.unit))


def _up_to(chainage: Decimal) -> str:
    return f"– {localize_number(format_chainage(chainage))}"


def column_of(model: type[models.Model], name: str, *aliases: StrOrPromise, **more: Any) -> Column:
    """Return the column for a model's field."""
    field: Any = model._meta.get_field(name)
    unit = {"g": "g", "m": "m", "mm": "mm", "cm3": "cm³", "pct": "%"}.get(name.rpartition("_")[2], "")
    bare = [re.sub(r"\s*\(.*\)", "", text) for text in spellings(field.verbose_name)]
    bare += [f"{text} {symbol}" for text in bare for symbol in _SYMBOLS.get(name, ())]
    return Column(name, field.verbose_name, None if field.is_relation else field, (*bare, *aliases), unit, **more)


def vocabulary_of(columns: Iterable[Column], taught: Mapping[str, str]) -> Vocabulary[Column]:
    """Return the vocabulary of the columns' headings. One that was taught to mean none of them has no meaning."""
    vocabulary, by_name = Vocabulary[Column](), {column.name: column for column in columns}
    for column in by_name.values():
        unit = column.unit if column.is_quantity else None
        vocabulary.learn(column, column.name, column.label, *column.aliases, symbol=column.symbol, unit=unit)
    for heading, name in taught.items():
        vocabulary.teach(heading, [by_name[name]] if name in by_name else [])
    return vocabulary
