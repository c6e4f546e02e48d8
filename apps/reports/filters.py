from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter

from apps.core import registry
from apps.reports.models import Status
from apps.samples.models import Project
from apps.web.filters import DayFilter, FilterSet, IdFilter, RecordFilter, SearchFilter, SortFilter

REPORT_SEARCH = ("", "project", "project__client")


class ReportFilter(FilterSet):
    q = SearchFilter(*REPORT_SEARCH)
    kind = ChoiceFilter(label=_("Test"), choices=registry.choices, empty_label=_("All"))
    status = ChoiceFilter(label=_("Status"), choices=Status.choices, empty_label=_("All"))
    project = RecordFilter(Project, label=_("Project"))
    issued_from = DayFilter("issued_at", "date__gte", label=_("Issued from"))
    issued_to = DayFilter("issued_at", "date__lte", label=_("Issued to"))
    sheet = IdFilter("sheets")
    sort = SortFilter(number="number", kind="kind", project="project__search_text", issued="issued_at", status="status")
