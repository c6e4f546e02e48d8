"""Handing work to Celery."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from queue import SimpleQueue
from threading import Thread
from typing import Any

from celery import Task
from django.db import connection, transaction

logger = logging.getLogger(__name__)

_is_held = ContextVar("is_held", default=False)
_background: list[SimpleQueue[Callable[[], None]]] = []


@contextmanager
def left_for_the_sweep() -> Iterator[None]:
    """Send nothing meanwhile. For bulk work, whose caller should not wait for every task."""
    token = _is_held.set(True)
    try:
        yield
    finally:
        _is_held.reset(token)


def start_background_thread() -> None:
    """Without a broker, this takes the slow tasks, so that no request waits for one."""
    queue: SimpleQueue[Callable[[], None]] = SimpleQueue()

    def serve() -> None:
        while True:
            queue.get()()
            connection.close()

    Thread(target=serve, daemon=True).start()
    _background.append(queue)


def send(task: "Task[Any, Any]", *args: object, slow: bool = False) -> None:
    """Start `task` once the current transaction commits.

    A broker that is down fails nothing: the row says that work is pending, and the sweep sends it again.
    """

    def publish() -> None:
        try:
            task.delay(*args)
        except Exception as error:
            logger.warning("%s%r waits for the sweep: %s", task.name, args, error)

    if not _is_held.get():
        transaction.on_commit(lambda: _background[0].put(publish) if slow and _background else publish())
