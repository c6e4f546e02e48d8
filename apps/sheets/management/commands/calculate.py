import json
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError
from django.utils import translation

from apps.core import i18n, registry
from apps.core.documents import load_json
from apps.core.kinds import Kind
from apps.core.messages import UnreadableError
from apps.core.messages import phrase as _
from apps.core.text import tidy
from apps.sheets import calculating
from apps.tables.decoding.worksheets import MAX_MB
from apps.tables.layout.grid import Grid, read_grids
from apps.tables.layout.plain_table import Overrides
from apps.tables.meaning import ledger
from apps.tables.meaning.gathering import Gatherer
from apps.tables.meaning.remarks import State
from apps.tables.meaning.settling import BY_A_PERSON
from apps.tables.meaning.sheets import read_sheet
from apps.tables.rows import Remark

_STATED = (State.CHECKED, State.LEFT_OUT)
_REMEDY = _("Answer with --heading 'TEXT=FIELD', --leave-out 'TEXT', --leave-out ROW or --keep ROW.")


class Said(NamedTuple):
    """What the command line says of how a table is to be read."""

    headings: dict[str, str]
    left_out: list[str]
    kept: list[int]


class Command(BaseCommand):
    help = "Validate and calculate the readings in a file, and print the answer. Nothing is stored."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", help=f"{_slugs(registry.built_in())}, or a method of the laboratory's own")
        parser.add_argument(
            "file", type=Path, help="JSON with one input or a list of them, or a table: xlsx, xls or CSV"
        )
        parser.add_argument(
            "--trace", type=Path, metavar="RECORD", help="a rig's file, whose headings name their units"
        )
        parser.add_argument(
            "--set",
            action="append",
            default=[],
            metavar="CELL=VALUE",
            dest="settings_given",
            help="such as method=II-D",
        )
        parser.add_argument(
            "--heading",
            action="append",
            default=[],
            metavar="TEXT=FIELD",
            dest="headings",
            help="what a table's heading means, such as 'Cân lần đầu=points.*.wet_g'",
        )
        parser.add_argument(
            "--leave-out", action="append", default=[], metavar="HEADING|ROW", help="numbers that are asked about"
        )
        parser.add_argument(
            "--keep",
            action="append",
            default=[],
            type=int,
            metavar="ROW",
            help="a row to read, though hidden or like a total",
        )
        parser.add_argument("--language", choices=dict(settings.LANGUAGES), default="en", help="of the messages")

    def handle(self, *args: Any, kind: str, file: Path, trace: Path | None, language: str, **options: Any) -> None:
        chosen = kind_named(kind)
        if trace and not chosen.instruments.rig:
            raise CommandError(f"{kind} takes no --trace.")
        besides = cells_set(chosen, options["settings_given"])
        said = Said(headings_meant(chosen, options["headings"]), list(map(tidy, options["leave_out"])), options["keep"])
        with translation.override(language):
            try:
                answer, accepted = self.answer(chosen, file, trace, besides, said)
            except UnreadableError as error:
                answer, accepted = {"errors": {"file": [i18n.display(error.message)]}}, False
        # A console in a legacy code page gets \u escapes, which are the same JSON.
        unicode_console = "utf" in (sys.stdout.encoding or "utf-8").lower()
        self.stdout.write(json.dumps(answer, ensure_ascii=not unicode_console, indent=2))
        if not accepted:
            sys.exit(1)

    def answer(
        self, kind: Kind, file: Path, trace: Path | None, besides: dict[str, str], said: Said
    ) -> tuple[Any, bool]:
        content = read(file)
        if file.suffix.lower() == ".json" or content.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith((b"{", b"[")):
            return calculating.answer_all(kind, load_json(content), trace, besides)
        grid, gatherer = first_sheet(kind, file, said)
        cells, remarks = gatherer.finish(besides, whole=True), gatherer.remarks
        note_replaced(gatherer, besides)
        rows = [ledger.key_of_row(grid, int(each)) for each in said.left_out if each.isdecimal() and len(each) < 8]
        accounts = ledger.close(grid, remarks, [*said.left_out, *rows])
        for note in [*remarks.notes, *(stated(each) for each in accounts if each.entry.state in _STATED)]:
            self.stderr.write(worded(note))
        if remarks.problems:
            remedy = [Remark(_REMEDY)] if any(each.entry.state == State.OPEN for each in accounts) else []
            return {"errors": {"file": list(map(worded, [*remarks.problems, *remedy]))}}, False
        return calculating.answer_all(kind, {}, trace, cells | besides)


