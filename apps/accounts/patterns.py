"""The patterns that sample and report numbers follow, such as `{seq:4}/{year}/{lab}`."""

import re

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

_SLOT = re.compile(r"\{(?:(?P<name>year|yy|lab)|seq(?::(?P<width>[1-9]))?)\}")


def validate_pattern(pattern: str) -> None:
    if re.search("[{}]", _SLOT.sub("", pattern)):
        raise ValidationError(_("Only {seq}, {seq:4}, {year}, {yy} and {lab} may stand in braces."))
    if pattern.count("{seq") != 1:
        raise ValidationError(_("The pattern needs one running number, such as {seq:4}."))


def restarts_yearly(pattern: str) -> bool:
    return "{year}" in pattern or "{yy}" in pattern


def fill(pattern: str, sequence: int, year: int, lab: str) -> str:
    """Return the number that `pattern` gives.

    >>> fill("{seq:4}/{year}/{lab}", 1, 2026, "LAS-XD 123")
    '0001/2026/LAS-XD 123'
    """
    named = {"year": str(year), "yy": str(year)[2:], "lab": lab}
    return _SLOT.sub(
        lambda slot: named[slot["name"]] if slot["name"] else str(sequence).zfill(int(slot["width"] or 1)),
        pattern,
    )


def overlap(one: str, other: str, lab: str) -> bool:
    """Whether two patterns could give the same number.

    >>> overlap("M{yy}-{seq:4}", "M{yy}-1{seq:3}", "LAS-XD 123"), overlap("M{yy}-{seq:4}", "T1-M{yy}-{seq}", "")
    (True, False)
    """

    def shape(pattern: str) -> list[str]:
        slots = {"year": "20##", "yy": "##", "lab": lab}
        marked = _SLOT.sub(lambda slot: slots.get(slot["name"], "#" * int(slot["width"] or 1) + "\0"), pattern)
        return [marked.casefold().replace("\0", "#" * more) for more in range(10)]

    def agree(first: str, second: str) -> bool:
        pairs = zip(first, second, strict=True)
        return all(a == b or (a == "#" and b.isdigit()) or (b == "#" and a.isdigit()) for a, b in pairs)

    return any(len(first) == len(second) and agree(first, second) for first in shape(one) for second in shape(other))
