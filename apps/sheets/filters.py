from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_filters import ChoiceFilter, ModelChoiceFilter

from apps.accounts.filters import StationFilter
from apps.accounts.models import User
from apps.accounts.roles import Role
from apps.core import registry
from apps.equipment.models import Calibration
from apps.samples.filters import SAMPLE_SEARCH, PlaceSearchFilter
from apps.samples.models import Project
from apps.sheets.models import OPEN, Sheet, SheetQuerySet, Status
from apps.web.filters import DayFilter, FilterSet, IdFilter, RecordFilter, SortFilter

DUE_SOON_DAYS = 3
TESTER = pgettext_lazy("in lists", "Tested by")


def bench_staff() -> QuerySet[User]:
    return User.objects.filter(is_active=True).exclude(roles__0__in=[Role.READ_ONLY, Role.CLIENT])


def by_status(rows: QuerySet[Any], _name: str, status: str) -> QuerySet[Any]:
    if status in ("overdue", "due"):  # the client does not wait for a repeat
        rows = rows.exclude(repeat_of__isnull=False)
    if status == "overdue":
        return rows.filter(status__in=OPEN, sample__due_on__lt=timezone.localdate())
    if status == "due":
        today = timezone.localdate()
        return rows.filter(status__in=OPEN, sample__due_on__range=(today, today + timedelta(days=DUE_SOON_DAYS)))
    if status == "flagged":
        return rows.filter(pk__in=Sheet.objects.flagged().values("pk"))
    if status == "left-behind":
        return rows.filter(pk__in=Sheet.objects.left_behind().values("pk"))
    if status == "to-review":
        return rows.filter(pk__in=Sheet.objects.to_review().values("pk"))
    return rows.filter(status__in=OPEN if status == "open" else [status])


def _by_project(sheets: SheetQuerySet, _name: str, project: Project) -> SheetQuerySet:
    return sheets.of_project(project)


def _by_failed_check(rows: QuerySet[Any], _name: str, pk: int) -> QuerySet[Any]:
    check = Calibration.objects.filter(pk=pk).first()
    return rows.filter(pk__in=Sheet.objects.put_in_doubt_by(check).values("pk")) if check else rows.none()


class SheetFilter(FilterSet):
    q = PlaceSearchFilter(
        *(f"sample__{path}".removesuffix("__") for path in SAMPLE_SEARCH), "calibrates", to_sample="sample"
    )
    kind = ChoiceFilter("kind_slug", label=_("Test"), choices=registry.choices, empty_label=_("All"))
    status = ChoiceFilter(
        label=_("Status"),
        choices=[
            ("open", _("Not yet approved")),
            ("overdue", _("Overdue")),
            ("due", _("Due within three days")),
            ("flagged", _("Source changed")),
            ("to-review", _("Calculated otherwise now")),
            ("left-behind", _("Left by someone who no longer tests")),
            *Status.choices,
        ],
        empty_label=_("All"),
        method=by_status,
    )
    project = RecordFilter(Project, "sample__project", label=_("Project"), method=_by_project)
    tester = ModelChoiceFilter(
        "contributors", label=TESTER, queryset=User.objects.exclude(roles__0=Role.CLIENT), empty_label=_("All")
    )
    assignee = ModelChoiceFilter(label=_("Assigned to"), queryset=bench_staff(), empty_label=_("All"))
    tested_from = DayFilter("tested_on", "gte", label=_("Tested from"))
    tested_to = DayFilter("tested_on", "lte", label=_("Tested to"))
    sample = IdFilter()
    equipment = IdFilter("instruments")
    calibrates = IdFilter()
    source = IdFilter("sources")
    failed_check = IdFilter(method=_by_failed_check)
    station = StationFilter()
    sort = SortFilter(
        sample="sample_id",
        kind="kind_slug",
        status="status",
        project="sample__project__search_text",
        due="sample__due_on",
    )
