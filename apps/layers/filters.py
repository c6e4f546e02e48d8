from contextlib import suppress
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import CharFilter, ChoiceFilter

from apps.accounts.filters import StationFilter
from apps.core.messages import UnreadableError
from apps.core.places import Place, parse_place
from apps.samples.models import LayerState, Project
from apps.samples.models.layer import LayerQuerySet
from apps.samples.placing import PlaceField
from apps.web.filters import MAX_QUERY_LENGTH, FilterSet, IdFilter, RecordFilter, SortFilter
from apps.web.searching import matching


def at_or_named(layers: LayerQuerySet, query: str) -> QuerySet[Any]:
    """Keep the layers at the place in `query`. Unless it has chainages, some words of the place's name are enough."""
    with suppress(UnreadableError):
        if (place := parse_place(query)).from_m is not None:
            return layers.sought_at(place)
        return layers.at(place.name) | matching(layers, query)
    return matching(layers, query)


class StateFilter(ChoiceFilter):
    def filter(self, qs: LayerQuerySet, value: str) -> LayerQuerySet:
        found: LayerQuerySet = qs.failing() if value == "failing" else super().filter(qs, value)
        return found


class PlaceFilter(CharFilter):
    """A filter by one place in any of its spellings, and by its chainages if they are given."""

    field_class = PlaceField

    def filter(self, rows: Any, value: Place | None) -> Any:
        return rows.within(value.name, value.from_m, value.to_m) if value else rows


class ByPlaceSortFilter(SortFilter):
    """An order in which each place's chainages stay together."""

    def filter(self, rows: QuerySet[Any], value: list[str]) -> QuerySet[Any]:
        rows = super().filter(rows, value)
        return rows.order_by("place_key", *rows.query.order_by) if value in (["chainage"], ["-chainage"]) else rows


class LayerFilter(FilterSet):
    q = CharFilter(
        label=_("Chainages or place"),
        max_length=MAX_QUERY_LENGTH,
        widget=forms.SearchInput({"autocomplete": "off"}),
        method=lambda rows, _name, query: at_or_named(rows, query),
    )
    project = RecordFilter(Project, "work_item__project", label=_("Project"))
    work_item = IdFilter()
    place = PlaceFilter(widget=forms.HiddenInput)
    state = StateFilter(
        label=_("Status"),
        choices=[*LayerState.choices, ("failing", _("Failed, plainly or conditionally"))],
        empty_label=_("All"),
    )
    number = IdFilter()
    station = StationFilter()
    sort = ByPlaceSortFilter(number="number", chainage="from_m")
