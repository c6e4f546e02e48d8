"""Finding samples, and whatever is about them, by their words and by the place that they cover."""

import re
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from django.db.models import Model, Q, QuerySet

from apps.core.place_query import NEAR_M, PlaceQuery, parse_query
from apps.samples.models import Layer, Sample
from apps.web.searching import having, matching

M = TypeVar("M", bound=Model)

# Higher apps add to this in `ready()`: functions that give the ids of further samples at the chainages of a search.
sample_sources: list[Callable[[PlaceQuery], QuerySet[Any, Any]]] = []

_LIKE_A_NAME = re.compile(r"[a-z ]+ [a-z]{1,3}[0-9].*")
_OTHER_SIDE = {"left": "phai|right", "right": "trai|left"}


def _naming_layer(model: type[Model], number: int | None, through: Iterable[str]) -> Q:
    if number is None:
        return Q()
    vi, en = (having(model, f"{word} {number}", through, is_whole=True) for word in ("lop", "layer"))
    return vi | en


def _samples_at(sought: PlaceQuery) -> QuerySet[Any, Any]:
    """Return the ids of the samples of the layers that cover the chainages, and of the others taken there."""
    ends: Any = sought.from_m, sought.to_m
    near_m = NEAR_M if sought.from_m == sought.to_m else 0
    samples = Sample.objects.order_by().values("pk")
    taken = samples.filter(chainage_m__range=(ends[0] - near_m, ends[1] + near_m), is_layers_own=False)
    taken = taken.filter(_naming_layer(Sample, sought.layer, [""]))
    if sought.side:
        taken = taken.exclude(search_text__regex=rf"(^|\W)({_OTHER_SIDE[sought.side]})(\W|$)")
    of_layers = samples.filter(layer__in=Layer.objects.covering(sought).values("pk"))
    return of_layers.union(taken, *(source(sought) for source in sample_sources))


def _with_words(rows: QuerySet[M], words: str, through: Iterable[str], to_sample: str) -> QuerySet[M]:
    """Keep the rows with these words. Those that name a layer's place, as "mo m1" does, must stand together."""
    if _LIKE_A_NAME.fullmatch(words):
        named = Layer.objects.filter(having(Layer, words, is_whole=True))
        if named.exists():
            samples = Sample.objects.filter(layer__in=named).values("pk")
            there = rows.model._default_manager.filter(**{f"{to_sample}__in": samples}).values("pk")
            return rows.filter(Q(pk__in=there) | having(rows.model, words, through, is_whole=True))
    return matching(rows, words, through)


def found_by(rows: QuerySet[M], query: str, through: Iterable[str], to_sample: str = "pk") -> QuerySet[M]:
    """Return the rows with the words of `query`, whose sample covers its chainages or whose text states them.

    Args:
        rows: The records to search.
        query: The search as it was typed.
        through: The paths to the records whose words count.
        to_sample: The path from a row to its samples.
    """
    sought, model = parse_query(query), rows.model
    rows, stated = _with_words(rows, sought.words, through, to_sample), _naming_layer(model, sought.layer, through)
    if sought.from_m is None:
        return rows.filter(stated)
    for number in sought.numbers:
        stated &= having(model, number, through, is_whole=True)
    if sought.digits:
        stated &= having(model, sought.digits, through)
    covered = Q(pk__in=model._default_manager.filter(**{f"{to_sample}__in": _samples_at(sought)}).values("pk"))
    return rows.filter(covered if sought.side and not sought.digits else covered | stated)
