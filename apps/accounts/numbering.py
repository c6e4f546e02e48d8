"""Giving out sample and report numbers."""

from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import partial

from django.db import transaction
from django.db.models import Model, Sum
from django.utils import timezone

from apps.accounts import patterns
from apps.accounts.models import Counter, Laboratory, Restoration, Station

_Fill = Callable[[int], str]

_AT_ONCE = 900
_SOON = 1000  # more numbers than colleagues take during one import


def series_of(model: type[Model], station: Station | None = None) -> str:
    return f"{model._meta.label_lower}@{station.pk}" if station else model._meta.label_lower


def counter_of(model: type[Model], pattern: str, year: int, station: Station | None = None) -> Counter:
    """Return the counter that numbers `model` in `year`, locked until the caller's transaction ends."""
    return Counter.objects.select_for_update().get_or_create(
        series=series_of(model, station), year=year if patterns.restarts_yearly(pattern) else 0
    )[0]


def _advance(counter: Counter, model: type[Model], fill: _Fill, count: int, besides: Container[str] = ()) -> list[str]:
    numbers: list[str] = []
    while lacking := min(count - len(numbers), _AT_ONCE):
        candidates = [fill(counter.last + step) for step in range(1, lacking + 1)]
        counter.last += lacking
        # An earlier pattern may have produced the same text.
        taken = set(model._default_manager.filter(number__in=candidates).values_list("number", flat=True))
        numbers += [number for number in candidates if number not in taken and number not in besides]
    return numbers


def _series(model: type[Model], pattern: str, station: Station | None) -> tuple[Counter, _Fill]:
    year, lab = timezone.localdate().year, Laboratory.current().code
    return counter_of(model, pattern, year, station), partial(patterns.fill, pattern, year=year, lab=lab)


def take_numbers(model: type[Model], pattern: str, count: int = 1, station: Station | None = None) -> list[str]:
    """Return the next unused values for `model.number`.

    The counter stays locked until the caller's transaction ends, so numbers neither repeat nor skip.
    """
    counter, fill = _series(model, pattern, station)
    numbers = _advance(counter, model, fill, count)
    counter.save(update_fields=["last"])
    return numbers


@contextmanager
def reserved_numbers(
    model: type[Model], pattern: str, count: int, brought: Container[str], station: Station | None = None
) -> Iterator[list[str]]:
    """Yield the next unused numbers for long work, without keeping the counter locked. Enter it outside a transaction.

    The counter also moves past those of the work's own numbers, `brought`, that it would soon come to. If the work
    fails, the numbers are given back, unless someone has taken a later one.
    """
    with transaction.atomic():
        counter, fill = _series(model, pattern, station)
        before, numbers = counter.last, _advance(counter, model, fill, count, brought)
        sequence = counter.last
        while (sequence := sequence + 1) <= counter.last + _SOON:
            if fill(sequence) in brought:
                counter.last = sequence
        counter.save(update_fields=["last"])
    try:
        yield numbers
    except Exception:
        Counter.objects.filter(pk=counter.pk, last=counter.last).update(last=before)
        raise


def revision_after(revision: int, issued_at: datetime) -> int:
    """Return the number for a report's next revision, beyond those that a restore may have lost since this one."""
    lost = Restoration.objects.filter(restored_at__gt=issued_at).aggregate(sum=Sum("skipped_revisions"))["sum"]
    return revision + 1 + int(lost or 0)
