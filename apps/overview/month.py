"""The head's figures for a month. A test belongs to the month of its first report."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from statistics import median
from typing import Any, NamedTuple

from django.db.models import Q
from django.utils import timezone

from apps.accounts.models import MAIN_OFFICE, Station
from apps.accounts.scope import Scope
from apps.core import registry
from apps.exchange.billing import unbilled
from apps.reports.models import Report
from apps.sheets.filters import by_status
from apps.sheets.models import Sheet

FIRST_MONTH = date(2000, 1, 1)


class Done(NamedTuple):
    """A test that was reported."""

    sheet: int
    kind: str
    station: int | None
    reported_on: date
    received_on: date | None  # none for a test on the works, where nothing is received
    due_on: date | None

    @property
    def days(self) -> int | None:
        return (self.reported_on - self.received_on).days if self.received_on else None

    @property
    def is_late(self) -> bool:
        return self.due_on is not None and self.reported_on > self.due_on


@dataclass(frozen=True)
class Figures:
    tests: Sequence[Done]

    @property
    def done(self) -> int:
        return len(self.tests)

    @property
    def timed(self) -> list[Done]:
        """The tests that have a date of receipt, slowest first."""
        return sorted((each for each in self.tests if each.received_on), key=lambda each: each.days or 0, reverse=True)

    @property
    def median_days(self) -> float | None:
        return median(days) if (days := [each.days for each in self.tests if each.days is not None]) else None

    @property
    def late(self) -> list[Done]:
        return [each for each in self.tests if each.is_late]

    def by_station(self) -> list[tuple[str, str, "Figures"]]:
        """Return each station that reported anything, with its scope's key and its name."""
        stations: list[tuple[int | None, str]] = [(None, str(MAIN_OFFICE)), *Station.objects.values_list("pk", "name")]
        own = [(pk, name, [each for each in self.tests if each.station == pk]) for pk, name in stations]
        return [(str(pk or "main"), name, Figures(tests)) for pk, name, tests in own if tests and len(stations) > 1]

    def by_kind(self) -> list[tuple[str, str, "Figures"]]:
        """Return each kind of test that was reported, with its slug and its title, commonest first."""
        found = [(kind.slug, str(kind.title), self.of_kind(kind.slug)) for kind in registry.kinds()]
        return sorted((each for each in found if each[2].done), key=lambda each: -each[2].done)

    def of_kind(self, slug: str) -> "Figures":
        return Figures([each for each in self.tests if each.kind == slug])


def this_month() -> date:
    return timezone.localdate().replace(day=1)


def before(month: date) -> date:
    return (month - timedelta(days=1)).replace(day=1)


def after(month: date) -> date:
    return (month + timedelta(days=31)).replace(day=1)


def figures_of(month: date, scope: Scope) -> Figures:
    """Return the tests that were first approved in the month that starts on `month`, latest first."""
    start, end = (timezone.make_aware(datetime.combine(day, time())) for day in (month, after(month)))
    # The reports' index finds them. An approval issues its report a moment later, which may be past midnight.
    issued = Report.sheets.through.objects.filter(report__issued_at__range=(start, end + timedelta(hours=1)))
    summaries = [kind.slug for kind in registry.kinds() if kind.calculator.is_summary]
    sheets = Sheet.objects.filter(pk__in=issued.values("sheet")).first_approvals()
    sheets = sheets.exclude(Q(approved_at__lt=start) | Q(approved_at__gte=end) | Q(kind_slug__in=summaries))
    rows: Any = sheets.order_by("-approved_at").values_list(
        "pk", "kind_slug", "station", "approved_at", "sample__received_on", "sample__due_on"
    )
    on_the_works = {kind.slug for kind in registry.kinds() if kind.has_points}
    return Figures(
        [
            Done(pk, kind, station, timezone.localdate(at), None if kind in on_the_works else received_on, due_on)
            for pk, kind, station, at, received_on, due_on in scope.narrow(rows)
        ]
    )


def count_overdue(scope: Scope) -> int:
    return by_status(scope.narrow(Sheet.objects.all()), "", "overdue").count()


def count_unbilled(scope: Scope) -> int | None:
    """Return how many tests of any month are not yet billed, or None if the laboratory does not bill with LabDat."""
    return scope.narrow(unbilled.sheets()).count() if unbilled.is_kept() else None
