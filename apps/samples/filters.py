from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter

from apps.samples.finding import found_by
from apps.samples.models import Client
from apps.web.filters import FilterSet, IdFilter, RecordFilter, SearchFilter, SortFilter

# The records whose words find a sample, as paths from it.
SAMPLE_SEARCH = ("", "work_item", "project", "project__client")
PROJECT_SEARCH = ("", "client")


class PlaceSearchFilter(SearchFilter):
    """A search of samples, or of records about them, that also knows chainages and the numbers of layers."""

    def __init__(self, *through: str, to_sample: str = "pk") -> None:
        super().__init__(*through)
        self.to_sample = to_sample
        self.extra["widget"].attrs["placeholder"] = _("Number, name, Km 76+100…")

    def filter(self, rows: QuerySet[Any], value: str) -> QuerySet[Any]:
        return found_by(rows, value or "", self.through, self.to_sample)


class ClientFilter(FilterSet):
    q = SearchFilter()
    sort = SortFilter(name="search_text", contact="contact")


class ProjectFilter(FilterSet):
    q = SearchFilter(*PROJECT_SEARCH)
    client = RecordFilter(Client, label=_("Client"))
    state = ChoiceFilter(
        label=_("Status"),
        choices=[("open", _("Open")), ("closed", _("Closed"))],
        empty_label=_("All"),
        method=lambda rows, _name, state: rows.filter(is_open=state == "open"),
    )
    sort = SortFilter(name="search_text", code="code", client="client__search_text")


class WorkItemFilter(FilterSet):
    q = SearchFilter()
    project = IdFilter()
