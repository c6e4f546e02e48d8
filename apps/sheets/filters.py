from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter, ModelChoiceFilter

from apps.core import registry
from apps.samples.filters import SAMPLE_SEARCH
from apps.samples.models import Project
from apps.sheets.models import OPEN, Status
from apps.web.filters import FilterSet, IdFilter, SearchFilter, SortFilter


def _by_status(rows: QuerySet[Any], _name: str, status: str) -> QuerySet[Any]:
    if status == "overdue":
        return rows.filter(status__in=OPEN, sample__due_on__lt=timezone.localdate())
    return rows.filter(status__in=OPEN if status == "open" else [status])


class SheetFilter(FilterSet):
    q = SearchFilter(*(f"sample__{path}".removesuffix("__") for path in SAMPLE_SEARCH))
    kind = ChoiceFilter(label=_("Test"), choices=registry.choices, empty_label=_("All"))
    status = ChoiceFilter(
        label=_("Status"),
        choices=[("open", _("Not yet approved")), ("overdue", _("Overdue")), *Status.choices],
        empty_label=_("All"),
        method=_by_status,
    )
    project = ModelChoiceFilter(
        "sample__project", label=_("Project"), queryset=Project.objects.all(), empty_label=_("All")
    )
    sample = IdFilter()
    sort = SortFilter(
        sample="sample_id",
        kind="kind",
        status="status",
        project="sample__project__search_text",
        due="sample__due_on",
    )
