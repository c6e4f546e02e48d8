"""Building the demo from a command, which says on its console how that goes."""

import logging
import time
from collections.abc import Callable
from threading import Thread

from django.core.management import CommandError
from django.db import connection
from django.utils import translation

from apps.accounts.models import Laboratory
from apps.audit import tasks as audit
from apps.core.dispatch import left_for_the_sweep
from apps.demo import laboratory, people
from apps.demo.progress import Stage, progress
from apps.gateway import tasks as gateway
from apps.sheets import tasks as sheets

_FAILURE_SHOWN_S = 3  # long enough for an open page to ask again

logger = logging.getLogger(__name__)


def is_needed() -> bool:
    """Whether the demo is still to be built. A real laboratory's database is refused."""
    if Laboratory.objects.filter(is_demo=False).exists():
        raise CommandError("This database holds a real laboratory's work. Set LABDAT_DATA to an empty folder.")
    return not Laboratory.objects.exists()


def build(site_url: str, say: Callable[[str], None]) -> None:
    """Build the demo in one transaction, so that one which is cut short leaves nothing. Its PDFs are left pending."""

    def tell(stage: Stage, share: float) -> None:
        progress.stage, progress.share = stage, share
        if not share:
            with translation.override("en"):
                say(f"  {stage.value}/{len(Stage)} {stage.label}")

    say("Building the simulated laboratory…")
    with left_for_the_sweep():
        laboratory.build(people.password(), site_url, tell)
    for sweep in (sheets.sweep, gateway.sweep, audit.sweep):
        sweep()


def start(site_url: str, say: Callable[[str], None], when_built: Callable[[], None], stop: Callable[[], None]) -> None:
    """Build the demo in a thread that ends with the process. If that fails, say so and `stop` the server."""

    def work() -> None:
        try:
            build(site_url, say)
            progress.is_unfinished = False
            when_built()
        except Exception:
            logger.exception("The demo could not be built.")
            progress.is_unfinished = progress.has_failed = True
        progress.ended.set()
        connection.close()
        if progress.has_failed:
            time.sleep(_FAILURE_SHOWN_S)
            stop()

    progress.is_unfinished = True
    Thread(target=work, daemon=True).start()
