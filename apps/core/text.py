"""How typed text is stored and searched."""

import re
import unicodedata
from functools import lru_cache

# Controls other than tab and line ends, and halves of surrogate pairs: no database takes them all.
UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff]")
# What draws nothing, though Unicode counts it as neither a space nor a format character: fillers and selectors.
_FILLERS = re.compile(
    r"[\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180f\u2800\u3164\ufe00-\ufe0f\uffa0\U000e0100-\U000e01ef]"
)
# Superscripts outside a tag, but for the lone ² or ³ of a unit.
_POWER = re.compile("(?:(?<=10)|(?![²³](?![⁰¹²³⁴-⁹])))[⁻⁺]?[⁰¹²³⁴-⁹]+(?![^<]*>)")


def tidy(text: str) -> str:
    """Return text as it is stored: trimmed, in NFC, with unstorable characters made visible.

    Text in which nothing can be seen is blank.
    """
    if text.isascii() and text.isprintable():
        return text.strip()
    if all(map(_is_invisible, text)):
        return ""
    return unicodedata.normalize("NFC", UNSTORABLE.sub("\ufffd", text.replace("\r\n", "\n"))).strip()


def _is_invisible(character: str) -> bool:
    return character.isspace() or unicodedata.category(character) == "Cf" or bool(_FILLERS.match(character))


def fold(text: str) -> str:
    """Return text as it is searched: without case or diacritics.

    >>> fold("Đường  Láng")
    'duong lang'
    """
    return " ".join(filter(None, map(_folded_word, tidy(text).split())))


@lru_cache(maxsize=4096)
def _folded_word(word: str) -> str:
    letters = unicodedata.normalize("NFD", word.casefold().replace("đ", "d"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def with_powers(markup: str, raised: str) -> str:
    """Put each power in `markup` into the format `raised`, as ordinary digits. Few fonts have every superscript.

    >>> with_powers('<p title="10⁻⁵">1,2×10⁻⁵ cm³, 10³</p>', "<sup>{}</sup>")
    '<p title="10⁻⁵">1,2×10<sup>−5</sup> cm³, 10<sup>3</sup></p>'
    """
    return _POWER.sub(lambda power: raised.format(unicodedata.normalize("NFKC", power[0])), markup)
