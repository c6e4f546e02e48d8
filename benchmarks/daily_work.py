"""A registration and a report, each through the whole of the product."""

from functools import partial
from pathlib import Path
from statistics import median

from django.test import Client

from apps.core.dispatch import left_for_the_sweep
from apps.reports.printing import pdf
from apps.reports.printing.document import issued_document
from apps.reports.tasks import render_report
from apps.samples.models import Project
from benchmarks.laboratory import Bench, scratch_database
from benchmarks.measuring import judge_ratio, medians, seconds

REPORTS = ("moisture", "compaction", "permeability", "suction", "resilient-modulus")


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
    html, (fetcher, fonts, style) = issued_document(report).html(), pdf._renderer("Serif")
    return own, seconds(
        lambda: HTML(string=html, url_fetcher=fetcher).write_pdf(stylesheets=[style], font_config=fonts)
    )


def run(folder: Path) -> None:
    with scratch_database(folder):
        bench = Bench()
        project, browser = bench.project(), bench.browser(bench.technician)
        bench.balance()
        ten, one = medians(*(partial(register, browser, project, each) for each in (10, 1)), rounds=30)
        judge_ratio("registering 10 samples with 3 tests each, against one", ten, one, 3)
        for kind in REPORTS:
            _first, *timed = (_report(bench, project, kind) for _round in range(12))
            own, bare = map(median, zip(*timed, strict=True))
            judge_ratio(f"a report of {kind}, against WeasyPrint", own, bare, 1.25)
