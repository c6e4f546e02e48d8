from django.utils.translation import gettext_lazy as _

from apps.accounts.filters import StationFilter
from apps.samples.models import Project
from apps.web.filters import FilterSet, IdFilter, RecordFilter, SearchFilter, SortFilter


class StretchFilter(FilterSet):
    q = SearchFilter("", "work_item")
    project = RecordFilter(Project, "work_item__project", label=_("Project"))
    work_item = IdFilter()
    station = StationFilter("sample__station")
    sort = SortFilter(chainage="from_m")
