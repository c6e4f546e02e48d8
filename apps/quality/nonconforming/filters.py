"""Finding records: in their list, by the search box, and behind the bell."""

from collections.abc import Iterator

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.overview.notices import Source
from apps.quality.nonconforming import affected
from apps.quality.nonconforming.models import Nonconformity, Origin, State
from apps.reports.models import Report
from apps.web.filters import DayFilter, FilterSet, IdFilter, SearchFilter, SortFilter
from apps.web.searching import matching


def needing_attention() -> QuerySet[Nonconformity]:
    return Nonconformity.objects.filter(raised_at__isnull=False)


def _in_state(rows: QuerySet[Nonconformity], _name: str, state: str) -> QuerySet[Nonconformity]:
    return rows & needing_attention() if state == "attention" else rows.filter(status=state)


def _affecting(rows: QuerySet[Nonconformity], _name: str, pk: int) -> QuerySet[Nonconformity]:
    report = Report.objects.filter(pk=pk).first()
    return rows.filter(pk__in=[each.pk for each in affected.records_of(report, rows)] if report else [])


class NonconformityFilter(FilterSet):
    q = SearchFilter()
    status = ChoiceFilter(
        label=_("Status"),
        choices=[*State.choices, ("attention", _("Needs a supervisor"))],
        empty_label=_("All"),
        method=_in_state,
    )
    origin = ChoiceFilter(label=_("Opened for"), choices=Origin.choices, empty_label=_("All"))
    found_from = DayFilter("found_on", "gte", label=_("Found from"))
    found_to = DayFilter("found_on", "lte", label=_("Found up to"))
    calibration = IdFilter()
    report = IdFilter(method=_affecting)
    sort = SortFilter(number="pk", found="found_on")


def found_by(query: str) -> QuerySet[Nonconformity]:
    return matching(Nonconformity.objects.all(), query)


def notices_for(user: User) -> Iterator[Source]:
    if user.can(Permission.APPROVE):
        yield "nonconforming", str(_("Non-conforming work")), needing_attention(), "raised_at"
