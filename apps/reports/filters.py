from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter

from apps.accounts.filters import StationFilter
from apps.accounts.models import User
from apps.core import registry
from apps.reports.models import Report, Status
from apps.samples.filters import PlaceSearchFilter
from apps.samples.models import Project
from apps.web.filters import DayFilter, FilterSet, IdFilter, RecordFilter, SortFilter

REPORT_SEARCH = ("", "project", "client")


def _of_layer(reports: QuerySet[Report], _name: str, pk: int) -> QuerySet[Report]:
    return reports.filter(pk__in=Report.sheets.through.objects.filter(sheet__sample__layer=pk).values("report"))


class ReportFilter(FilterSet):
    q = PlaceSearchFilter(*REPORT_SEARCH, to_sample="sheets__sample")
    kind = ChoiceFilter("kind_slug", label=_("Test"), choices=registry.choices, empty_label=_("All"))
    status = ChoiceFilter(label=_("Status"), choices=Status.choices, empty_label=_("All"))
    project = RecordFilter(Project, label=_("Project"))
    issued_from = DayFilter("issued_at", "date__gte", label=_("Issued from"))
    issued_to = DayFilter("issued_at", "date__lte", label=_("Issued to"))
    sheet = IdFilter("sheets")
    client = IdFilter("project__client")
    layer = IdFilter(method=_of_layer)
    station = StationFilter()
    sort = SortFilter(
        number="number", kind="kind_slug", project="project__search_text", issued="issued_at", status="status"
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if isinstance(user := getattr(self.request, "user", None), User):
            self.filters["project"].queryset = user.visible_projects()
