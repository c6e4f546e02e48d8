from typing import Any

from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter

from apps.accounts.filters import StationFilter
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.requests.models import LabRequest, RequestQuerySet
from apps.requests.states import State
from apps.samples.models import Project
from apps.web.filters import DayFilter, FilterSet, IdFilter, RecordFilter, SearchFilter, SortFilter

REQUEST_SEARCH = ("", "project")


def _in_state(rows: RequestQuerySet, _name: str, state: str) -> RequestQuerySet:
    return rows.overdue() if state == "overdue" else rows.in_state(state)


def _through_sheets(rows: RequestQuerySet, path: str, pk: int) -> RequestQuerySet:
    return rows.filter(pk__in=LabRequest.objects.filter(**{path: pk}).values("pk"))


class ClientRequestFilter(FilterSet):
    q = SearchFilter(*REQUEST_SEARCH)
    state = ChoiceFilter(
        label=_("Status"), choices=[*State.choices, ("overdue", _("Overdue"))], empty_label=_("All"), method=_in_state
    )
    project = RecordFilter(Project, label=_("Project"))
    scheduled_on = DayFilter(label=_("Day scheduled"))
    work_item = IdFilter()
    sort = SortFilter(number="pk")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if isinstance(user := getattr(self.request, "user", None), User):
            self.filters["project"].queryset = user.visible_projects()


class RequestFilter(ClientRequestFilter):
    station = StationFilter()
    technician = IdFilter()
    layer = IdFilter("sheets__sample__layer", method=_through_sheets)
    sample = IdFilter("sheets__sample", method=_through_sheets)


def filters_for(user: User) -> type[ClientRequestFilter]:
    return RequestFilter if user.can(Permission.VIEW) else ClientRequestFilter
