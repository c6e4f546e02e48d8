from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter

from apps.accounts.filters import StationFilter
from apps.accounts.models import User
from apps.samples.filters import SAMPLE_SEARCH, PlaceSearchFilter
from apps.samples.models import Project
from apps.web.filters import DayFilter, FilterSet, IdFilter, RecordFilter, SearchFilter, SortFilter


class OriginFilter(ChoiceFilter):
    """Tells the samples received from those that stand for layers. The page starts on the first, the API on all."""

    yields_to = SearchFilter

    def __init__(self) -> None:
        choices = [("received", _("Samples received")), ("layers", _("Layers tested in place"))]
        super().__init__(label=_("Sort of sample"), choices=choices, empty_label=_("All"))

    def filter(self, rows: QuerySet[Any], value: str) -> QuerySet[Any]:
        return rows.filter(is_layers_own=value == "layers") if value else rows

    def start_for(self, user: User) -> str:
        return "received"


class SampleFilter(FilterSet):
    q = PlaceSearchFilter(*SAMPLE_SEARCH)
    origin = OriginFilter()
    project = RecordFilter(Project, label=_("Project"))
    received_from = DayFilter("received_on", "gte", label=_("Received from"))
    received_to = DayFilter("received_on", "lte", label=_("Received to"))
    work_item = IdFilter()
    station = StationFilter()
    sort = SortFilter(
        number="id",
        material="material",
        place="chainage_m",
        project="project__search_text",
        received="received_on",
        due="due_on",
    )


class FilterWithoutLayers(SampleFilter):
    """The page's filters in a laboratory that tests no layers."""

    origin = None  # type: ignore[assignment]
