"""The sheet that a definition describes."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.functional import lazy
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core import fields, units
from apps.core.links import TIN_NUMBER, Apparatus
from apps.core.messages import UnreadableError
from apps.core.schema import Schema, Section, Table, exclusions
from apps.own_methods import days
from apps.own_methods.definition import SPECIMENS, Definition, Input, Quantity, Result

WIDEST = 10**12  # the end of a range that the method leaves open
_TRUTHS = {"TRUE": _("Yes"), "FALSE": _("No")}
_SPECIMEN = _("Specimen")


def _in_active_language(vietnamese: str, english: str) -> str:
    return english if english and get_language() == "en" else vietnamese


_lazily = lazy(_in_active_language, str)


def in_either_language(vietnamese: str, english: str) -> StrOrPromise:
    text: StrOrPromise = _lazily(vietnamese, english)
    return text


def label_of(quantity: Quantity) -> StrOrPromise:
    return in_either_language(quantity.label, quantity.label_en)


def specimen_label_of(definition: Definition, usual: StrOrPromise = _SPECIMEN) -> StrOrPromise:
    label = definition.specimen_label
    return in_either_language(label, definition.specimen_label_en) if label else usual


def unit_of(quantity: Quantity) -> str:
    """Return a quantity's unit, with grams spelt as a balance's readings are."""
    if units.recognise(quantity.unit, "g") == "g":
        return "g"
    return quantity.unit or ("%" if quantity.is_percent else "")


def tin_number_of(mass: Input) -> str:
    """Return the name of the cell for the number of the tin whose mass is `mass`."""
    return f"{mass.name}_no"


def _named(quantity: Quantity) -> dict[str, Any]:
    return {
        "name": quantity.name,
        "label": label_of(quantity),
        "symbol": quantity.symbol,
        "unit": unit_of(quantity),
    }


def _range(each: Quantity) -> tuple[float, float]:
    return -WIDEST if each.low is None else float(each.low), WIDEST if each.high is None else float(each.high)


def input_field(each: Input) -> fields.Input:
    common: dict[str, Any] = _named(each) | {"required": each.is_required, "initial": each.initial}
    if each.when:
        return days.FIELDS[each.when](**common)
    if each.options:
        return fields.Choice(**common, options={option: option for option in each.options})
    if each.is_text:
        return fields.Text(**common)
    low, high = _range(each)
    return fields.Number(**common, low=low, high=high)


def _inputs(definition: Definition, *, is_per_specimen: bool) -> Iterator[fields.Field]:
    for each in definition.inputs:
        if each.is_per_specimen == is_per_specimen:
            if each.is_tin_mass:
                name, copies = tin_number_of(each), {each.name: "tare_g"}
                yield Apparatus(name, TIN_NUMBER.label, category="tin", copies=copies, aliases=TIN_NUMBER.aliases)
            yield input_field(each)


@dataclass(frozen=True, kw_only=True)
class _Result(fields.Result):
    """A result that may also be a word in place of its number, a truth value, or a date or time."""

    quantity: Result

    def printed(self, value: float | Decimal | str, readings: Any, ties: str) -> str:
        if self.quantity.when and not isinstance(value, str):
            return days.as_typed(self.quantity, float(value))
        return super().printed(value, readings, ties)

    def tabled(self, text: str) -> fields.Value:
        if self.quantity.when:
            with suppress(UnreadableError):
                return days.FIELDS[self.quantity.when](self.name, "").parse(text)
        return super().tabled(text)

    def display(self, text: str) -> str:
        if self.quantity.cells and text in _TRUTHS:
            return str(_TRUTHS[text])
        return text if any(map(str.isalpha, text)) else super().display(text)


def result_field(each: Result) -> fields.Result:
    is_text = each.is_text or bool(each.when)
    plausible = None if is_text else _range(each)
    return _Result(
        **_named(each), places=each.places, figures=each.figures, is_text=is_text, plausible=plausible, quantity=each
    )


def schema_of(definition: Definition, *, may_leave_out: bool = False) -> Schema:
    """Return the sheet. With `may_leave_out` it has the section in which a specimen is left out with a reason."""
    sections = []
    if single := list(_inputs(definition, is_per_specimen=False)):
        sections.append(Section("readings", _("Readings"), single))
    if count := definition.specimen_count:
        table = Table(SPECIMENS, specimen_label_of(definition), shown=count, most=count)
        rows = [*_inputs(definition, is_per_specimen=True)]
        rows += [result_field(each) for each in definition.results if each.is_per_specimen]
        sections.append(Section(SPECIMENS, specimen_label_of(definition, _("Specimens")), rows, table=table))
        if may_leave_out:
            sections.append(exclusions(table, _("Leave out a specimen")))
    results = [result_field(each) for each in definition.results if not each.is_per_specimen]
    headline = {each.name for each in definition.results if each.is_headline}
    if not definition.is_typed and (others := [each for each in results if each.name not in headline]):
        sections.append(Section("results", _("Other results"), others))
    return Schema(*sections, results=results)
