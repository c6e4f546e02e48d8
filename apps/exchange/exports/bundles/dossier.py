"""Reports in force, to hand over or to print."""

from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from typing import Any, BinaryIO, NamedTuple
from zipfile import ZipFile

from django.utils import translation
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.core import files
from apps.core.bulk import streamed
from apps.exchange.exports.bundles.binder import Binder
from apps.exchange.exports.bundles.printed_names import PrintedNames
from apps.exchange.exports.bundles.printing import print_table
from apps.exchange.exports.models import Bundle, Content
from apps.exchange.exports.result_tables.tests_made import TestMade, read_tests
from apps.reports.models import Report
from apps.reports.printing.papers import is_bilingual
from apps.reports.tasks import finished_pdf
from apps.samples.models.layer import LAYER_VERDICTS
from apps.tables.writing import csv_chunks

Progress = Callable[[float], None]


class _Words(NamedTuple):
    """The parts of a report's line that depend on the language."""

    test: str
    verdict: str
    remark: str


class _Entry(NamedTuple):
    """A report's line in the index."""

    report: str
    samples: str
    issued_at: datetime
    place: str
    layer: str
    words: _Words
    english: _Words


def _rendered(bundle: Bundle, progress: Progress) -> Iterator[tuple[Report, _Entry]]:
    reports = bundle.included_reports().for_registers()
    count = reports.count()
    for done, report in enumerate(streamed(reports)):
        finished_pdf(report)
        progress(done / count)
        yield report, _entry_of(report)


def _entry_of(report: Report) -> _Entry:
    tests = read_tests([sheet.pk for sheet in report.sheets.all() if sheet.sample])
    place = _joined(test.site.text for test in tests)
    layer = _joined(str(test.site.layer_number or "") for test in tests)
    with translation.override("en"):
        english = _words_of(report, tests)
    return _Entry(str(report), report.sample_numbers, report.issued_at, place, layer, _words_of(report, tests), english)


def _joined(texts: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(filter(None, texts)))


def _words_of(report: Report, tests: Iterable[TestMade]) -> _Words:
    remark = _("Basis withdrawn") if report.basis_withdrawn else report.overtaken_because
    return _Words(report.test_title, _joined(map(_verdict_of, tests)), remark)


def _verdict_of(test: TestMade) -> str:
    """Return the verdict that a report ends with, which on a layer is the layer's."""
    return str(LAYER_VERDICTS.get(test.layer["state"], "")) if test.layer else test.verdict


@translation.override("vi")
def write_pdf(bundle: Bundle, file: BinaryIO, progress: Progress) -> None:
    binder, body, bookmarks, index = Binder(file), list[int](), [], list[tuple[_Entry, int]]()
    has_doubted = False
    for report, entry in _rendered(bundle, lambda share: progress(0.8 * share)):
        with files.path_of(report.file).open("rb") as source:
            pages = binder.add(source)
        bookmarks.append((f"{report} · {report.test_title} · {report.sample_numbers[:60]}", pages[0]))
        index.append((entry._replace(place=entry.place.replace("Km ", "Km\u00a0")), len(body) + 1))
        has_doubted |= report.basis_withdrawn
        body += pages
    if bundle.content == Content.PRINT and not has_doubted:  # only the index can say that a report is in doubt
        binder.finish([], body, bookmarks)
        return
    front = print_table(
        binder,
        "exchange/exports/pdf/index.html",
        index,
        len(index),
        lambda share: progress(0.8 + 0.2 * share),
        bundle=bundle,
        heading=bundle.project and PrintedNames.of(bundle.project, bundle.included_reports()),
        has_doubted=has_doubted,
        bilingual=is_bilingual(),
        has={
            "place": any(entry.place for entry, _page in index),
            "layer": any(entry.layer for entry, _page in index),
            "verdict": any(entry.words.verdict for entry, _page in index),
        },
    )
    binder.finish(front, body, [(_("Index"), front[0]), *bookmarks])


def write_zip(bundle: Bundle, file: BinaryIO, progress: Progress) -> None:
    index: list[tuple[Any, ...]] = [
        (
            *(_("Report"), _("Revision"), _("Test"), _("Samples"), _("Date of issue"), _("File"), "SHA-256"),
            *(_("Remarks"), capfirst(_("place")), _("Layer"), _("Verdict")),
        )
    ]
    with ZipFile(file, "w", strict_timestamps=False) as archive:
        for report, entry in _rendered(bundle, progress):
            index.append(
                (
                    report.number,
                    report.revision,
                    report.test_title,
                    report.sample_numbers,
                    report.issued_at,
                    report.add_to(archive),
                    report.sha256,
                    *(entry.words.remark, entry.place, entry.layer, entry.words.verdict),
                )
            )
        archive.writestr("index.csv", b"".join(csv_chunks(index)))
