"""What balances print. Each pattern matches a settled mass and nothing else, so all other lines are passed over."""

import re
from decimal import Decimal
from typing import NamedTuple

_SIGN = r"(?P<sign>[+-]?) *"
_DIGITS = r"(?P<digits>[0-9]{1,9}(?:[.,][0-9]{1,7})?)"
# A verified balance sets its last digit apart, with a bracket or a stroke.
_MARKED = r"(?P<digits>[0-9]{1,9}(?:[.,][0-9]{0,7})?(?:\[[0-9]\]|/[0-9])?)"
_UNIT = r"(?P<unit>(?i:kg|mg|g|ct|lb|oz))"


class Format(NamedTuple):
    pattern: str
    baud: int  # these two are how the make usually leaves the factory
    framing: str


FORMATS = {
    "mettler": Format(rf"S +S +{_SIGN}{_DIGITS} +{_UNIT}", 9600, "8N1"),
    # Sartorius and Kern leave the unit out until the pan has settled.
    "sartorius": Format(rf"(?:(?:N1?|G#?) +)?{_SIGN}{_MARKED} *{_UNIT}", 1200, "7O1"),
    "and": Format(rf"ST *[,;] *(?:(?:NT|GS),)?{_SIGN}{_DIGITS} *[,;]? *{_UNIT}", 2400, "7E1"),
    "ohaus": Format(rf"{_SIGN}{_DIGITS} +{_UNIT}(?: +(?:N|NET|G))?(?: +\d\d:\d\d:\d\d)?", 9600, "8N1"),
    "kern": Format(rf"{_SIGN}{_DIGITS} *{_UNIT}", 9600, "8N1"),
    "shinko": Format(rf"{_SIGN}{_MARKED} *{_UNIT}[LGH]? *S", 1200, "8N2"),
}


class Mass(NamedTuple):
    value: str
    unit: str


def parse(format_name: str, line: str) -> Mass | None:
    """The settled mass on `line`, with the digits that the balance showed.

    >>> parse("and", "ST,+001234.50  g"), parse("and", "US,+001234.50  g")
    (Mass(value='1234.50', unit='g'), None)
    """
    if not (match := re.fullmatch(FORMATS[format_name].pattern, line.strip(" \t\r\n\x02\x03\x11\x13"), re.ASCII)):
        return None
    size = Decimal(re.sub(r"[\[\]/]", "", match["digits"]).replace(",", "."))
    return Mass(f"{'-' if size and match['sign'] == '-' else ''}{size:f}", match["unit"].lower())
