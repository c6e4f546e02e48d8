"""The gap in the numbering after a restore: skipping past what may have been given since the backup, and closing it."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from math import ceil
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Count, Max, Model
from django.utils import timezone

from apps.accounts.access import require
from apps.accounts.models import Counter, Laboratory, Restoration, Station, User
from apps.accounts.numbering import counter_of, series_of, take_numbers
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.delivery.models import Delivery
from apps.operations import ids
from apps.reports.models import Report
from apps.samples.models import Sample

AT_LEAST, AT_LEAST_A_DAY, REVISIONS = 1000, 100, 10

_IDS_FOR_A_NUMBER = 20  # a sample's most tests. Nobody reads ids, so their gap is never closed.
_DAYS: dict[type[Model], str] = {Sample: "received_on", Report: "issued_at__date"}

# Higher apps add to this in `ready()`: a numbered model, and its pattern. Their gaps are never closed.
further_series: dict[type[Model], str] = {}


class Mark(NamedTuple):
    """How far the numbering had come at some moment."""

    at: datetime
    last: dict[str, int]  # by a counter's series and year
    revisions: int = 0


def _patterns(station: Station | None) -> dict[type[Model], str]:
    place = station or Laboratory.current()
    return {Sample: place.sample_pattern, Report: place.report_pattern}


def _a_day(model: type[Model]) -> int:
    """Return more numbers than this laboratory could plausibly give in a day."""
    days = model._default_manager.order_by().values(_DAYS[model]).annotate(given=Count("pk"))
    return max(AT_LEAST_A_DAY, 2 * int(days.aggregate(most=Max("given"))["most"] or 0))


def _key(counter: Counter) -> str:
    return f"{counter.series} {counter.year}"


def _skip(counter: Counter, marks: Iterable[Mark], a_day: int, now: datetime, scale: int = 1) -> None:
    """Move `counter` beyond all that could have followed any of the marks, to a round number."""
    year_began = datetime(counter.year or 2000, 1, 1, tzinfo=timezone.get_current_timezone())
    for mark in marks:
        days = max(0, (now - max(mark.at, year_began)) / timedelta(days=1))
        beyond = mark.last.get(_key(counter), 0) + scale * (AT_LEAST + a_day * days)
        counter.last = max(counter.last, ceil(beyond / 100) * 100)
    counter.save()


def _skip_numbers(station: Station | None, marks: list[Mark], now: datetime) -> dict[str, int]:
    """Open the gap in one place's numbers, and return them before and after it, named as in `Restoration`."""
    year, numbers = timezone.localdate(now).year, {}
    for model, pattern in _patterns(station).items():
        name, a_day = f"last_{model._meta.model_name}", _a_day(model)
        numbers[f"{name}_in_backup"] = counter_of(model, pattern, year, station).last
        for each in (year, 0):  # with and without a year, as the lost work may have changed the pattern
            _skip(Counter.objects.get_or_create(series=series_of(model, station), year=each)[0], marks, a_day, now)
        numbers[name] = counter_of(model, pattern, year, station).last
    return numbers


@transaction.atomic
def skip_ahead(backed_up_at: datetime, earlier_restores: list[Mark]) -> Mark:
    """Open the gap in a laboratory that has just been restored, and return where the numbering now stands."""
    now = max(timezone.now(), backed_up_at)  # a new machine's clock may be behind
    held = {_key(counter): counter.last for counter in Counter.objects.all()}
    held |= {f"{series} 0": max(held.get(f"{series} 0", 0), ids.highest(of)) for series, of in ids.PRINTED.items()}
    marks = [Mark(backed_up_at, held), *(mark for mark in earlier_restores if mark.at >= backed_up_at)]

    a_day = _a_day(Sample)
    for series in ids.PRINTED:
        _skip(Counter.objects.get_or_create(series=series, year=0)[0], marks, a_day, now, _IDS_FOR_A_NUMBER)
    for model, pattern in further_series.items():
        _skip(counter_of(model, pattern, timezone.localdate(now).year), marks, a_day, now)

    restoration = Restoration(
        backed_up_at=backed_up_at,
        restored_at=now,
        year=timezone.localdate(now).year,
        **_skip_numbers(None, marks, now),
        stations={str(each.pk): _skip_numbers(each, marks, now) for each in Station.objects.all()},
        skipped_revisions=min(1000, REVISIONS + max(mark.revisions for mark in marks)),
        last_delivery_id=Delivery.objects.aggregate(last=Max("pk", default=0))["last"],
    )
    audit.save(None, restoration)
    return Mark(now, {_key(counter): counter.last for counter in Counter.objects.all()}, restoration.skipped_revisions)


def follow_new_station(station: Station, **signal: Any) -> None:
    """Open a gap for a station that is added before a restore is confirmed, since the restore may have lost it."""
    if restores := list(Restoration.unconfirmed()):
        latest = restores[-1]
        latest.stations[str(station.pk)] = _skip_numbers(
            station, [Mark(restores[0].backed_up_at, {})], latest.restored_at
        )
        audit.save(None, latest)


@transaction.atomic
def close(actor: User, restoration: Restoration, reason: str = "") -> None:
    """Carry on after the last numbers really given. A counter that has moved since the restore never goes back."""
    require(actor, Permission.MANAGE)
    stored = Restoration.objects.select_for_update().get(pk=restoration.pk)
    restoration.is_checked = True
    audit.save(actor, restoration, reason)
    for station in (None, *Station.objects.filter(pk__in=list(stored.stations)).order_by("pk")):
        before, given = (each.stations[str(station.pk)] if station else vars(each) for each in (stored, restoration))
        for model, pattern in _patterns(station).items():
            name, counter = f"last_{model._meta.model_name}", counter_of(model, pattern, restoration.year, station)
            counter.last = max(given[name], 0 if counter.last == before[name] else counter.last)
            counter.save()


@transaction.atomic
def next_numbers(station: Station | None = None) -> list[str]:
    """Return the numbers that the next sample and the next report would get, without using them up."""
    numbers = [take_numbers(model, pattern, station=station)[0] for model, pattern in _patterns(station).items()]
    transaction.set_rollback(True)
    return numbers
