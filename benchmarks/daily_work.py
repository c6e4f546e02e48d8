"""An edit, a registration and a report, each through the whole of the product."""

from functools import partial
from pathlib import Path
from statistics import median
from urllib.parse import urlencode

from django.db import connection
from django.test import Client, override_settings

from apps.core.dispatch import left_for_the_sweep
from apps.reports import pdf
from apps.reports.document import issued_document
from apps.reports.tasks import render_report
from apps.samples.models import Project
from apps.sheets.models import Sheet
from benchmarks.laboratory import Bench, scratch_database
from benchmarks.measuring import judge_ratio, medians, seconds

CELLS = {"moisture": ("determinations.0.wet_g", "32,8"), "compaction": ("points.2.wet_g", "250,3")}
REPORTS = ("moisture", "compaction", "permeability", "suction", "resilient-modulus")


def edit(browser: Client, user_id: int, sheet: Sheet) -> None:
    cell, digits = CELLS[sheet.kind]
    form = {"version": sheet.version, "user": user_id, f"cell:{cell}": f"{digits}{sheet.version % 9}"}
    state = browser.post(f"/sheets/{sheet.pk}/save/", urlencode(form), "application/x-www-form-urlencoded").json()
    assert (state["version"], bool(state["results"]), state["pending"]) == (sheet.version + 1, True, False), state
    sheet.version += 1


def register(browser: Client, project: Project, how_many: int) -> None:
    sample = {"project": project.pk, "material": "Sét pha", "tests": ["moisture", "compaction", "field-density"]}
    response = browser.post("/api/v1/samples/batch/", {"samples": [sample] * how_many}, "application/json")
    assert response.status_code == 201, response.text


def _report(bench: Bench, project: Project, kind: str) -> tuple[float, float]:
    from weasyprint import HTML

    with left_for_the_sweep():
        report = bench.approve(bench.filled(project, kind)).reports.get()
    own = seconds(lambda: render_report(report.pk))
    report.refresh_from_db()
    assert report.file, report.fault
    html, (fetcher, fonts, style) = issued_document(report).html(), pdf._renderer()
    return own, seconds(
        lambda: HTML(string=html, url_fetcher=fetcher).write_pdf(stylesheets=[style], font_config=fonts)
    )


@override_settings(ROOT_URLCONF="benchmarks.bare")
def run(folder: Path) -> None:
    with scratch_database(folder):
        bench = Bench()
        project, browser = bench.project(), bench.browser(bench.technician)
        bench.balance()
        for kind in CELLS:
            typing = partial(edit, browser, bench.technician.pk, bench.filled(project, kind))
            own, bare = medians(typing, partial(browser.post, "/bare/"), rounds=200)
            judge_ratio(f"an edit of {kind} on {connection.vendor}, against a bare view", own, bare, 5)
        ten, one = medians(*(partial(register, browser, project, each) for each in (10, 1)), rounds=30)
        judge_ratio("registering 10 samples with 3 tests each, against one", ten, one, 3)
        for kind in REPORTS:
            _first, *timed = (_report(bench, project, kind) for _round in range(12))
            own, bare = map(median, zip(*timed, strict=True))
            judge_ratio(f"a report of {kind}, against WeasyPrint", own, bare, 1.5)
