"""Limiting a download to a stretch of the works."""

import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import combinations
from typing import Any

from django import forms
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from apps.core import registry
from apps.core.chainage import parse_chainage
from apps.core.numbers import parse_decimal
from apps.core.places import AT, Place, parse_place, place_from, place_key
from apps.samples.models import Layer, Project
from apps.samples.models.placed import MAX_PLACE_LENGTH
from apps.sheets.models import SheetQuerySet
from apps.sheets.snapshot import road_position
from apps.web.forms import NumberField, read

MAX_CHAINAGE_M = 9_999_999

_POINTS_CHAINAGE = re.compile(r"points\.\d+\.chainage")
_SHEETS_AT_ONCE = 200


_key_of = lru_cache(maxsize=4096)(place_key)


def is_on_main_line(place: Place) -> bool:
    return not place.name or (place.from_m == place.to_m and AT in _key_of(place.name))


class Stretch:
    """A part of the works that was asked for. It holds what `PlacedQuerySet.within` would keep."""

    def __init__(self, place: Place, project: Project | None) -> None:
        self.place, self.project, self.key = place, project, place_key(place.name)
        # The points of a place at one chainage lie around it.
        self.ends = (None, None) if self.key and is_on_main_line(place) else (place.from_m, place.to_m)

    def holds(self, place: Place, position: str = "", at_m: Decimal | None = None) -> bool:
        """Whether something at `place` lies in the stretch.

        A sample has no named place, but its `position` may name one. A point's own chainage is `at_m`.
        """
        key = self._named_in(position) if position else _key_of(place.name)
        if key != self.key and (self.key or position or not is_on_main_line(place)):
            return False
        (low, high), (start, end) = self.ends, (place.from_m, place.to_m) if at_m is None else (at_m, at_m)
        if start is None or end is None:
            return self.ends == (None, None) or bool(place.name)
        if start == end or low == high:
            return (low is None or low <= end) and (high is None or start <= high)
        return (low is None or low < end) and (high is None or start < high)

    def among(self, sheets: SheetQuerySet) -> SheetQuerySet:
        """Keep the approved sheets of the layers and summaries that share its ground, and loose ones within it."""
        place = self.place
        layers = Layer.objects.filter(work_item__project=self.project).within(place.name, place.from_m, place.to_m)
        papers = self._papers.items()
        summaries = Q(sample__in=[sample for sample, parts in papers if any(map(self.holds, parts))]) | Q(
            sample__in=[sample for sample, parts in papers if not parts],
            sample__work_item__in=layers.values("work_item"),
        )
        alone: Any = sheets.filter(sample__layer=None, sample__is_nominal=False).values_list(
            "pk", "snapshot__sample", "snapshot__cells"
        )
        ids = [pk for pk, sample, cells in alone.iterator(_SHEETS_AT_ONCE) if self._holds_any(sample, cells)]
        return sheets.filter(Q(sample__layer__in=layers) | summaries | Q(pk__in=ids))

    @cached_property
    def _papers(self) -> dict[int, list[Place]]:
        found = (kind.compiled.places(self.project) for kind in registry.compiled() if kind.compiled)
        return {sample: parts for some in found for sample, parts in some.items()}

    def summaries_running_past(self) -> list[int]:
        """Return the samples of the summaries whose first part is not wholly in the stretch."""
        return [sample for sample, parts in self._papers.items() if not (parts and self._holds_whole(parts[0]))]

    def _holds_whole(self, place: Place) -> bool:
        if place.from_m is None:
            return self.ends == (None, None) and self.holds(place)
        return self.holds(place, at_m=place.from_m) and self.holds(place, at_m=place.to_m)

    def _holds_any(self, sample: Mapping[str, str], cells: Mapping[str, str]) -> bool:
        at_m, position = road_position(sample)
        points: list[Decimal | None] = [
            parse_chainage(text) for path, text in cells.items() if _POINTS_CHAINAGE.fullmatch(path)
        ]
        return any(self.holds(Place("", each, each), position) for each in points or [at_m])

    def _named_in(self, position: str) -> str:
        """Return the key of this place or of a ramp if `position` names one, and else the main line's."""
        words = position.split()
        runs = (" ".join(words[start:end]) for start, end in combinations(range(len(words) + 1), 2))
        return max((self._ramps | {self.key}).intersection(map(_key_of, runs)), key=len, default="")

    @cached_property
    def _ramps(self) -> set[str]:
        layers = Layer.objects.filter(work_item__project=self.project) if self.project else Layer.objects.all()
        return set(layers.filter(from_m__lt=F("to_m")).order_by().values_list("place_key", flat=True).distinct())


class ChainageField(NumberField):
    """A chainage, typed as Km 74+400 or in metres. 74.400 is refused, since it could be 74400."""

    widget = forms.TextInput({"placeholder": "Km 74+400", "autocomplete": "off"})

    def __init__(self, **options: Any) -> None:
        super().__init__(max_value=MAX_CHAINAGE_M, required=False, **options)

    def to_python(self, value: object) -> Any:
        return read(
            lambda text: (parse_decimal if re.fullmatch(r"\d+([.,]\d\d?)?", text) else parse_chainage)(text), value
        )


def stretch_from(place: str, from_m: Decimal | None, to_m: Decimal | None) -> Place | None:
    """Return the stretch that three fields give, or None if they are blank. `place` may hold the chainages itself."""
    if from_m is not None and to_m is not None and to_m < from_m:
        raise forms.ValidationError({"to_m": _("Give the lesser chainage first.")})
    try:
        named = read(parse_place, place)
        if named and named.from_m is not None and None not in (from_m, to_m):
            return read(lambda name: place_from(name, from_m, to_m), place)
    except forms.ValidationError as error:
        raise forms.ValidationError({"place": error}) from error
    if from_m is None and to_m is None:
        return Place("", Decimal(0)) if named == Place() else named  # the main line, by its name
    if named and named.from_m is not None:
        raise forms.ValidationError({"place": _("Give the chainages once: here, or in their own fields.")})
    return replace(named or Place(), from_m=from_m, to_m=to_m)


class StretchForm(forms.Form):
    place = forms.CharField(
        label=_("Ramp or structure"),
        max_length=MAX_PLACE_LENGTH,
        required=False,
        help_text=_("Without one, chainages are the main line's."),
    )
    from_m = ChainageField(label=_("From chainage"))
    to_m = ChainageField(label=_("To chainage"))

    place_chosen: Place | None = None

    def clean(self) -> None:
        given = self.cleaned_data
        try:
            self.place_chosen = stretch_from(given.get("place", ""), given.get("from_m"), given.get("to_m"))
        except forms.ValidationError as error:
            self.add_error(None, error)
