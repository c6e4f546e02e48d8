import re
import unicodedata

import polib
import pytest

from tests.servers import ROOT

_, _, *TERMS = (
    [cell.strip().lower() for cell in line.split("|")[2:4]]
    for line in (ROOT / "docs/glossary.md").read_text(encoding="utf-8").splitlines()
    if line.startswith("|")
)
TEXTS = [
    text.lower()
    for entry in polib.pofile(ROOT / "labsite/locale/vi/LC_MESSAGES/django.po")
    for text in (entry.msgstr, *entry.msgstr_plural.values())
]


def holding(pattern, texts=TEXTS):
    return [text for text in texts if re.search(rf"\b(?:{pattern})\b", text)]


@pytest.mark.parametrize("word", [word for _term, avoided in TERMS for word in avoided.split(", ") if word])
def test_the_catalogue_holds_no_avoided_word(word):
    allowed = "|".join(term for term, _avoided in TERMS if word in term) or "$"
    assert holding(re.escape(word), [re.sub(allowed, "", text) for text in TEXTS]) == []


def test_the_catalogue_uses_every_term():
    assert [term for term, _avoided in TERMS if not holding(re.escape(term))] == []


def test_the_catalogue_has_one_spelling():
    assert holding(r"\w*(?:o[àáảãạèéẻẽẹ]|(?<!q)u[ỳýỷỹỵ])|kĩ|lí|tỉ|kí|kì|qui") == []
    assert [text for text in TEXTS if not unicodedata.is_normalized("NFC", text)] == []
