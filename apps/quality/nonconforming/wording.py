"""A record in words, for its page, its paper and the API: why reports are listed, and what became of its cause."""

from collections.abc import Iterator

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.audit.history import EntryText, describe_entry
from apps.audit.models import Entry
from apps.core.i18n import display
from apps.quality.nonconforming.models import Nonconformity, Origin, Outcome
from apps.quality.nonconforming.services import DECISION, DROPPED
from apps.sheets.models import WITHDRAWN, Sheet, Status


def _period(first: object, last: object) -> str:
    days = {"first": display(first) if first else "", "last": display(last)}
    return (_("from %(first)s to %(last)s") if first else _("up to %(last)s")) % days


def rules(record: Nonconformity) -> Iterator[str]:
    """Yield a sentence for each rule by which the record lists reports."""
    if (check := record.calibration) and not check.withdrawn_because:
        period = _period((good := check.last_good()) and good.done_on, check.done_on)
        sentence = _("Tests made with %(equipment)s since its last good check, %(period)s.")
        yield sentence % {"equipment": check.equipment.code, "period": period}
    if record.has_scope:
        period = _period(record.tested_from, record.tested_to)
        if record.is_scope_fixed:
            sentence = _("%(test)s: tests since the last good result, %(period)s.")
            yield sentence % {"test": record.kind_title, "period": period}
        else:
            named = "; ".join(str(each) for each in (record.kind_title, record.person, record.instrument) if each)
            yield _("Tests made %(period)s%(named)s.") % {"period": period, "named": named and f" ({named})"}
    if record.repeat:
        yield _("The test that was repeated.")
    if is_voided := record.voided.exists():
        yield _("Each voided report.")
    if is_named := record.named.exists():
        of_uncertainty = _("The reports whose U may rest on what was withdrawn, and any added by number.")
        yield of_uncertainty if record.origin == Origin.UNCERTAINTY else _("The reports that were added by number.")
    if is_voided or is_named or record.has_scope or (check and not check.withdrawn_because):
        yield _("Whatever rests on these, through any number of others.")
    for entry in Entry.objects.about(record).filter(field=DROPPED).reverse():
        said = {"person": entry.actor, "day": display(timezone.localdate(entry.at)), "reason": entry.reason}
        yield _("Taken off the list by %(person)s on %(day)s (%(reason)s): %(reports)s.") % (
            said | {"reports": entry.new}
        )


def status(record: Nonconformity, undecided: int) -> str:
    """Return the record's status, with how many of its reports lack a decision."""
    lack = _("No decision yet") if record.is_open else _("A further report is affected")
    return record.get_status_display() + (f" · {lack} ({undecided})" if undecided else "")


def later_news(record: Nonconformity) -> str:
    """Return what has since happened to the record's cause, or "". It never closes the record."""
    if record.calibration and (reason := record.calibration.withdrawn_because):
        return _("The calibration or check has since been withdrawn: %(reason)s") % {"reason": reason}
    if test := record.proficiency_test:
        if test.withdrawn_because:
            return _("The proficiency test has since been withdrawn: %(reason)s") % {"reason": test.withdrawn_because}
        if Entry.objects.about(test).filter(at__gt=record.opened_at).exists():
            return _("The proficiency test has since been changed. See its history.")
    if not record.repeat:
        return ""
    tests = Sheet.objects.filter(sample=record.repeat.sample_id, kind_slug=record.kind, approved_at__isnull=False)
    if not (last := tests.filter(status__in=WITHDRAWN, status_at__gt=record.opened_at).order_by("status_at").last()):
        return ""
    if last.status == Status.VOID:
        return _("One of the tests compared has since been voided: %(reason)s") % {"reason": last.status_reason}
    return _("One of the tests compared has since been amended: %(reason)s") % {"reason": last.status_reason}


def describe(entry: Entry) -> EntryText:
    if entry.field == DROPPED:
        return EntryText(entry, _("reports taken off the list"), entry.old, entry.new)
    if entry.field != DECISION:
        return describe_entry(entry)
    (_number, _colon, old), (number, _colon, new) = entry.old.rpartition(": "), entry.new.rpartition(": ")
    label = _("the decision on %(report)s") % {"report": number}
    return EntryText(entry, label, old and str(Outcome(old).label), str(Outcome(new).label))
