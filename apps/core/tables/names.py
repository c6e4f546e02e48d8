"""Telling which field a heading names, however it is spelt."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

from django.conf import settings
from django.utils import translation
from django_stubs_ext import StrOrPromise

from apps.core import units
from apps.core.text import fold

T = TypeVar("T")

_MAX_HEADING_LENGTH = 200
_SYNONYMS = [
    (re.compile(rf"\b(?:{words})\b"), meant)
    for words, meant in {
        "kltt": "khoi luong the tich",
        "kl|k l|trong luong": "khoi luong",
        "coi": "khuon",
        "uot": "am",
        "hop (?:am|nhom)": "hop",
        "so hieu": "so",
        "mold": "mould",
        "weight": "mass",
        "moisture content|water content": "moisture",
        "no": "number",
    }.items()
]
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_ENUMERATOR = re.compile(r"^\s*(?:\d+|[a-zA-Z]|[IVX]+)[.)]\s+")


@lru_cache(maxsize=8192)
def key_of(text: str) -> str:
    """What is compared.

    >>> key_of("KL cối + đất ướt") == key_of("Khối lượng khuôn + đất ẩm"), key_of("Mould (cm³)") == key_of("mould_cm3")
    (True, True)
    """
    words = " ".join(re.findall(r"[^\W_]+", fold(unicodedata.normalize("NFKC", text).replace("%", " pct "))))
    for spelling, meant in _SYNONYMS:
        words = spelling.sub(meant, words)
    if "+" in text:
        words = re.sub("^(khoi luong|mass of|mass) ", "", words)
    return words.replace(" ", "")


def spellings(label: StrOrPromise) -> Iterator[str]:
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            text = str(label)
        yield text


class Found(NamedTuple, Generic[T]):
    meanings: list[T]
    number: int | None = None  # as in "Weighing 2"
    asides: tuple[str, ...] = ()  # what stood in brackets or after it: a unit or a symbol


class Vocabulary(Generic[T]):
    def __init__(self) -> None:
        self._meanings: dict[str, list[T]] = {}
        self._found: dict[str, Found[T] | None] = {}

    def learn(self, meaning: T, *names: StrOrPromise) -> None:
        for key in {key_of(text) for name in names for text in spellings(name)} - {""}:
            self._meanings.setdefault(key, []).append(meaning)

    def find(self, heading: str) -> Found[T] | None:
        if heading not in self._found:
            is_wordy = len(heading) <= _MAX_HEADING_LENGTH and any(map(str.isalpha, heading))
            self._found[heading] = next(self._readings(heading), None) if is_wordy else None
        return self._found[heading]

    def _readings(self, heading: str) -> Iterator[Found[T]]:
        """The most literal first."""
        heading = _ENUMERATOR.sub("", heading).rstrip(":* ")
        bracketed, bare = tuple(each.strip() for each in _BRACKETS.findall(heading)), _BRACKETS.sub(" ", heading)
        number = next((int(each) for each in bracketed if re.fullmatch("[0-9]{1,3}", each)), None)
        asides = tuple(each for each in bracketed if each and not each.isdecimal())
        if meanings := self._meanings.get(key_of(heading)):
            yield Found(meanings)
        for part in [bare, *re.split(r"\s/\s|\n", bare)]:  # one language of two
            yield from self._shortened(part.strip(), number, asides)

    def _shortened(self, text: str, number: int | None, asides: tuple[str, ...]) -> Iterator[Found[T]]:
        if meanings := self._meanings.get(key_of(text)):
            yield Found(meanings, number, asides)
        if number is None and (match := re.fullmatch(r"(.+?)[\s_,]*(?:lần )?([0-9]{1,3})", text, re.DOTALL)):
            yield from self._shortened(match[1], int(match[2]), asides)
        if (match := re.fullmatch(r"(.+?)[\s_,]+([^\s_,]+)", text, re.DOTALL)) and units.quantity_of(match[2]):
            yield from self._shortened(match[1], number, (*asides, match[2]))
