"""Matching sources of material by their names, which are typed freely."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from django.db.models import QuerySet

from apps.core.places import place_key
from apps.core.text import fold


@lru_cache(maxsize=4096)
def source_key(name: str) -> str:
    """Return the form in which the names of sources are compared. As with places, it is blind to spelling.

    >>> source_key("Mỏ Cũ."), source_key("mo  cu"), source_key("Mỏ số 01-2"), source_key("Mỏ số 12")
    ('mocu', 'mocu', 'moso1.2', 'moso12')
    """
    return place_key(name) or fold(name)


def of_source(rows: QuerySet[Any], column: str, name: str) -> QuerySet[Any]:
    """Keep the rows whose `column` is any spelling of the source `name`."""
    spellings = rows.order_by().values_list(column, flat=True).distinct()
    return rows.filter(**{f"{column}__in": [each for each in spellings if source_key(each or "") == source_key(name)]})


def usual_spelling(counts: Mapping[str, int]) -> str:
    """Return the spelling that is used most. Among equals, diacritics win, and then brevity.

    >>> usual_spelling({"Mỏ  cu": 1, "Mỏ Cũ.": 1, "Mỏ Cũ": 1}), usual_spelling({"mo cu": 2, "Mỏ Cũ": 1})
    ('Mỏ Cũ', 'mo cu')
    """
    return min(counts, key=lambda name: (-counts[name], -sum(not each.isascii() for each in name), len(name), name))
