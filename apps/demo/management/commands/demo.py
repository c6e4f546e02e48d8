import secrets
import shutil
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser, call_command

from apps.accounts.models import Laboratory, User
from apps.audit import tasks as audit
from apps.core import files
from apps.core.dispatch import left_for_the_sweep
from apps.demo import laboratory, repeats, stations
from apps.gateway import tasks as gateway
from apps.operations import upgrading
from apps.reports.models import Report
from apps.reports.tasks import render_now
from apps.sheets import tasks as sheets


class Command(BaseCommand):
    help = "Fill an empty database with a simulated laboratory, and print a login for each role."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--reports", type=Path, metavar="DIR", help="write each issued PDF to this folder")
        parser.add_argument("--site-url", default="", metavar="URL", help="where its QR codes lead")

    def handle(self, *args: Any, reports: Path | None, site_url: str, **options: Any) -> None:
        if not upgrading.is_up_to_date():
            self.tell("Preparing the database…")
        call_command("migrate", verbosity=0)
        if Laboratory.objects.filter(is_demo=False).exists():
            raise CommandError("This database holds a real laboratory's work. Set LABDAT_DATA to an empty folder.")
        password = demo_password()
        if not Laboratory.objects.exists():
            self.tell("Building the simulated laboratory…")
            with left_for_the_sweep():  # the server can start while the PDFs are still being made
                laboratory.build(password, site_url, self.tell)
            for sweep in (sheets.sweep, gateway.sweep, audit.sweep):
                sweep()
        if reports:
            self.write_reports(reports)
            audit.sweep()
        for user in User.objects.filter(
            username__in=[*laboratory.FULL_NAMES, *stations.LOGINS, *repeats.LOGINS]
        ).order_by("pk"):
            self.stdout.write(f"  login: {user.username:<14} password: {password}")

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


def demo_password() -> str:
    """Return the demo's password, which is made once and kept beside its data so that every start can print it."""
    path = Path(settings.DATA_DIR) / "demo-password"
    if not path.exists():
        path.touch(mode=0o600)
        path.write_text(f"demo-{secrets.token_hex(4)}")
    return path.read_text().strip()
