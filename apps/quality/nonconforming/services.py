"""Opening, deciding and closing a record. Every change takes the record's lock, and raises its version."""

from collections.abc import Collection, Iterable, Sequence
from hashlib import sha256

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.numbering import take_numbers
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.audit.models import Action
from apps.core.errors import ConflictError, StaleError
from apps.core.text import tidy
from apps.quality.nonconforming import affected
from apps.quality.nonconforming.models import PATTERN, Decision, Nonconformity, Outcome, State
from apps.reports.models import Report, Status

DECISION = "decision"  # the field that the history gives for one
DROPPED = "dropped"  # and for the reports that a change took off the list


def _lock(record: Nonconformity, status: State = State.OPEN, version: int | None = None) -> Nonconformity:
    stored = Nonconformity.objects.select_for_update(no_key=True).get(pk=record.pk)
    if stored.status != status:
        raise ConflictError(
            _("This record is open.") if stored.is_open else _("This record is closed. Reopen it to change it.")
        )
    if version not in (None, stored.version):
        raise StaleError(_("This record has changed since you opened it. Look it over again."))
    return stored


def _raise_version(record: Nonconformity) -> None:
    Nonconformity.objects.filter(pk=record.pk).update(version=F("version") + 1)


def create(actor: User | None, record: Nonconformity, reason: str = "") -> None:
    """Number and store a new record, in the caller's transaction. With no `actor`, LabDat opens it."""
    record.number, record.opened_by = take_numbers(Nonconformity, PATTERN)[0], actor
    audit.save(actor, record, reason)


@transaction.atomic
def save_record(actor: User, record: Nonconformity, reason: str = "", reports: Collection[Report] = ()) -> None:
    """Store a new or changed record, and add `reports` to it. Anyone at the bench may open one."""
    require(actor, Permission.APPROVE if record.pk else Permission.ENTER)
    stored = _lock(record) if record.pk else Nonconformity()
    if stored.is_by_hand and not record.is_by_hand:
        raise ValidationError({"origin": _("Only LabDat opens a record for this.")})
    if fixed := [
        name for name in stored.fixed_fields if stored.serializable_value(name) != record.serializable_value(name)
    ]:
        raise ValidationError(dict.fromkeys(fixed, _("This follows from what opened the record, and cannot change.")))
    before = list(affected.reports_of(stored).values_list("number", flat=True)) if record.pk else []
    if record.pk:
        audit.save(actor, record, reason)
    else:
        create(actor, record, reason)
    add_reports(actor, record, reports)
    after = set(affected.reports_of(record).values_list("number", flat=True)) if before else set()
    if dropped := [each for each in before if each not in after]:
        if not (reason := audit.clean_reason(reason)):
            _refuse(_("Give a reason, as this takes reports off the list: %(reports)s."), dropped, "reason")
        audit.log(actor, record, Action.CHANGED, {DROPPED: ("", "; ".join(dropped))}, reason)


@transaction.atomic
def add_reports(actor: User, record: Nonconformity, reports: Collection[Report]) -> None:
    require(actor, Permission.ENTER)
    held = set(_lock(record).named.values_list("number", flat=True))
    if new := {each.number: each for each in reports if each.number not in held}:
        record.named.add(*new.values())
        audit.log_all(actor, Action.CHANGED, [(record, {"named": ("", number)}) for number in new])
        _raise_version(record)
    record.refresh_from_db(fields=["version"])


def _refuse(message: str, numbers: Sequence[str], field: str = DECISION) -> None:
    if numbers:
        raise ValidationError({field: message % {"reports": ", ".join(numbers[:5]) + "…" * (len(numbers) > 5)}})


