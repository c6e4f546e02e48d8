"""Tests counted by method, month and station, for the laboratory's annual report."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from django.db import models
from django.db.models import Case, Count, Q, Value, When
from django.db.models.functions import TruncMonth
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import MAIN_OFFICE, Laboratory, Station
from apps.accounts.scope import EVERYWHERE, Scope
from apps.core import registry
from apps.core.kinds import Kind
from apps.sheets.models import OPEN, Sheet, Status
from apps.tables.writing import ColumnHeading, Heading, as_xlsx

RULE = _(
    "Each test counts once, whatever its revisions or field points, in the month of its date of test. "
    "Only approved tests that the laboratory made for clients count by month, and the others are given apart. "
    "Summaries, calibrations and sheets with no date of test do not count."
)


class Group(models.TextChoices):
    APPROVED = "approved", _("Approved tests")
    REPEATS = "repeats", _("Own repeats")
    SUBCONTRACTED = "subcontracted", _("Subcontracted")
    IMPORTED = "imported", _("Imported")
    VOID = "void", _("Void")
    OPEN = "open", _("Not yet approved")


# A test is in the first group that fits it.
_GROUP = Case(
    When(status=Status.VOID, then=Value(Group.VOID)),
    When(status__in=OPEN, then=Value(Group.OPEN)),
    When(status=Status.IMPORTED, then=Value(Group.IMPORTED)),
    When(repeat_of__isnull=False, then=Value(Group.REPEATS)),
    When(kind_slug__startswith=registry.OWN_PREFIX, snapshot__has_key="subcontractor", then=Value(Group.SUBCONTRACTED)),
    default=Value(Group.APPROVED),
    output_field=models.CharField(),
)


class Tally(NamedTuple):
    """How many tests of each group a station made by one method in one month."""

    kind: Kind
    month: date
    station: int | None
    counts: Counter[str]


def tallies(first: date, last: date, scope: Scope = EVERYWHERE) -> list[Tally]:
    kinds = {kind.slug: kind for kind in registry.kinds() if not (kind.calibrates or kind.calculator.is_summary)}
    # An amendment stands for its test only once it is approved. One that was abandoned is no void test.
    sheets = Sheet.objects.exclude(Q(status=Status.SUPERSEDED) | Q(amends__isnull=False, approved_at=None))
    sheets = scope.narrow(sheets).filter(kind_slug__in=kinds, tested_on__range=(first, last)).order_by()
    rows = sheets.annotate(month=TruncMonth("tested_on"), group=_GROUP).values("kind_slug", "month", "station", "group")
    found = defaultdict[tuple[str, date, int | None], Counter[str]](Counter)
    for row in rows.annotate(count=Count("pk")):
        found[row["kind_slug"], row["month"], row["station"]][row["group"]] = row["count"]
    slugs = list(kinds)
    keys = sorted(found, key=lambda key: (slugs.index(key[0]), key[1], key[2] or 0))
    return [Tally(kinds[key[0]], key[1], key[2], found[key]) for key in keys]


def months_of(first: date, last: date) -> list[date]:
    """Return the first day of each month that the period touches.

    >>> [str(each) for each in months_of(date(2025, 12, 31), date(2026, 1, 1))]
    ['2025-12-01', '2026-01-01']
    """
    numbers = range(12 * first.year + first.month - 1, 12 * last.year + last.month)
    return [date(number // 12, number % 12 + 1, 1) for number in numbers]


class Line(NamedTuple):
    title: str
    by_month: list[int]
    approved: int
    apart: list[int]


@dataclass(frozen=True)
class Table:
    """A line for each method that has tests, and their total."""

    months: list[date]
    tallies: list[Tally]

    @property
    def apart(self) -> list[Group]:
        """The groups, other than the approved tests, that have any."""
        return [group for group in list(Group)[1:] if any(each.counts[group] for each in self.tallies)]

    @property
    def lines(self) -> list[Line]:
        titles = {each.kind.slug: str(each.kind.title) for each in self.tallies}
        return [
            self._line(title, [each for each in self.tallies if each.kind.slug == slug])
            for slug, title in titles.items()
        ]

    @property
    def total(self) -> Line:
        return self._line(str(_("In all")), self.tallies)

    def _line(self, title: str, tallies: Iterable[Tally]) -> Line:
        by_month, counts = Counter[date](), Counter[str]()
        for each in tallies:
            by_month[each.month] += each.counts[Group.APPROVED]
            counts += each.counts
        apart = [counts[group] for group in self.apart]
        return Line(title, [by_month[month] for month in self.months], counts[Group.APPROVED], apart)


def table_of(first: date, last: date, scope: Scope = EVERYWHERE) -> Table:
    return Table(months_of(first, last), tallies(first, last, scope))


def workbook_of(first: date, last: date, whole: Table) -> bytes:
    """Return the whole laboratory's table as xlsx, followed by each station's."""
    return as_xlsx(_rows(first, last, whole), [40, *[12] * (len(whole.months) + len(Group))])


def _rows(first: date, last: date, whole: Table) -> Iterator[list[Any]]:
    laboratory, tables = Laboratory.current(), [(str(_("Whole laboratory")), whole)]
    if stations := list(Station.objects.values_list("pk", "name")):
        for pk, name in [(None, str(MAIN_OFFICE)), *stations]:
            if own := [each for each in whole.tallies if each.station == pk]:
                tables.append((name, Table(whole.months, own)))
    yield [Heading(_("Tests by method and month")), _("Simulated data") if laboratory.is_demo else None]
    yield from ([laboratory.name, laboratory.code], [_("Date tested"), first, last], [RULE])
    for name, table in tables:
        months, apart = [f"{each:%m/%Y}" for each in table.months], [each.label for each in table.apart]
        yield from ([], [ColumnHeading(each) for each in (name, *months, Group.APPROVED.label, *apart)])
        for line in (*table.lines, table.total):
            yield [line.title, *line.by_month, line.approved, *line.apart]
