from django.utils.translation import gettext_lazy as _

from apps.accounts.filters import StationFilter
from apps.samples.filters import SAMPLE_SEARCH
from apps.samples.models import Project
from apps.web.filters import DayFilter, FilterSet, IdFilter, RecordFilter, SearchFilter, SortFilter


class SampleFilter(FilterSet):
    q = SearchFilter(*SAMPLE_SEARCH)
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
