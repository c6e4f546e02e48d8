"""The long section of 40 km and 5,000 layers, against that of 50."""

from functools import partial
from pathlib import Path

from django.test import Client

from apps.samples.models import Layer, LayerState, WorkItem
from benchmarks.laboratory import Bench, scratch_database
from benchmarks.measuring import judge_ratio, medians

LAYER_M, LIFTS = 200, 25


def lay(bench: Bench, stretches: int) -> int:
    """Gives the project. The section reads nothing but the layers, so they have no sheets."""
    item = WorkItem.objects.create(project=bench.project(), name="Simulated")
    Layer.objects.bulk_create(
        Layer(
            work_item=item,
            from_m=LAYER_M * stretch,
            to_m=LAYER_M * (stretch + 1),
            number=number,
            state=LayerState.ACCEPTED if number < LIFTS else LayerState.values[stretch % 3],
        )
        for stretch in range(stretches)
        for number in range(1, LIFTS + 1)
    )
    return item.project_id


def open_section(browser: Client, project: int) -> None:
    assert browser.get(f"/projects/{project}/long-section/").text.count("<title>") >= 2 * LIFTS


def run(folder: Path) -> None:
    with scratch_database(folder):
        browser = (bench := Bench()).browser(bench.technician)
        long, short = medians(*(partial(open_section, browser, lay(bench, each)) for each in (200, 2)), rounds=41)
        judge_ratio("the long section of 5,000 layers, against 50", long, short, 3)
