"""The summary of one kilometre, on a road of 40 km against a road of just that kilometre."""

import os
from collections import defaultdict
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from statistics import median

from django.db import connection, transaction
from django.db.models import F
from django.test import Client

from apps.audit import protection
from apps.core.dispatch import left_for_the_sweep
from apps.samples.models import Layer, Sample
from benchmarks import seeding, tables
from benchmarks.laboratory import Bench, scratch_database, switch_to
from benchmarks.measuring import judge_ratio, seconds

ROAD_KM, ROUNDS = int(os.environ.get("ROAD_KM", 40)), 15
LAST_M = 1000 * (ROAD_KM - 1)  # where the kilometre begins that is summed up


def lay(bench: Bench, kilometres: int) -> int:
    """Gives the work item. Its last kilometre is made through the services, and the others are copies."""
    with left_for_the_sweep(), transaction.atomic():
        item = tables.lay_a_road(bench, LAST_M, lifts=tables.LAYERS // 5)
    protection.remove()
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM audit_entry")  # no summary reads the history, which is slow to copy
    seeding.copy_project(range(1, kilometres))
    for km, copy in enumerate(type(item).objects.exclude(pk=item.pk), start=1):
        copy.layers.update(work_item=item, from_m=F("from_m") - 1000 * km, to_m=F("to_m") - 1000 * km)
    Sample.objects.update(project=item.project)
    Sample.objects.exclude(layer=None).update(work_item=item)
    assert Layer.objects.filter(work_item=item).count() == kilometres * tables.LAYERS
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")
    return item.pk


def summarise(browser: Client, item: int) -> None:
    """Makes the summary from its form, and opens its page."""
    form = {"stretch": f"Km {ROAD_KM - 1}+000 - Km {ROAD_KM}+000", "side": "whole"}
    page = browser.post(f"/work-items/{item}/stretches/new/", form, follow=True).text
    assert page.count('<a href="/layers/') >= tables.LAYERS


def run(folder: Path) -> None:
    times, roads = defaultdict(list), {}
    with ExitStack() as databases:
        for kilometres in (1, ROAD_KM):
            name, bench = databases.enter_context(scratch_database(folder)), Bench()
            roads[kilometres] = name, bench.browser(bench.technician), lay(bench, kilometres)
        for _round in range(ROUNDS):
            for kilometres, (name, browser, item) in roads.items():
                switch_to(name)
                summarise(browser, item)  # warms the new connection
                times[kilometres].append(seconds(partial(summarise, browser, item)))
    what = f"a kilometre's summary on {ROAD_KM} km, against 1 km, on {connection.vendor}"
    judge_ratio(what, median(times[ROAD_KM]), median(times[1]), 1.5)
