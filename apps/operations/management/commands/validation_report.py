from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from apps.operations import validation


class Command(BaseCommand):
    help = "Run the worked examples through this installation, and print expected beside obtained as a PDF."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, nargs="?", default=Path("validation-report.pdf"))

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        cases = validation.run()
        try:
            file.write_bytes(validation.as_pdf(cases))
        except OSError as error:
            raise CommandError(f"Cannot write {file}: {error.strerror}.") from error
        checks = [check for case in cases for check in case.checks]
        self.stdout.write(f"Wrote {file}: {sum(each.agrees for each in checks)} of {len(checks)} values agree.")
        if not all(each.agrees for each in checks):
            raise CommandError("This installation does not give the expected results.")
