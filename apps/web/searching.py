"""Finding records by their words, with or without diacritics."""

import re
from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import Any, TypeVar

from django.db.models import Model, Q, QuerySet

from apps.core.text import fold
from apps.web.search_index import ids_with

MAX_SEARCH_WORDS = 100  # as many as the longest search can hold
FEW = 200

M = TypeVar("M", bound=Model)


def _having(model: Any, relation: str, word: str, is_whole: bool) -> Q:
    """Return the filter for `word`. A rare one is looked up in an index; for a common one, a scan soon fills a page."""
    for name in filter(None, relation.split("__")):
        model = model._meta.get_field(name).related_model
    whole = {"search_text__regex": rf"(^|[^0-9]){re.escape(word)}([^0-9]|$)"} if is_whole else {}
    if len(word) >= 3 and len(ids := ids_with(model, word, FEW + 1)) <= FEW:
        found = model._default_manager.filter(pk__in=ids, **whole).values("pk") if whole else ids
        return Q(**{f"{relation or 'pk'}__in": found})
    lookups = {"search_text__contains": word} | whole
    return Q(**{f"{relation}__{lookup}".removeprefix("__"): value for lookup, value in lookups.items()})


def having(model: type[Model], word: str, through: Iterable[str] = ("",), *, is_whole: bool = False) -> Q:
    """Match the rows with `word` in the search text of a record reached `through` them.

    With `is_whole`, no digit may touch it, so that "lop 2" is not found in "lop 20".
    """
    return reduce(or_, (_having(model, relation, word, is_whole) for relation in through))


def matching(rows: QuerySet[M], query: str, through: Iterable[str] = ("",)) -> QuerySet[M]:
    """Return the rows with every word of `query` in the search text of a record reached `through` them."""
    for word in dict.fromkeys(fold(query).split()[:MAX_SEARCH_WORDS]):
        rows = rows.filter(having(rows.model, word, through))
    return rows
