"""Work for a worker, kept as a state on the row that owes it."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from django.db import models
from django.db.models import F, Q
from django.utils import timezone

MAX_ATTEMPTS = 3
LEASE = timedelta(seconds=60)  # a worker that is silent for longer is taken to be dead

logger = logging.getLogger(__name__)


class Job(models.Model):
    attempts = models.PositiveSmallIntegerField(default=0)
    heard_at = models.DateTimeField(null=True)  # when a worker last said that it was at it
    progress_pct = models.PositiveSmallIntegerField(default=0)
    fault = models.TextField(blank=True)  # why the last attempt failed

    class Meta:
        abstract = True

    @property
    def has_given_up(self) -> bool:
        return self.attempts >= MAX_ATTEMPTS and not (self.heard_at and timezone.now() - self.heard_at < LEASE)

    @classmethod
    def owed(cls) -> models.QuerySet[Any]:
        """The rows whose work is not done."""
        raise NotImplementedError

    def start_afresh(self) -> None:
        self.attempts, self.heard_at, self.progress_pct, self.fault = 0, None, 0, ""


def unattended(owed: models.QuerySet[Any]) -> models.QuerySet[Any]:
    """Those that no worker is at, and that are worth another attempt."""
    return owed.filter(Q(heard_at=None) | Q(heard_at__lt=timezone.now() - LEASE), attempts__lt=MAX_ATTEMPTS)


def claim(owed: models.QuerySet[Any]) -> bool:
    """The attempt is counted first, so that work which kills its worker is not sent round for ever."""
    return bool(unattended(owed).update(attempts=F("attempts") + 1, heard_at=timezone.now()))


@contextmanager
def attempt(owed: models.QuerySet[Any]) -> Iterator[Callable[[float], None]]:
    """Gives a function to tell the share done. A failure is kept on the row, for people to see."""
    told_at = time.monotonic()

    def progress(share: float) -> None:
        nonlocal told_at
        if time.monotonic() - told_at > 0.5:
            owed.update(progress_pct=round(100 * share), heard_at=timezone.now())
            told_at = time.monotonic()

    try:
        yield progress
    except Exception as error:
        logger.exception("Work on a %s failed", owed.model._meta.model_name)
        owed.update(fault=repr(error)[:1000], heard_at=None)
