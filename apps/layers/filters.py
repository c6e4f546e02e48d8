from collections.abc import Iterable
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import CharFilter, ChoiceFilter

from apps.accounts.filters import StationFilter
from apps.accounts.models import User
from apps.core.place_query import parse_query
from apps.core.places import Place, place_key
from apps.samples.filters import PlaceSearchFilter
from apps.samples.models import LayerState, Project
from apps.samples.models.layer import LayerQuerySet
from apps.samples.placing import PlaceField
from apps.web.filters import FilterSet, IdFilter, RecordFilter, SortFilter
from apps.web.searching import matching


def at_or_named(layers: LayerQuerySet, query: str, through: Iterable[str] = ("",)) -> QuerySet[Any]:
    """Keep the layers that cover the place in `query`, and have its other words or the name that they spell."""
    sought = parse_query(query)
    there = layers.covering(sought)
    found = matching(there, sought.words, through)
    if place_key(sought.words):
        found |= there.at(sought.words)
    return found | matching(layers, query, through) if sought.digits else found


class LayerSearchFilter(PlaceSearchFilter):
    def filter(self, rows: Any, value: str) -> QuerySet[Any]:
        return at_or_named(rows, value or "", self.through)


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
    q = LayerSearchFilter("", "work_item", "work_item__project")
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

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if isinstance(user := getattr(self.request, "user", None), User):
            self.filters["project"].queryset = user.visible_projects()
