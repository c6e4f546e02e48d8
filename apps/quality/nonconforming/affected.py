"""Which reports a record may affect.

They are worked out afresh each time, so one that is approved later is among them. A report counts once, by its
number, and its latest revision stands for it.
"""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.db.models import Case, Exists, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce

from apps.equipment.models import Calibration
from apps.quality.nonconforming.models import Decision, Nonconformity, Outcome
from apps.reports.models import Report, Status
from apps.sheets.models import WITHDRAWN, Sheet, SheetQuerySet, Use

_Listing = Report.sheets.through


def _ids(rows: QuerySet[Any], name: str = "pk") -> set[int]:
    return set(rows.order_by().values_list(name, flat=True)) - {None}


def _standing(record: Nonconformity) -> SheetQuerySet:
    """Return the tests that were in force when the trouble was found, or since. Voiding one does not unlist it."""
    return Sheet.objects.filter(~Q(status__in=WITHDRAWN) | Q(status_at__gte=record.known_since))


def _in_scope(record: Nonconformity, tests: SheetQuerySet) -> SheetQuerySet:
    first, last = record.tested_from or date.min, record.tested_to or date.max
    if record.kind:
        tests = tests.filter(kind_slug=record.kind)
    if person := record.person_id:
        typed_in = Sheet.contributors.through.objects.filter(sheet=OuterRef("pk"), user=person)
        tests = tests.filter(Q(Exists(typed_in)) | Q(submitted_by=person) | Q(approved_by=person))
    if record.instrument:
        return tests.made_with(record.instrument, first, last)
    return tests.filter(tested_on__range=(first, last))


def _resting_on(roots: QuerySet[Any], tests: SheetQuerySet) -> set[int]:
    """Return those of `tests` that use any revision of one of `roots`, through any number of others."""
    found: set[int] = set()
    seen: set[int] = set()
    step: Any = roots.order_by().values("pk")
    while True:
        users = _ids(tests.filter(pk__in=Use.objects.filter(source__in=step, is_overtaken=False).values("sheet")))
        earlier = _ids(Sheet.objects.filter(pk__in=step, approved_at__isnull=False), "amends")
        found |= users
        if not (step := (users | earlier) - seen):
            return found
        seen |= step


def _rested_on(sheets: set[int]) -> set[int]:
    """Return `sheets`, and all from which `_resting_on` could reach one."""
    found, step = set(sheets), sheets
    while step:
        later = _ids(Sheet.objects.filter(amends__in=step))
        step = (_ids(Use.objects.filter(sheet__in=step, is_overtaken=False), "source") | later) - found
        found |= step
    return found


def _in_question(record: Nonconformity, tests: SheetQuerySet) -> Q:
    """Match the tests that the record is about in the first place."""
    found: list[QuerySet[Any]] = [record.voided.all()]
    if record.calibration:
        found.append(tests.made_before_failure(record.calibration))
    if record.repeat:
        found.append(tests.filter(sample=record.repeat.sample_id, kind_slug=record.kind))
    if record.has_scope:
        found.append(_in_scope(record, tests))
    return Q(*(Q(pk__in=each.order_by().values("pk")) for each in found), _connector=Q.OR)


def stating_uncertainty_from(roots: SheetQuerySet) -> QuerySet[Report]:
    """Return the reports in force whose U may rest on one of `roots`."""
    tests = Sheet.objects.filter(approved_at__isnull=False).exclude(status__in=WITHDRAWN)
    reached = tests.filter(Q(pk__in=roots.order_by().values("pk")) | Q(pk__in=_resting_on(roots, tests)))
    stating = [pk for pk, budget in reached.values_list("pk", "snapshot__uncertainty__budget") if budget]
    return Report.objects.filter(status=Status.CURRENT, sheets__in=stating).distinct()


