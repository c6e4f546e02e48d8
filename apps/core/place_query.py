"""Reading the place that a search asks for, such as "Km 76+100 lớp 2"."""

import re
from dataclasses import dataclass
from decimal import Decimal

from apps.core.chainage import format_chainage
from apps.core.places import Place, split_chainages
from apps.core.text import fold, tidy

NEAR_M = 10  # how far from a chainage a sample or a point may lie, and still be found by it

# Other ways to write a chainage: "K76+100" and "Km76.100". A bare "K95" is a degree of compaction.
_SHORT_KM = re.compile(r"(?<!\w)k ?(?=[0-9]{1,4} ?\+ ?[0-9]|[0-9]{5})", re.IGNORECASE)
_NO_PLUS = re.compile(r"(?<!\w)(km ?[0-9]{1,3})[ .,]([0-9]{3})(?![\w+/])", re.IGNORECASE)
_METRES = re.compile(r"(?<!\S)(?:km ?)?(?P<metres>[1-9][0-9]{3,6})(?![^\s,;])", re.IGNORECASE)
_KILOMETRE = re.compile(r"(?<!\S)km ?(?P<km>[0-9]{1,3})(?![^\s,;]| \+)", re.IGNORECASE)

# These read folded text.
_LAYER = re.compile(r"\b(?:lop|layer) ?(?:so |thu |no\.? ?)?(?P<number>[0-9]{1,3})(?![\w+/]|[.,-][0-9]| [cm]m\b)")
_SHORT_LAYER = re.compile(r"(?<!\S)(?<!nhanh )(?<!ramp )l(?=[0-9]{1,3}(?![^\s,;]))")
_SIDE = re.compile(r"\b(?:ben )?(?:(?P<left>trai|left)|phai|right)(?: tuyen| side)?\b")


@dataclass(frozen=True)
class PlaceQuery:
    """What a search asks for.

    Attributes:
        words: All that is not a chainage, a side or a layer's number, folded. It may name a ramp.
        numbers: The chainages as a record's text would hold them, such as "76+100".
        digits: A word that was read as a chainage, but may as well be part of a sample's or a report's number.
    """

    words: str
    from_m: Decimal | None = None
    to_m: Decimal | None = None
    layer: int | None = None
    side: str = ""
    numbers: tuple[str, ...] = ()
    digits: str = ""


def parse_query(query: str) -> PlaceQuery:
    """Take a search apart. Four to seven digits are metres, and "Km 76" is that whole kilometre.

    >>> found = parse_query("Nhánh N1, km 0 + 150 Lớp 02")
    >>> found.words, found.from_m, found.layer
    ('nhanh n1', Decimal('150'), 2)
    """
    text = _NO_PLUS.sub(r"\1+\2", _SHORT_KM.sub("Km", " ".join(tidy(query).split())))
    place, digits, side = split_chainages(text), "", ""
    ends = {format_chainage(each // 1).removeprefix("Km ") for each in (place.from_m, place.to_m) if each is not None}
    if not ends and (found := _METRES.search(text)):
        place, digits = Place(_without(found), at_m := Decimal(found["metres"]), at_m), found["metres"]
    elif not ends and (found := _KILOMETRE.search(text)):
        place, ends = Place(_without(found), at_m := 1000 * Decimal(found["km"]), at_m + 1000), {fold(found[0])}
    words = fold(place.name) if place.from_m is None else _SHORT_LAYER.sub("lop ", fold(place.name))
    if layer := _LAYER.search(words):
        words = _without(layer)
    if place.from_m is not None and (found := _SIDE.search(words)):
        words, side = _without(found), "left" if found["left"] else "right"
    if layer or place.from_m is not None:
        words = " ".join(filter(None, (word.strip(",;:()-–") for word in words.split())))
    number = int(layer["number"]) if layer else None
    return PlaceQuery(words, place.from_m, place.to_m, number, side, tuple(sorted(ends)), digits)


def _without(found: re.Match[str]) -> str:
    return f"{found.string[: found.start()]} {found.string[found.end() :]}"
