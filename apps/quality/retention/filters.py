from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import CharFilter, ChoiceFilter

from apps.accounts.filters import StationFilter
from apps.quality.retention import store
from apps.quality.retention.models import MAX_PLACE_LENGTH
from apps.samples.filters import SAMPLE_SEARCH, PlaceSearchFilter
from apps.samples.models import Project
from apps.web.filters import DayFilter, FilterSet, IdFilter, RecordFilter, SortFilter
from apps.web.forms import SuggestingInput


def _in_state(samples: QuerySet[Any], _name: str, state: str) -> QuerySet[Any]:
    return store.in_state(samples, state)


class KeptFilter(FilterSet):
    q = PlaceSearchFilter(*SAMPLE_SEARCH)
    state = ChoiceFilter(label=_("Status"), choices=store.State.choices, empty_label=_("All"), method=_in_state)
    place = CharFilter(
        "keeping__place", label=_("Place in store"), max_length=MAX_PLACE_LENGTH, widget=SuggestingInput(store.places)
    )
    project = RecordFilter(Project, label=_("Project"))
    received_from = DayFilter("received_on", "gte", label=_("Received from"))
    received_to = DayFilter("received_on", "lte", label=_("Received to"))
    disposal = IdFilter("keeping__disposal")
    station = StationFilter()
    sort = SortFilter(number="id", received="received_on")
