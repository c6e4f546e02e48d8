from django.utils.translation import gettext_lazy as _

from apps.accounts.filters import StationFilter
from apps.samples.filters import PlaceSearchFilter
from apps.samples.models import Project
from apps.web.filters import FilterSet, IdFilter, RecordFilter, SortFilter


class StretchFilter(FilterSet):
    q = PlaceSearchFilter("", "work_item", "sample", to_sample="sample")
    project = RecordFilter(Project, "work_item__project", label=_("Project"))
    work_item = IdFilter()
    station = StationFilter("sample__station")
    sort = SortFilter(chainage="from_m")
