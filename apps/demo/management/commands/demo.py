import shutil
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from apps.audit import tasks as audit
from apps.core import files
from apps.demo import building, people
from apps.operations import upgrading
from apps.reports.models import Report
from apps.reports.tasks import render_now


class Command(BaseCommand):
    help = "Fill an empty database with a simulated laboratory, and print a login for each role."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--reports", type=Path, metavar="DIR", help="write each issued PDF to this folder")
        parser.add_argument("--site-url", default="", metavar="URL", help="where its QR codes lead")

    def handle(self, *args: Any, reports: Path | None, site_url: str, **options: Any) -> None:
        upgrading.bring_up_to_date()
        if building.is_needed():
            building.build(site_url, self.tell)
        if reports:
            self.write_reports(reports)
            audit.sweep()
        self.tell(people.printed_logins())

    def tell(self, line: str) -> None:
        self.stdout.write(line)
        self.stdout.flush()

    def write_reports(self, folder: Path) -> None:
        for report in Report.objects.order_by("pk"):
            render_now(report)
            if not report.file:
                raise CommandError(f"Report {report} could not be rendered: {report.fault}")
            try:
                folder.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(files.path_of(report.file), folder / report.filename)
            except OSError as error:
                raise CommandError(f"Cannot write to {folder}: {error.strerror}.") from error
            self.stdout.write(str(folder / report.filename))