def _slugs(kinds: list[Kind]) -> str:
    return ", ".join(kind.slug for kind in kinds)


def kind_named(slug: str) -> Kind:
    """Return the kind's latest version. The database is opened only for a method of the laboratory's own."""
    try:
        return registry.get_test(slug)
    except KeyError as error:
        known = registry.kinds() if slug.startswith(registry.OWN_PREFIX) else registry.built_in()
        raise CommandError(f"There is no kind {slug!r}. Choose from: {_slugs(known)}.", returncode=2) from error
    except DatabaseError as error:
        raise CommandError(f"{slug} is kept in the laboratory's database, which cannot be read: {error}") from error


def first_sheet(kind: Kind, file: Path, said: Said) -> tuple[Grid, Gatherer]:
    """Read the first worksheet that has readings of this kind."""
    grids, refusals = read_grids(file, Overrides(kept=said.kept)), []
    for grid in grids:
        try:
            gatherer = read_sheet(kind, grid, taught=said.headings)
        except UnreadableError as error:
            refusals.append(error)
            continue
        if others := [each.sheet.name for each in grids if each is not grid]:
            message = _("Worksheet %(name)s is read, and not: %(names)s.", name=grid.sheet.name, names=others)
            gatherer.remarks.notes.append(Remark(message))
        return grid, gatherer
    raise refusals[0]


def note_replaced(gatherer: Gatherer, besides: dict[str, str]) -> None:
    """Say which of the file's values give way to another on the command line, and account for them as left out."""
    for path, text in besides.items():
        own, field = gatherer.cells.get(path), gatherer.schema.input_at(path)
        with suppress(UnreadableError):  # a faulty value is refused with the others
            if own and field and field.parse(own) != field.parse(text):
                line, column = gatherer.places.get(path, (0, None))
                message = _("The file gives %(own)s, and --set %(given)s replaces it.", own=own, given=f"{path}={text}")
                gatherer.remarks.notes.append(Remark(message, line, column))
                if column is not None:
                    gatherer.remarks.entries[line][column] = BY_A_PERSON


def stated(account: ledger.Account) -> Remark:
    """Return the note that says what became of numbers that are not readings."""
    what = " · ".join(filter(None, [account.heading, str(account.entry.state.label), i18n.display(account.entry.why)]))
    return Remark(what, account.line, account.column if account.line else None)


def headings_meant(kind: Kind, given: list[str]) -> dict[str, str]:
    headings = {}
    for text, _equals, name in (each.rpartition("=") for each in given):
        if not tidy(text) or name.strip() not in kind.schema.inputs:
            raise CommandError(f"--heading takes a heading, = and one of: {', '.join(kind.schema.inputs)}.")
        headings[tidy(text)] = name.strip()
    return headings


def worded(remark: Remark) -> str:
    return ": ".join(filter(None, map(i18n.display, (remark.place, remark.message))))


def cells_set(kind: Kind, given: list[str]) -> dict[str, str]:
    cells = {}
    for path, equals, text in (each.partition("=") for each in given):
        if not (equals and tidy(text) and kind.schema.input_at(path.strip())):
            raise CommandError(f"--set takes a cell of {kind.slug} and its value, as in method=II-D, and not {path!r}.")
        cells[path.strip()] = tidy(text)
    return cells


def read(path: Path) -> bytes:
    limit = MAX_MB * 2**20
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise UnreadableError(_("Cannot read %(path)s: %(cause)s.", path=path, cause=error.strerror)) from error
    if len(content) > limit:
        raise UnreadableError(_("The file is larger than %(most)s MB.", most=MAX_MB))
    return content