def _check_against_reports(record: Nonconformity, numbers: Sequence[str], outcome: str) -> None:
    """Refuse a decision that is not what has happened to each report."""
    statuses = dict(affected.reports_of(record).values_list("number", "status"))
    _refuse(_("This record does not list %(reports)s."), [each for each in numbers if each not in statuses], "reports")
    if outcome == Outcome.VOIDED:
        in_force = [each for each in numbers if statuses[each] != Status.VOID]
        _refuse(_("Still in force: %(reports)s. Void the test first, on its data sheet."), in_force)
    elif outcome != Outcome.TOLD:
        void = [each for each in numbers if statuses[each] == Status.VOID]
        _refuse(_("Already void: %(reports)s. Choose another decision."), void)
    if outcome == Outcome.AMENDED:
        amended = affected.amended_among(record, numbers)
        message = _("Not amended since this was found: %(reports)s. Have the amendment approved first.")
        _refuse(message, [each for each in numbers if each not in amended])


def write_decisions(actor: User, record: Nonconformity, numbers: Iterable[str], outcome: str, note: str) -> None:
    """Store decisions that have been checked, under the record's lock."""
    before = {number: (old, said) for number, old, said in record.decisions.values_list("number", "outcome", "note")}
    if not (changed := [each for each in numbers if before.get(each) != (outcome, note)]):
        return
    Decision.objects.bulk_create(
        [Decision(record=record, number=each, outcome=outcome, note=note, by=actor) for each in changed],
        update_conflicts=True,
        unique_fields=["record", "number"],
        update_fields=["outcome", "note", "by", "at"],
    )
    olds = {each: f"{each}: {before[each][0]}" if each in before else "" for each in changed}
    entries = [(record, {DECISION: (old, f"{each}: {outcome}")}) for each, old in olds.items()]
    audit.log_all(actor, Action.CHANGED, entries, note)
    _raise_version(record)


@transaction.atomic
def decide(
    actor: User,
    record: Nonconformity,
    reports: Iterable[Report],
    decision: str,
    note: str = "",
    version: int | None = None,
) -> None:
    """Give each of `reports` the same decision, in place of any that it had: all of them, or none."""
    require(actor, Permission.APPROVE)
    record, note = _lock(record, version=version), tidy(note)
    if not (numbers := list(dict.fromkeys(each.number for each in reports))):
        raise ValidationError({"reports": _("Tick the reports that this decision is for.")})
    if not note and decision in (Outcome.STANDS, Outcome.TOLD):
        raise ValidationError({"note": _("Say why the report stands, or who was told and how.")})
    _check_against_reports(record, numbers, decision)
    write_decisions(actor, record, numbers, decision, note)


def digest_of(numbers: Iterable[str]) -> str:
    return sha256("\n".join(sorted(numbers)).encode()).hexdigest()[:16]


@transaction.atomic
def decide_rest(actor: User, record: Nonconformity, seen: str, decision: str, note: str = "") -> None:
    """Decide all the reports that lack a decision, if they are still those whose `digest_of` was `seen`."""
    rest = list(affected.undecided(_lock(record)).only("number"))
    if digest_of(each.number for each in rest) != seen:
        raise StaleError(_("This record has changed since you opened it. Look it over again."))
    decide(actor, record, rest, decision, note)


def obstacles(record: Nonconformity, undecided: int) -> list[str]:
    """Return what is still to be done before the record can be closed."""
    lacking = ngettext("Decide on %(count)s report.", "Decide on %(count)s reports.", undecided) % {"count": undecided}
    steps = {lacking: undecided, _("Write the cause."): not record.cause, _("Write the action."): not record.action}
    return [step for step, is_due in steps.items() if is_due]


@transaction.atomic
def close(actor: User, record: Nonconformity, version: int) -> None:
    require(actor, Permission.APPROVE)
    record = _lock(record, version=version)
    if left := obstacles(record, affected.undecided(record).count()):
        raise ConflictError(" ".join([_("The record cannot be closed yet."), *left]))
    record.status, record.closed_by, record.closed_at, record.raised_at = State.CLOSED, actor, timezone.now(), None
    audit.save(actor, record)


@transaction.atomic
def reopen(actor: User, record: Nonconformity, reason: str) -> None:
    require(actor, Permission.APPROVE)
    reason, record = audit.clean_reason(reason, required=True), _lock(record, State.CLOSED)
    record.status, record.closed_by, record.closed_at, record.raised_at = State.OPEN, None, None, timezone.now()
    audit.save(actor, record, reason)
