"""Telling the category of an item in a list of equipment."""

import re
from collections.abc import Mapping
from functools import cache

from django.utils.translation import gettext as _

from apps.core.messages import phrase
from apps.core.text import fold
from apps.equipment.categories import Category
from apps.equipment.models import Equipment, RegisterKey, key_of, register_key
from apps.exchange.imports.plan import Defaults
from apps.exchange.imports.reading.questions import Question
from apps.exchange.imports.reading.record import Record
from apps.tables.meaning.names import spellings

_ALONE = r"(?:$|[ ,:(-]+(?:số |no\.? ?)?(?:[a-z]{0,4}[ -]?\d|[a-z]\)?$))"  # or as in "Cân 30 kg" and "Cân A"
_OTHER_NAMES = {
    Category.BALANCE: ("Cân điện tử", "Cân kỹ thuật", "Cân phân tích", "Cân đồng hồ", "Cân bàn", "Electronic balance"),
    Category.OVEN: ("Lò sấy", "Drying oven"),
    Category.MOULD: ("Khuôn đầm", "Khuôn Proctor", "Cối Proctor", "Khuôn CBR", "Cối CBR", "CBR mould", "Proctor mould"),
    Category.RAMMER: ("Chày Proctor",),
    Category.SAND_CONE: ("Bộ phễu rót cát",),
    Category.LOAD_CELL: ("Loadcell",),
    Category.SIEVES: ("Bộ rây",),
    Category.TIN: ("Hộp nhôm",),
}
# What a column of categories may hold. The last are too loose to tell an item by its name.
CATEGORY_WORDS = {name: category for category, names in _OTHER_NAMES.items() for name in names} | {
    "Scale": Category.BALANCE,
    "Khuôn": Category.MOULD,
    "Hộp": Category.TIN,
    "Máy đo ẩm": Category.PSYCHROMETER,
    "Máy quét đo ẩm": Category.SCANNER,
}


@cache
def _names() -> list[tuple[str, Category]]:
    """Return the register's names for its categories in each language, and the other names, the longest first."""
    named = [
        (name.lower(), category)
        for category in Category
        if category != Category.OTHER
        for name in (*spellings(category.label), *_OTHER_NAMES.get(category, ()))
    ]
    return sorted(named, key=lambda each: -len(each[0]))


def named_by(name: str) -> Category | None:
    """Return the category whose name an item's name begins with.

    Diacritics count where they are typed, as "Cần Benkelman" is no balance. A name of one word must stand alone or
    before a figure or a letter, as "Cân bằng" and "Oven thermometer" are other things.
    """
    text = name.lower().replace("tỉ", "tỷ").replace("kĩ", "kỹ")
    for start, category in _names():
        end = r"\b" if " " in start or category == Category.LVDT else _ALONE
        if re.match(re.escape(fold(start) if text.isascii() and " " in start else start) + end, text):
            return category
    return None


def category_of(
    record: Record, register: Mapping[RegisterKey, Equipment], station_id: int | None, defaults: Defaults
) -> str:
    """Return the category from the row or the register. Failing those, ask, with what the item's name suggests."""
    given = record.values
    if "category" in given and "category" not in record.supplied:
        return str(given["category"])
    named, key = named_by(given.get("name", "")), key_of(given.get("code", ""))
    if held := register.get(register_key(key, named == Category.TIN, station_id)):
        category = held.category
    elif record.is_valid and key:
        item = " ".join(given[name] for name in ("code", "name") if name in given)[:100]
        place = next(name for name in ("category", "name", "code") if name in record.places)
        remark = record.remark(phrase("Choose the category of %(item)s.", item=item), place)
        question = Question(f"category:{key}", remark, dict(Category.choices), named or given.get("category", ""))
        category = record.page.ask(question)
        record.is_valid = bool(category)
        if not question.answer_in(record.page.choices.answers):
            if not named:
                return category
            defaults.add(_("category, from the name"), named.label)
    else:
        return str(given.get("category", ""))
    given["category"] = category
    record.supplied.discard("category")
    return category
