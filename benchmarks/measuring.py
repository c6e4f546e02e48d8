"""Timing two things against each other in one run, and saying whether a target holds."""

import os
import platform
import time
from collections.abc import Callable
from multiprocessing import get_context
from pathlib import Path
from statistics import median

from django.db import connection

misses: list[str] = []


def start_django() -> None:
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "labsite.settings"
    django.setup()


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(*works: Callable[[], object], rounds: int) -> list[float]:
    """Taken by turns, after one round to warm up, so that all meet the same machine."""
    timed = [[seconds(work) for work in works] for _round in range(rounds + 1)]
    return [median(times) for times in zip(*timed[1:], strict=True)]


def _own_peak_mb(work: Callable[[], None]) -> float:
    work()
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024


def peak_mb(work: Callable[[], None]) -> float:
    """In a process of its own."""
    connection.close()
    with get_context("fork").Pool(1) as pool:
        return pool.apply(_own_peak_mb, [work])


def judge(what: str, value: float, most: float | None = None, least: float | None = None, detail: str = "") -> None:
    holds = (most is None or value <= most) and (least is None or value >= least)
    target = f"≤ {most:g}" if least is None else f"≥ {least:g}"
    print(f"{'ok  ' if holds else 'MISS'} {what:<58} {value:7.2f}  {target:<7} {detail}", flush=True)
    if not holds:
        misses.append(what)


def judge_ratio(what: str, own_s: float, base_s: float, most: float) -> None:
    judge(what, own_s / base_s, most, detail=f"{1000 * own_s:.1f} ms against {1000 * base_s:.1f} ms")


def describe_machine() -> str:
    return f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"
