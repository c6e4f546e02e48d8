"""Handing work to Celery."""

import logging
from typing import Any

from celery import Task
from django.db import transaction

logger = logging.getLogger(__name__)


def send(task: "Task[Any, Any]", *args: object) -> None:
    """Start `task` once the current transaction commits.

    A broker that is down fails nothing: the row says that work is pending, and the sweep sends it again.
    """

    def publish() -> None:
        try:
            task.delay(*args)
        except Exception as error:
            logger.warning("%s%r waits for the sweep: %s", task.name, args, error)

    transaction.on_commit(publish)
