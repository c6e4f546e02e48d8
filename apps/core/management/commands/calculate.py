import json
import sys
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils import translation

from apps.core import evaluation, i18n, registry
from apps.core.documents import load_json
from apps.core.messages import UnreadableError
from apps.core.messages import phrase as _

MAX_FILE_MB = 20


class Command(BaseCommand):
    help = "Validate and calculate the readings in a JSON file, and print the answer. Nothing is stored."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=[kind.slug for kind in registry.kinds()])
        parser.add_argument("file", type=Path, help="one input, or a list of them")
        parser.add_argument(
            "--trace", type=Path, metavar="RECORD", help="a rig's file, whose headings name their units"
        )
        parser.add_argument("--language", choices=dict(settings.LANGUAGES), default="en", help="of the messages")

    def handle(self, *args: Any, kind: str, file: Path, trace: Path | None, language: str, **options: Any) -> None:
        if trace and not registry.get(kind).rig:
            raise CommandError(f"{kind} takes no --trace.")
        with translation.override(language):
            try:
                answer, accepted = evaluation.answer_all(registry.get(kind), load_json(read(file)), trace)
            except UnreadableError as error:
                answer, accepted = {"errors": {"file": [i18n.display(error.message)]}}, False
        # A console in a legacy code page gets \u escapes, which are the same JSON.
        unicode_console = "utf" in (sys.stdout.encoding or "utf-8").lower()
        self.stdout.write(json.dumps(answer, ensure_ascii=not unicode_console, indent=2))
        if not accepted:
            sys.exit(1)


def read(path: Path) -> bytes:
    limit = MAX_FILE_MB * 1024 * 1024
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise UnreadableError(_("Cannot read %(path)s: %(cause)s.", path=path, cause=error.strerror)) from error
    if len(content) > limit:
        raise UnreadableError(_("The file is larger than %(most)s MB.", most=MAX_FILE_MB))
    return content
