"""The work done for a project in a period: each approved test on its date of test, and each field point on its own."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from datetime import date
from typing import Any, BinaryIO, NamedTuple, cast

from django.db.models import Q
from django.utils import translation
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from apps.accounts.models import Laboratory
from apps.core import registry
from apps.core.bulk import streamed
from apps.core.kinds import Kind
from apps.exchange.exports.bundles.binder import Binder
from apps.exchange.exports.bundles.printing import print_table
from apps.exchange.exports.models import Bundle
from apps.reports.models import own_report
from apps.reports.printing.papers import is_bilingual
from apps.sheets.models import Sheet
from apps.tables import writing
from apps.tables.writing import Heading


class CountedTest(NamedTuple):
    """A row of the statement's list of tests."""

    day: date
    kind: Kind
    sample: str
    place: str
    points: int | None  # of a test that is made on the works
    report: str


class Subtotal(NamedTuple):
    """The count and price of one kind of test."""

    title: StrOrPromise
    tests: int
    points: int | None
    price: int | None

    @property
    def amount(self) -> int | None:
        return None if self.price is None else self.price * (self.tests if self.points is None else self.points)


def _tests_of(sheet: Sheet) -> Iterator[CountedTest]:
    """Yield the sheet's rows. One with points on the works has a row for each day on which it has any."""
    kind, snapshot = sheet.kind, sheet.snapshot or {}
    sample, report = snapshot["sample"], str(own_report(sheet))
    days: Mapping[Any, int | None] = kind.points_by_day(snapshot) if kind.has_points else {sheet.tested_on: None}
    return (CountedTest(day, kind, sample["number"], sample["place"], points, report) for day, points in days.items())


class Statement:
    def __init__(self, bundle: Bundle) -> None:
        first_day, last_day = period = cast(tuple[date, date], (bundle.first_day, bundle.last_day))
        with_points = [kind.slug for kind in registry.kinds() if kind.has_points]
        may_go_on = Q(kind_slug__in=with_points, tested_on__lt=first_day, approved_at__date__gte=first_day)
        approved = bundle.approved_sheets().filter(Q(tested_on__range=period) | may_go_on)
        approved = (
            approved.filter(sample__is_nominal=False)
            .defer("outcome")
            .prefetch_related("reports")
            .order_by("tested_on", "pk")
        )
        tests = (test for sheet in streamed(approved) for test in _tests_of(sheet))
        self.tests = sorted((test for test in tests if first_day <= test.day <= last_day), key=lambda test: test.day)
        unapproved = Sheet.objects.of_project(bundle.project).one_per_test().open().filter(tested_on__range=period)
        if bundle.work_item:
            unapproved = unapproved.filter(sample__work_item=bundle.work_item)
        self.unapproved = unapproved.filter(sample__is_nominal=False).count()
        counts, points = Counter(test.kind.slug for test in self.tests), Counter[str]()
        for test in self.tests:
            points[test.kind.slug] += test.points or 0
        self.subtotals = [
            Subtotal(
                kind.title,
                counts[kind.slug],
                points[kind.slug] if kind.has_points else None,
                bundle.prices.get(kind.slug),
            )
            for kind in registry.kinds()
            if counts[kind.slug]
        ]
        amounts = [subtotal.amount for subtotal in self.subtotals if subtotal.amount is not None]
        self.total = sum(amounts) if amounts else None

    def notes(self) -> Iterator[str]:
        yield _("Each approved test counts once, on its date of test. Void tests and imported results do not count.")
        if len({test.report for test in self.tests}) < len(self.tests):
            yield _("A field sheet with points of several days counts on each of them.")
        if self.unapproved:
            yield _("Tests of this period that are not yet approved, and not counted: %(count)s.") % {
                "count": self.unapproved
            }
        if self.total is not None:
            yield _("Field density is priced by the point, retests included. Anything else is priced by the test.")
            if unpriced := [str(subtotal.title) for subtotal in self.subtotals if subtotal.price is None]:
                yield _("The total leaves out what has no price: %(tests)s.") % {"tests": ", ".join(unpriced)}


@translation.override("vi")
def write_pdf(bundle: Bundle, file: BinaryIO, progress: Callable[[float], None]) -> None:
    binder, statement = Binder(file), Statement(bundle)
    with translation.override("en"):
        english = list(statement.notes())
    template, tests = "exchange/exports/pdf/statement.html", statement.tests
    context = {
        "bundle": bundle,
        "statement": statement,
        "bilingual": is_bilingual(),
        "notes": list(zip(statement.notes(), english, strict=True)),
        "has_places": any(test.place for test in tests),
        "has_points": any(test.points is not None for test in tests),
    }
    binder.finish([], print_table(binder, template, tests, len(tests), progress, **context))


def _rows(bundle: Bundle, statement: Statement) -> Iterator[list[Any]]:
    laboratory = Laboratory.current()
    project: Any = bundle.project
    yield [Heading(_("Statement of work done")), _("Simulated data") if laboratory.is_demo else None]
    yield [laboratory.name, laboratory.code]
    yield from ([_("Requested by"), project.client], [_("Project"), project], [_("Contract"), project.contract])
    yield from [[_("Work item"), bundle.work_item]] if bundle.work_item else []
    yield from ([_("Date tested"), bundle.first_day, bundle.last_day], [])
    headings = _("Test"), _("Number of tests"), _("Field points"), _("Unit price (đồng)"), _("Amount (đồng)")
    yield list(map(Heading, headings))
    yield from ([*subtotal, subtotal.amount] for subtotal in statement.subtotals)
    yield [Heading(_("In all")), len(statement.tests), None, None, statement.total]
    yield from ([], *([note] for note in statement.notes()), [])
    of_tests = _("Test"), _("Sample number"), _("Field points"), _("Date tested"), _("Report"), _("Location")
    yield list(map(Heading, of_tests))
    for test in statement.tests:
        yield [test.kind.title, test.sample, test.points, test.day, test.report, test.place]


def write_xlsx(bundle: Bundle, file: BinaryIO, progress: Callable[[float], None]) -> None:
    writing.write_xlsx(_rows(bundle, Statement(bundle)), file, [34, 20, 18, 18, 26, 34])
