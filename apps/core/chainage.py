"""Distances along a road, written as Km 74+440."""

import re
from contextlib import suppress
from decimal import Decimal

from apps.core.messages import UnreadableError
from apps.core.messages import phrase as _
from apps.core.numbers import parse_decimal, plain

_CHAINAGE = re.compile(r"(?:km)?\s*(?P<km>\d{1,4})\s*\+\s*(?P<m>\d{1,3}([.,]\d{1,2})?)", re.ASCII | re.IGNORECASE)
DASH = r"(?:[-‐-―−÷~→]+>?|đến|tới|to)"
_STRETCH = re.compile(rf"(?:từ |from )?(.{{1,20}}?)\s*{DASH}\s*(.{{1,20}})", re.IGNORECASE)


def parse_chainage(text: str) -> Decimal:
    """Return a chainage in metres. A bare number is refused, as it could be metres or kilometres.

    >>> parse_chainage("Km 74 + 440,5")
    Decimal('74440.5')
    """
    if match := _CHAINAGE.fullmatch(text):
        return 1000 * int(match["km"]) + parse_decimal(match["m"])
    raise UnreadableError(_("“%(text)s” is not a chainage. Type it as in Km 74+440.", text=text[:40]))


def parse_stretch(text: str) -> tuple[Decimal, Decimal]:
    """Read two chainages around a dash or the like, the lesser first. The second may leave out its kilometre.

    >>> parse_stretch("Km74+600 ÷ Km74+400"), parse_stretch("74+400-600")
    ((Decimal('74400'), Decimal('74600')), (Decimal('74400'), Decimal('74600')))
    """
    if match := _STRETCH.fullmatch(text):
        with suppress(UnreadableError):
            start, has_km = parse_chainage(match[1]), "+" in match[2].lstrip("+")
            end = parse_chainage(match[2] if has_km else f"{start // 1000}+{match[2].lstrip('+')}")
            if has_km or end > start:
                return min(start, end), max(start, end)
    raise UnreadableError(_("“%(text)s” is not a stretch. Type it as in Km 74+400 – Km 74+600.", text=text[:60]))


def format_chainage(metres: Decimal) -> str:
    """Return `metres` as a chainage, with a decimal point.

    >>> format_chainage(Decimal("2040.50"))
    'Km 2+040.5'
    """
    km, rest = divmod(metres, 1000)
    whole, point, fraction = plain(rest.normalize()).partition(".")
    return f"Km {int(km)}+{whole:0>3}{point}{fraction}"
