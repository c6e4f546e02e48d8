"""Where on the works something lies: along the main line, along a ramp, or at a named place."""

import re
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

from apps.core.chainage import DASH, format_chainage, parse_chainage, parse_stretch
from apps.core.messages import UnreadableError
from apps.core.messages import phrase as _
from apps.core.text import fold, tidy

AT = "@"  # in the key of a name that holds a chainage

_FRACTION, _END = r"(?:[.,]\d{1,2})?", r"(?![\w+]|[.,]\d)"
_CHAINAGE = rf"(?:km\s*\d{{1,4}}\s*\+\s*\d{{1,3}}|(?<![\w+.,])\d{{1,4}}\s*\+\s*\d{{3}}){_FRACTION}"
_SINGLE = re.compile(_CHAINAGE + _END, re.IGNORECASE)
_STRETCH = re.compile(rf"{_CHAINAGE}\s*{DASH}\s*(?:{_CHAINAGE}|\+?\d{{1,3}}{_FRACTION}){_END}", re.IGNORECASE)
_LEAD_IN = re.compile(r"(?:[\s,:;(\-‐-―]|\b(?:từ|from|tại|at|đoạn|lý trình)\b)*$", re.IGNORECASE)

# These read folded text.
_LIKE_A_CHAINAGE = re.compile(
    r"\bkm(?![a-z])|\+ ?[\do]{3}|\b\d+ ?\+|\b\d{5}|\b\d[\d.,]{2,} ?(?:[^\w\s/]+|den|toi|to) ?\d[\do.,]{2}"
)
_DESCRIPTION = re.compile(r"\W*(?!(?:den|toi|to)\b)[^\W\d]{2,}\b")
_RAMP = re.compile(
    r"\b(?:nhanh|(?:duong|tuyen) (?:gom|ngang|noi|tranh|dan sinh|cong vu|hoan tra)|ramp|loop"
    r"|(?:slip|link|side|service|frontage|access) road)(?![a-z])"
)
_MAIN_LINE = re.compile(r"(?:tuyen chinh|chinh tuyen|main ?line)?")
_SIDE_OR_LAYER = re.compile(r"(?:\W*\b(?:(?:ben )?(?:trai|phai)(?: tuyen)?|left|right|side|(?:lop|layer) ?\d+)\b)+\W*")


@dataclass(frozen=True)
class Place:
    """A part of the works. The main line has no name, and a named place such as an abutment has no chainages."""

    name: str = ""
    from_m: Decimal | None = None
    to_m: Decimal | None = None

    @property
    def is_at_chainage(self) -> bool:
        """Whether it lies at one chainage of the main line, as a culvert does."""
        return self.from_m is not None and self.from_m == self.to_m and AT in place_key(self.name)


def place_key(name: str) -> str:
    """Return the form in which the names of places are compared, which is blind to spelling.

    >>> place_key("Mố M-01, cầu Sông Lam"), place_key("Km76+350 (cống hộp)"), place_key("Trụ T1-1")
    ('mom1causonglam', 'conghop@76350', 'trut1.1')
    """
    found = _SINGLE.search(name)
    words = " ".join(re.findall(r"\d+|[^\W\d_]+|'", fold(label_of(name)).replace("’", "'").replace("′", "'")))
    key = re.sub(r"(?<=\d) (?=\d)", ".", re.sub(r"\b0+(?=\d)", "", words)).replace(" ", "")
    with suppress(UnreadableError):
        key += f"{AT}{parse_chainage(found[0]).normalize():f}" if found else ""
    return key


def label_of(name: str) -> str:
    """Return a place's name without its chainage.

    >>> label_of("Km 76+350 (cống hộp)")
    'cống hộp'
    """
    return _around(found) if (found := _SINGLE.search(name)) else name


