"""Distances along a road, written as Km 74+440."""

import re
from decimal import Decimal

from apps.core.messages import UnreadableError
from apps.core.messages import phrase as _
from apps.core.numbers import parse_decimal, plain

_CHAINAGE = re.compile(r"(?:km)?\s*(?P<km>\d{1,4})\s*\+\s*(?P<m>\d{1,3}([.,]\d{1,2})?)", re.ASCII | re.IGNORECASE)


def parse_chainage(text: str) -> Decimal:
    """Metres from the start of the road. A bare number is refused, as it could be metres or kilometres.

    >>> parse_chainage("Km 74 + 440,5")
    Decimal('74440.5')
    """
    if match := _CHAINAGE.fullmatch(text):
        return 1000 * int(match["km"]) + parse_decimal(match["m"])
    raise UnreadableError(_("“%(text)s” is not a chainage. Type it as in Km 74+440.", text=text[:40]))


def format_chainage(metres: Decimal) -> str:
    """The chainage with a decimal point.

    >>> format_chainage(Decimal("2040.50"))
    'Km 2+040.5'
    """
    km, rest = divmod(metres, 1000)
    whole, point, fraction = plain(rest.normalize()).partition(".")
    return f"Km {int(km)}+{whole:0>3}{point}{fraction}"
