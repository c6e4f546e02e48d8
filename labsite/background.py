"""What stands in for the workers and beat when there is no broker.

It is a process of its own, since a thread that renders would hold up everyone's typing. It takes tasks from the web
server on its standard input, and ends when that closes.
"""

import json
import os
import signal
import subprocess
import sys
import time
from collections import deque
from threading import Event, Lock, Thread
from typing import Any

import django
from celery import current_app
from django.conf import settings
from django.db import connection

from apps.core import dispatch

Call = tuple[str, tuple[Any, ...]]


class Helper:
    """The web server's end."""

    def __init__(self) -> None:
        self._lock, self._process = Lock(), self._start()
        Thread(target=self._keep_alive, daemon=True).start()

    def _start(self) -> "subprocess.Popen[bytes]":
        return subprocess.Popen([sys.executable, "-m", __name__], stdin=subprocess.PIPE, bufsize=0)

    def _keep_alive(self) -> None:
        while True:
            self._process.wait()
            time.sleep(5)
            self._process = self._start()

    def take(self, name: str, args: tuple[Any, ...]) -> None:
        with self._lock:
            if pipe := self._process.stdin:
                pipe.write(json.dumps([name, args]).encode() + b"\n")


def _listen(calls: deque[Call], news: Event) -> None:
    """What a person has just asked for goes before the sweep's backlog."""
    for line in sys.stdin:
        name, args = json.loads(line)
        calls.appendleft((name, tuple(args)))
        news.set()
    os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    calls, news, swept_at = deque[Call](), Event(), -float("inf")
    Thread(target=_listen, args=(calls, news), daemon=True).start()
    if sys.platform != "win32":
        os.nice(5)
    django.setup()
    current_app.loader.import_default_modules()
    for slow in (True, False):
        dispatch.divert(lambda name, args: calls.append((name, args)), slow=slow)
    while True:
        news.clear()
        if calls:
            name, args = calls.popleft()
            current_app.tasks[name].apply(args)
            connection.close()
        elif time.monotonic() - swept_at > settings.SWEEP_S:
            swept_at = time.monotonic()
            calls.extend((name, ()) for name in settings.CELERY_BEAT_SCHEDULE)
        else:
            news.wait(1)


if __name__ == "__main__":
    main()
