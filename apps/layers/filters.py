from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter

from apps.accounts.filters import StationFilter
from apps.samples.models import LayerState, Project
from apps.web.filters import FilterSet, IdFilter, RecordFilter, SortFilter


class LayerFilter(FilterSet):
    project = RecordFilter(Project, "work_item__project", label=_("Project"))
    work_item = IdFilter()
    state = ChoiceFilter(label=_("Status"), choices=LayerState.choices, empty_label=_("All"))
    number = IdFilter()
    station = StationFilter()
    sort = SortFilter(number="number", chainage="from_m")
