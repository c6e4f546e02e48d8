"""The records that LabDat opens by itself, each in the transaction of its cause. None of this can refuse that work."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.conf import settings
from django.db.models import Model, Q, QuerySet
from django.utils import timezone, translation

from apps.accounts.models import User
from apps.accounts.numbering import counter_of
from apps.core.i18n import display
from apps.core.kinds import Kind
from apps.equipment.models import Calibration
from apps.quality.nonconforming import affected, services
from apps.quality.nonconforming.models import MAX_TEXT_LENGTH, PATTERN, Nonconformity, Origin, Outcome, State
from apps.quality.precision.figures import precision_of
from apps.quality.precision.limits import Judged
from apps.quality.precision.models import Performance, ProficiencyTest
from apps.quality.precision.pairs import Pair
from apps.quality.uncertainty.models import Budget
from apps.reports.models import Report, Status
from apps.sheets.models import Sheet, SheetQuerySet, Use


def follow_calibration(calibration: Calibration, **signal: Any) -> None:
    if not calibration.passed:
        item = calibration.equipment
        about = [item.code, item.name, display(calibration.done_on), calibration.notes]
        record = Nonconformity(origin=Origin.CALIBRATION, calibration=calibration, found_on=calibration.done_on)
        record.description = " · ".join(filter(None, about))
        services.create(None, record)


def _open_for_uncertainty(roots: SheetQuerySet, *about: object) -> None:
    """Open a record that names the reports, if there are any. No later U can come from what was withdrawn."""
    if reports := list(affected.stating_uncertainty_from(roots)):
        with translation.override(settings.LANGUAGE_CODE):
            description = " · ".join(map(str, about))[:MAX_TEXT_LENGTH]
        services.create(None, record := Nonconformity(origin=Origin.UNCERTAINTY, description=description))
        record.named.add(*reports)


def follow_withdrawn_budget(budget: Budget, **signal: Any) -> None:
    """A sheet takes its source's U from the budget in force, even where the source's own report states none."""
    users = Use.objects.filter(source__kind_slug=budget.kind_slug).values("sheet")
    meanwhile = Q(pk__in=users, approved_at__range=(budget.approved_at, budget.ended_at))
    roots = Sheet.objects.filter(Q(snapshot__uncertainty__budget=budget.pk) | meanwhile)
    _open_for_uncertainty(roots, budget, budget.withdrawn_because)


def follow_withdrawn_calibration(calibration: Calibration, **signal: Any) -> None:
    if calibration.passed and calibration.has_uncertainty:
        item, first = calibration.equipment, calibration.done_on
        later = item.calibrations.not_withdrawn().filter(kind=calibration.kind, done_on__gt=first).last()
        roots = Sheet.objects.made_with(item, first, later.done_on if later else date.max)
        _open_for_uncertainty(roots, item.code, calibration, calibration.withdrawn_because)


def _open_for_method(record: Nonconformity, last_good: date | None, **trigger: Model) -> None:
    """Open `record` for its method's tests from `last_good` until today, unless `trigger` has had its record."""
    counter_of(Nonconformity, PATTERN, record.found_on.year)  # the lock, so that two at once do not both find none
    if not Nonconformity.objects.filter(**trigger).exists():
        record.tested_from, record.tested_to = last_good and min(last_good, record.found_on), record.found_on
        services.create(None, record)


def follow_repeat(kind: Kind, judged: Sequence[Judged], **signal: Any) -> None:
    """Open a record for each repeat that is out of limits, however many of its results or points are."""
    precision = precision_of(kind)

    def last_good(pair: Pair) -> date | None:
        every = precision[pair.result].judged
        bad = {each.pair.second.test for each in every if each.is_out}
        days = (each.pair.day for each in every if each.pair.second.test not in bad)
        return max((day for day in days if day <= pair.day), default=None)

    for repeat in Sheet.objects.filter(pk__in={each.pair.second.test for each in judged}):
        pairs = [each.pair for each in judged if each.pair.second.test == repeat.pk]
        record = Nonconformity(origin=Origin.REPEAT, repeat=repeat, kind=kind.slug)
        with translation.override(settings.LANGUAGE_CODE):
            results = dict.fromkeys(str(kind.schema.results[each.result].label) for each in pairs)
            record.description = " · ".join([repeat.subject_code, str(kind.title), *results])[:MAX_TEXT_LENGTH]
        _open_for_method(record, min(map(last_good, pairs), key=lambda day: day or date.min), repeat=repeat)


def follow_proficiency_test(test: ProficiencyTest, **signal: Any) -> None:
    earlier = ProficiencyTest.objects.filter(
        kind_slug=test.kind_slug, result=test.result, tested_on__lte=test.tested_on, withdrawn_because=""
    )
    days = (each.tested_on for each in earlier if each.performance == Performance.SATISFACTORY)
    record = Nonconformity(origin=Origin.PROFICIENCY, proficiency_test=test, kind=test.kind_slug)
    with translation.override(settings.LANGUAGE_CODE):
        record.description = f"{test} · z = {display(test.z_score)}"
    _open_for_method(record, max(days, default=None), proficiency_test=test)


def _open_records() -> QuerySet[Nonconformity]:
    return Nonconformity.objects.filter(status=State.OPEN, raised_at__isnull=False)


def follow_retirement(report: Report, actor: User, **signal: Any) -> None:
    """Open a record for a voided report, unless open ones list it, or its layer was voided for the same reason."""
    if report.status != Status.VOID:
        return
    sheet = report.sheets.get()
    ids = [each.pk for each in affected.records_of(report, _open_records())]
    if not ids and sheet.sample and (layer := sheet.sample.layer_id):
        alike = _open_records().filter(voided__sample__layer=layer, voided__status_reason=sheet.status_reason)
        ids = list(alike.values_list("pk", flat=True)[:1])
    if not (records := list(_open_records().filter(pk__in=ids).select_for_update(no_key=True))):
        description = f"{report.number} · {sheet.status_reason}"
        records = [Nonconformity(origin=Origin.VOIDED, description=description, opened_at=sheet.status_at)]
        services.create(None, records[0])
    for record in records:
        record.voided.add(sheet)
        services.write_decisions(actor, record, [report.number], Outcome.VOIDED, sheet.status_reason)


def follow_approval(sheet: Sheet, **signal: Any) -> None:
    """Bring back to the supervisors' notice each closed record that this sheet's report has come to be affected by."""
    settled = Nonconformity.objects.filter(raised_at=None)
    for report in sheet.reports.all() if settled.exists() else ():
        records = affected.records_of(report, settled.exclude(decisions__number=report.number))
        settled.filter(pk__in=[each.pk for each in records]).update(raised_at=timezone.now())
