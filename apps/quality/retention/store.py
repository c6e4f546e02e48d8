"""Which samples are in store, and until when. The date is worked out on reading, so a later report moves it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.db import models
from django.db.models import Count, Exists, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce, TruncDate
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.quality.retention.models import Disposal, Keeping, Outcome, Period
from apps.reports.models import Report
from apps.samples.models import Sample
from apps.sheets.models import COMPLETED, WITHDRAWN, Sheet


class State(models.TextChoices):
    KEPT = "kept", _("In store")
    DUE = "due", _("Due to go")
    UNRECORDED = "unrecorded", _("No place recorded")
    DISPOSED = Outcome.DISPOSED.value, Outcome.DISPOSED.label
    RETURNED = Outcome.RETURNED.value, Outcome.RETURNED.label


IN_STORE = Q(keeping__disposal=None, keeping__place__gt="")


def real_samples() -> QuerySet[Any]:
    """Return the samples that were really brought in, with what their date follows from."""
    reports = Report.sheets.through.objects.filter(sheet__sample=OuterRef("pk")).order_by("-report__issued_at")
    last_report = Subquery(reports.values(day=TruncDate("report__issued_at"))[:1])
    # By exclusion, or SQLite would set out from the index on status.
    open_sheets = Sheet.objects.filter(sample=OuterRef("pk")).exclude(status__in=[*COMPLETED, *WITHDRAWN])
    samples = Sample.objects.filter(is_layers_own=False, is_nominal=False, cancelled_because="")
    samples = samples.select_related("project", "keeping__disposal__by").prefetch_related("station")
    return samples.annotate(counted_from=Coalesce(last_report, "received_on"), has_open_tests=Exists(open_sheets))


def _due() -> Q:
    today = timezone.localdate()
    by_period = Q(keeping__keep_until=None, counted_from__lt=today - timedelta(days=Period.current().days))
    return IN_STORE & Q(has_open_tests=False) & (Q(keeping__keep_until__lt=today) | by_period)


def in_state(samples: QuerySet[Any], state: str) -> QuerySet[Any]:
    """Narrow `real_samples`. Those in store include those that are due."""
    match state:
        case State.KEPT:
            return samples.filter(IN_STORE)
        case State.DUE:
            return samples.filter(_due())
        case State.UNRECORDED:
            return samples.filter(Q(keeping=None) | Q(keeping__disposal=None, keeping__place=""))
    return samples.filter(keeping__disposal__outcome=state)


def due_by_place(samples: QuerySet[Any]) -> list[dict[str, Any]]:
    """Count those of `real_samples` that are due, by station and place."""
    due = Sample.objects.filter(pk__in=in_state(samples, State.DUE).values("pk"))
    places = due.values("station", station_name=models.F("station__name"), place=models.F("keeping__place"))
    counted = places.annotate(count=Count("pk")).order_by()
    return sorted(map(dict, counted), key=lambda row: (row["station_name"] or "", row["place"]))


@dataclass(frozen=True)
class Line:
    """A sample as the register has it."""

    sample: Any  # one of `real_samples`
    keeping: Keeping
    until: date | None  # None while it waits for its tests

    @property
    def disposal(self) -> Disposal | None:
        return self.keeping.disposal

    @property
    def state(self) -> State:
        return self.state_on(timezone.localdate())

    def state_on(self, day: date) -> State:
        if self.disposal:
            return State(self.disposal.outcome)
        if not self.keeping.place:
            return State.UNRECORDED
        is_due = self.until and self.until < day and not self.sample.has_open_tests
        return State.DUE if is_due else State.KEPT


def lines_of(samples: Iterable[Any]) -> list[Line]:
    period = timedelta(days=Period.current().days)

    def line(sample: Any) -> Line:
        keeping = getattr(sample, "keeping", None) or Keeping(sample_id=sample.pk)
        by_period = None if sample.has_open_tests else sample.counted_from + period
        return Line(sample, keeping, keeping.was_kept_until if keeping.disposal else keeping.keep_until or by_period)

    return list(map(line, samples))


def places() -> list[str]:
    in_store = Keeping.objects.filter(disposal=None).exclude(place="")
    return list(in_store.order_by("place").values_list("place", flat=True).distinct()[:200])
