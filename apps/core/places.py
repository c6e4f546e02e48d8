"""Where on the works something lies: along the main line, along a ramp, or at a named place."""

import re
from dataclasses import dataclass
from decimal import Decimal

from apps.core.chainage import format_chainage, parse_chainage, parse_stretch
from apps.core.messages import UnreadableError
from apps.core.text import tidy

_FIRST_CHAINAGE = re.compile(r"(?:\b(?:từ|from) )?(?:km\s*\d|(?<![^\s,(])\d+\s*\+\s*\d)", re.IGNORECASE)


@dataclass(frozen=True)
class Place:
    """A part of the works. The main line has no name, and a named place such as an abutment has no chainages."""

    name: str = ""
    from_m: Decimal | None = None
    to_m: Decimal | None = None


def parse_place(text: str) -> Place:
    """Read a name, a stretch, or a name and then its stretch. Whatever begins like a chainage must be one.

    >>> parse_place("Nhánh N1 Km0+100 - Km0+250")
    Place(name='Nhánh N1', from_m=Decimal('100'), to_m=Decimal('250'))
    >>> parse_place("Mố M1 cầu Sông Lam")
    Place(name='Mố M1 cầu Sông Lam', from_m=None, to_m=None)

    A single chainage, as of a culvert, is a place named for it.

    >>> parse_place("Km76+350")
    Place(name='Km 76+350', from_m=Decimal('76350'), to_m=Decimal('76350'))
    """
    text = " ".join(tidy(text).split())
    if not (found := _FIRST_CHAINAGE.search(text)):
        return Place(text)
    name, rest = text[: found.start()].rstrip(" ,:"), text[found.start() :]
    try:
        at_m = parse_chainage(rest)
    except UnreadableError:
        return Place(name, *parse_stretch(rest))
    return Place(f"{name} {format_chainage(at_m)}".lstrip(), at_m, at_m)
