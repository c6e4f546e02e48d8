"""Reading a table's cell as a number, a date or a choice."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from decimal import Decimal

from django_stubs_ext import StrOrPromise

from apps.core import units
from apps.core.chainage import parse_chainage
from apps.core.dates import parse_date
from apps.core.messages import UnreadableError
from apps.core.messages import phrase as _
from apps.core.numbers import parse_decimal
from apps.core.tables.marks import EITHER_WAY, is_number, parse_marked
from apps.core.tables.names import key_of, spellings
from apps.core.tables.rows import Exact

DASHES = ("-", "–", "—")  # how forms show that there is no value

_WITH_UNIT = re.compile(r"([-+−]?[\d.,\s]*\d)\s*([^\d\s.,+-][^\s]*)")


def unit_among(asides: Iterable[str], unit: str, symbol: str = "") -> str:
    """The unit that a heading's `asides` state for a quantity in `unit`, or else that unit."""
    stated = {units.recognise(each, unit) or each for each in asides if not _is_own(each, unit, symbol)}
    if len(stated) > 1 or not stated <= set(units.kindred(unit)):
        raise UnreadableError(
            _("“%(text)s” is not a unit of this quantity (%(unit)s).", text=min(stated)[:40], unit=unit or "—")
        )
    return stated.pop() if stated else unit


def _is_own(aside: str, unit: str, symbol: str) -> bool:
    # In order of doubt: M and m are two masses on a form, but m alone is also a length.
    return aside.replace("_", "") == symbol.replace("_", "") or key_of(aside) in ("", key_of(unit))


def number(text: str, mark: str, stated: str, unit: str, admits: Callable[[Decimal], bool]) -> Decimal:
    """In `unit`, from a cell whose heading is in `stated`. `admits` says whether a value is plausible."""
    if not is_number(text) and (match := _WITH_UNIT.fullmatch(text)):
        if own := unit if key_of(match[2]) == key_of(unit) != "" else units.recognise(match[2], unit):
            text, stated = Exact(match[1]) if isinstance(text, Exact) else match[1], own
    elif not text.isascii() and re.fullmatch("[０-９．，.,]+", text):
        text = unicodedata.normalize("NFKC", text)

    def converted(value: Decimal) -> Decimal:
        return value if stated == unit else units.as_measured(value, stated, unit)

    if isinstance(text, Exact) or not EITHER_WAY.fullmatch(text):
        return converted(parse_decimal(text))
    if mark:
        return converted(parse_marked(text, mark))
    fraction, thousands = converted(parse_decimal(text)), converted(Decimal(re.sub("[.,]", "", text)))
    if admits(fraction) and admits(thousands):
        raise UnreadableError(
            _(
                "“%(text)s” may be a fraction or thousands, and the file does not show which. "
                "Write it without a mark, or with a fourth decimal.",
                text=text,
            )
        )
    return thousands if admits(thousands) else fraction


def day(text: str) -> date:
    """A time of day after the date is dropped."""
    return parse_date(re.sub(r"(?<=\d)[ T]\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AP]M| ?SA| ?CH)?$", "", text))


def chainage(text: str, mark: str, is_in_metres: bool) -> Decimal:
    return (
        number(text, mark, "m", "m", lambda _value: True) if is_in_metres and is_number(text) else parse_chainage(text)
    )


def option(text: str, options: Mapping[str, StrOrPromise]) -> str:
    """The option that `text` words in either language, or else `text` itself."""
    wanted = key_of(text)
    found = [
        value
        for value, label in options.items()
        if wanted and any(wanted == key_of(each) for each in (value, *spellings(label)))
    ]
    return found[0] if len(found) == 1 else text
