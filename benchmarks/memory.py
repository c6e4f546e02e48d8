"""Peak memory of the large downloads, for a project and for one ten times its size."""

from functools import partial
from pathlib import Path

from django.http import QueryDict

from apps.accounts.models import User
from apps.audit import protection
from apps.exchange.exports import services
from apps.exchange.exports.tables import export_list
from apps.reports.models import Report
from apps.samples.models import Project, Sample
from benchmarks import seeding
from benchmarks.laboratory import Bench, scratch_database
from benchmarks.measuring import judge, peak_mb


def _bundle(user: User, content: str) -> None:
    bundle = services.request_bundle(user, content, Project.objects.get(pk=1))
    bundle.refresh_from_db()
    assert bundle.file, bundle.fault


def _export(user: User, suffix: str) -> None:
    export_list(user, "sheets", suffix, QueryDict("project=1")).close()


def run(folder: Path) -> None:
    with scratch_database(folder):
        seeding.seed(bench := Bench(), 11 * seeding.PROJECT_SIZE)
        works = {content: partial(_bundle, bench.supervisor, content) for content in ("dossier", "originals", "ags")}
        works |= {suffix: partial(_export, bench.supervisor, suffix) for suffix in ("xlsx", "csv")}
        small = {name: peak_mb(work) for name, work in works.items()}
        protection.remove()
        Sample.objects.filter(project__in=Report.objects.values("project")).update(project=1)
        Report.objects.update(project=1, client=Project.objects.get(pk=1).client)
        for name, work in works.items():
            large = peak_mb(work)
            detail = f"{large:.0f} MB against {small[name]:.0f} MB"
            judge(f"{name} of 3,000 tests, against 300", large / small[name], 1.1, detail=detail)