def reports_of(record: Nonconformity) -> QuerySet[Any]:
    """Return the reports that may be affected now, each with its `decision` and `note`, or None for both."""
    tests, named = _standing(record), record.named.values("number")
    own = _in_question(record, tests)
    roots = Sheet.objects.filter(own | Q(pk__in=_Listing.objects.filter(report__number__in=named).values("sheet")))
    sheets = Sheet.objects.filter(own | Q(pk__in=_resting_on(roots, tests))).order_by().values("pk")
    numbers = Q(number__in=named) | Q(number__in=record.decisions.values("number"))
    numbers |= Q(number__in=_Listing.objects.filter(sheet__in=sheets).values("report__number"))
    decision = Decision.objects.filter(record=record, number=OuterRef("number"))
    rows = Report.objects.filter(numbers).exclude(status=Status.SUPERSEDED).order_by("pk")
    return rows.annotate(decision=Subquery(decision.values("outcome")), note=Subquery(decision.values("note")))


def listed(record: Nonconformity) -> QuerySet[Any]:
    """Return the reports in the order shown. In a closed record, those that came to be affected since are first."""
    reports = reports_of(record)
    return reports if record.is_open else reports.order_by(Case(When(decision=None, then=0), default=1), "pk")


def undecided(record: Nonconformity) -> QuerySet[Any]:
    """Return the reports that lack a decision. In an open record, so do those voided since they were said to stand."""
    is_overtaken = Q(status=Status.VOID, decision__in=[Outcome.STANDS, Outcome.AMENDED])
    return reports_of(record).filter(Q(decision=None) | is_overtaken if record.is_open else Q(decision=None))


def amended_among(record: Nonconformity, numbers: Iterable[str]) -> set[str]:
    """Return the numbers of the reports that were revised since the trouble was found.

    New details of the client can answer a complaint. They mend no result, so otherwise a test must have changed.
    """
    replaced = Report.objects.filter(number__in=numbers, successor__issued_at__gte=record.known_since)
    if not record.is_by_hand:
        replaced = replaced.filter(sheets__status__in=WITHDRAWN)
    return set(replaced.values_list("number", flat=True))


def awaiting_decision(samples: Iterable[int], **_signal: Any) -> dict[str, set[int]]:
    """Return those of `samples` that have a report with no decision, by the number of the record that lists it."""
    theirs, found = _Listing.objects.filter(sheet__sample__in=samples), {}
    for record in Nonconformity.objects.filter(raised_at__isnull=False).order_by("pk"):
        if held := _ids(theirs.filter(report__number__in=undecided(record).values("number")), "sheet__sample"):
            found[record.number] = held
    return found


def records_of(report: Report, records: QuerySet[Nonconformity]) -> list[Nonconformity]:
    """Return those of `records` that may affect `report`. Only the few that could are worked out."""
    if not records.exists():
        return []
    sheets = Sheet.objects.filter(pk__in=_rested_on(_ids(report.sheets.all())))
    numbers = _Listing.objects.filter(sheet__in=sheets).values("report__number")
    named = Nonconformity.named.through.objects.filter(Q(report__number=report.number) | Q(report__number__in=numbers))
    instruments = Sheet.instruments.through.objects.filter(sheet__in=sheets).values("equipment")
    of_the_day = sheets.filter(tested_on__lte=OuterRef("tested_to"))
    of_the_day = of_the_day.filter(tested_on__gte=Coalesce(OuterRef("tested_from"), date.min))
    voided = Nonconformity.voided.through.objects.filter(sheet__in=sheets)
    could = (
        Q(pk__in=Decision.objects.filter(number=report.number).values("record"))
        | Q(pk__in=named.values("nonconformity"))
        | Q(pk__in=voided.values("nonconformity"))
        | Q(calibration__in=Calibration.objects.filter(passed=False, equipment__in=instruments))
        | Q(instrument__in=instruments)
        | Q(repeat__sample__in=sheets.values("sample"))
        | Q(Exists(of_the_day), kind__in=["", report.kind_slug])
    )
    return [each for each in records.filter(could) if reports_of(each).filter(number=report.number).exists()]