def parse_place(text: str) -> Place:
    """Read a stretch, a name, or both. Whatever looks like a chainage must be one, so that a slip is never a name.

    >>> parse_place("Nhánh N1 Km0+100 - Km0+250")
    Place(name='Nhánh N1', from_m=Decimal('100'), to_m=Decimal('250'))
    >>> parse_place("Mố M1 cầu Sông Lam")
    Place(name='Mố M1 cầu Sông Lam', from_m=None, to_m=None)

    A single chainage of the main line, as of a culvert, is a place named for it.

    >>> parse_place("Cống Km76+350")
    Place(name='Cống Km 76+350', from_m=Decimal('76350'), to_m=Decimal('76350'))
    """
    text = " ".join(tidy(text).split())
    with suppress(UnreadableError):
        return _between("", *parse_stretch(text))
    if found := _STRETCH.search(text):
        name = _around(found)
        if names_a_ramp(name):  # its interchange may be named for a chainage
            _check(label_of(name), text)
        else:
            _check(name, text, is_sound=not _after(found))
        return _between(name, *parse_stretch(found[0]))
    if not (found := _SINGLE.search(text)):
        _check(text, text)
        return Place(_named(text))
    name, at_m, after = _around(found), parse_chainage(found[0]), text[found.end() :]
    _check(name, text, is_sound=after in ("", ")", ".") or bool(_DESCRIPTION.match(fold(after))))
    if _after(found) and not names_a_ramp(name):
        return Place(f"{text[: found.start()]}{format_chainage(at_m)}{after}", at_m, at_m)
    return _between(name, at_m, at_m)


def split_chainages(text: str) -> Place:
    """Return the first stretch or chainage in any text, with all the other words as its name.

    >>> split_chainages("đất đắp tại km 76 + 100")
    Place(name='đất đắp', from_m=Decimal('76100'), to_m=Decimal('76100'))
    """
    with suppress(UnreadableError):
        if found := _STRETCH.search(text):
            return Place(_named(_around(found)), *parse_stretch(found[0]))
    with suppress(UnreadableError):
        if found := _SINGLE.search(text):
            return Place(_named(_around(found)), at_m := parse_chainage(found[0]), at_m)
    return Place(text)


def place_from(name: str, from_m: Decimal | None, to_m: Decimal | None) -> Place:
    """Return the place that a name and two chainages describe. The name may hold the chainages itself.

    >>> place_from("", Decimal(76350), Decimal(76350)).name
    'Km 76+350'
    """
    typed = parse_place(name)
    if from_m is None or to_m is None or (typed.from_m, typed.to_m) == (from_m, to_m):
        return typed
    if typed.from_m is None:
        return _between(typed.name, from_m, to_m)
    if typed.from_m == typed.to_m and from_m != to_m and names_a_ramp(name):
        return Place(name, from_m, to_m)
    raise UnreadableError(_("“%(text)s” holds other chainages than those given. Give them once.", text=name))


def _between(name: str, from_m: Decimal, to_m: Decimal) -> Place:
    if from_m == to_m and not names_a_ramp(name):
        return Place(f"{_named(name)} {format_chainage(from_m)}".lstrip(), from_m, to_m)
    return Place(_named(name), from_m, to_m)


def _named(name: str) -> str:
    return "" if _MAIN_LINE.fullmatch(fold(name)) else name


def names_a_ramp(name: str) -> bool:
    """Whether `name` says that it is of a road with chainages of its own."""
    return bool(_RAMP.search(fold(name)))


def _after(found: re.Match[str]) -> str:
    return found.string[found.end() :].strip(" ,:;.()-–—")


def _around(found: re.Match[str]) -> str:
    return f"{_LEAD_IN.sub('', found.string[: found.start()])} {_after(found)}".strip()


def _check(name: str, text: str, *, is_sound: bool = True) -> None:
    """Refuse `text` unless `name`, which is what it holds besides its chainages, can be the name of a place."""
    if _SIDE_OR_LAYER.fullmatch(fold(name)):
        raise UnreadableError(_("“%(text)s” is a side or a layer's number. Give it in its own box.", text=name))
    if not is_sound or _LIKE_A_CHAINAGE.search(fold(name)) or (name and not any(map(str.isalpha, name))):
        raise UnreadableError(
            _(
                "“%(text)s” is not a stretch or a place. Type it as in Km 74+400 – Km 74+600, Km 76+350, "
                "Ramp N1 Km 0+100 – Km 0+250 or Abutment M1.",
                text=text[:60],
            )
        )
