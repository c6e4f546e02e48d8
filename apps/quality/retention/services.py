"""Putting samples in store, and recording that they left."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import Laboratory, User
from apps.accounts.roles import Permission
from apps.accounts.scope import Scope
from apps.audit import services as audit
from apps.core.errors import ConflictError
from apps.overview.notices import Source
from apps.quality.retention import store
from apps.quality.retention.models import Disposal, Keeping, Outcome, Period
from apps.quality.retention.signals import disposal_considered
from apps.samples.models import Sample
from apps.sheets.models import Sheet

MOST_AT_ONCE = 1000
_NAMED = 8


def naming(message: str, offenders: Sequence[object]) -> str:
    """Return `message`, followed by the first few samples that it is about."""
    names = ", ".join(str(each.sample if isinstance(each, store.Line) else each)[:60] for each in offenders[:_NAMED])
    return f"{message} {names}" + (f" (+{len(offenders) - _NAMED})." if len(offenders) > _NAMED else ".")


def _refuse(field: str, message: str, offenders: Iterable[object]) -> None:
    if found := list(offenders):
        raise ValidationError({field: naming(message, found)})


def _locked(actor: User, samples: Iterable[int]) -> list[store.Line]:
    """Return the lines of samples, by id. Opening a test takes the same lock."""
    require(actor, Permission.REGISTER)
    if not 0 < len(ids := set(samples)) <= MOST_AT_ONCE:
        raise ValidationError({"samples": _("Give from 1 to %(most)s samples.") % {"most": MOST_AT_ONCE}})
    known = Sample.objects.select_for_update(no_key=True).order_by("pk").only("number").in_bulk(ids)
    _refuse("samples", _("There is no such sample:"), sorted(ids - known.keys()))
    real = store.real_samples().order_by("pk").in_bulk(ids)
    message = _("These are cancelled, or are tests in place, so there is nothing to keep:")
    _refuse("samples", message, (sample for pk, sample in known.items() if pk not in real))
    return store.lines_of(real.values())


def _in_hand(actor: User, samples: Iterable[int]) -> list[store.Line]:
    lines = _locked(actor, samples)
    _refuse("samples", _("These were already disposed of or returned:"), (each for each in lines if each.disposal))
    return lines


def _store(actor: User, lines: Sequence[store.Line], reason: str = "") -> None:
    for line in lines:
        line.keeping.sample = line.sample
        audit.check(line.keeping)
    audit.change_all(actor, [each.keeping for each in lines if each.keeping.pk], reason)
    if new := [each.keeping for each in lines if not each.keeping.pk]:
        audit.create_all(actor, new, reason)


@transaction.atomic
def keep(actor: User, samples: Iterable[int], reason: str = "", **changes: Any) -> None:
    """Set the samples' `place`, `keep_until` or both. A `keep_until` of None leaves it to the laboratory's period.

    It takes a `reason` to bring a date forward, which the register gives while the date is before the usual one.
    """
    lines, reason, period = _in_hand(actor, samples), audit.clean_reason(reason), timedelta(Period.current().days)
    shortened = []
    for line in lines:
        keeping = line.keeping
        usual = (timezone.localdate() if line.sample.has_open_tests else line.sample.counted_from) + period
        before = keeping.keep_until or usual
        for name, value in changes.items():
            setattr(keeping, name, value)
        if (after := keeping.keep_until or usual) < before:
            shortened.append(line)
            keeping.shortened_because = reason
        elif after > before and after >= usual:
            keeping.shortened_because = ""
    _refuse("place", _("Say where these are kept:"), (each for each in lines if not each.keeping.place.strip()))
    if until := changes.get("keep_until"):
        _check_day("keep_until", lines, until)
    if not reason:
        _refuse("reason", _("Give a reason, as these were to be kept longer:"), shortened)
    _store(actor, lines, reason)


def _check_day(field: str, lines: Sequence[store.Line], day: date) -> None:
    _refuse(field, _("These were received later:"), (each for each in lines if each.sample.received_on > day))
    later = Sheet.objects.in_force().filter(sample__in=[each.sample for each in lines], tested_on__gt=day)
    _refuse(field, _("These were tested later:"), sorted(set(later.values_list("sample__number", flat=True))))


def needed_by(samples: Sequence[int]) -> dict[str, set[int]]:
    """Return those of `samples` that a retest may need, by the number of the record that may call for it."""
    answers: Any = disposal_considered.send(Sample, samples=samples)
    return {number: held for _receiver, answer in answers for number, held in answer.items()}


def _check_needs(lines: Sequence[store.Line], reason: str) -> None:
    """Refuse samples that a record may need, unless the reason shows that the person knows of that record."""
    needs = needed_by([each.sample.pk for each in lines])
    if unnamed := [number for number in needs if number.casefold() not in reason.casefold()]:
        held = {pk for number in unnamed for pk in needs[number]}
        message = _("A report awaits a decision in %(records)s. Keep these, or give a reason that names each record:")
        _refuse("reason", message % {"records": ", ".join(unnamed)}, (e for e in lines if e.sample.pk in held))


@transaction.atomic
def dispose(
    actor: User,
    samples: Iterable[int],
    how: str,
    outcome: str = Outcome.DISPOSED,
    done_on: date | None = None,
    by: User | None = None,
    reason: str = "",
) -> Disposal:
    """Record that samples were disposed of or returned. It takes a `reason` if the date of any had not passed."""
    lines, day, reason = _in_hand(actor, samples), done_on or timezone.localdate(), audit.clean_reason(reason)
    message = _("These still have an open test or repeat. Finish or void it first:")
    _refuse("samples", message, (each for each in lines if each.sample.has_open_tests))
    if outcome == Outcome.RETURNED and len({each.sample.project.client_id for each in lines}) > 1:
        raise ValidationError({"samples": _("Return each client's samples separately, as the client signs for them.")})
    if by and not by.can(Permission.VIEW):
        raise ValidationError({"by": _("Choose one of the laboratory's staff.")})
    if day > timezone.localdate():
        raise ValidationError({"done_on": _("This date is in the future.")})
    _check_day("done_on", lines, day)
    _check_needs(lines, reason)
    if not reason:
        message = _("Give a reason, as these were to be kept longer:")
        _refuse("reason", message, (each for each in lines if each.until and day <= each.until))
    disposal = Disposal(outcome=outcome, done_on=day, by=by or actor, how=how, early_because=reason)
    audit.save(actor, disposal)
    for line in lines:
        line.keeping.disposal, line.keeping.was_kept_until = disposal, line.until
    _store(actor, lines, reason)
    return disposal


@transaction.atomic
def take_back(actor: User, samples: Iterable[int], reason: str) -> None:
    """Undo a disposal or return that was recorded by mistake. Each sample is again where it was."""
    lines, reason = _locked(actor, samples), audit.clean_reason(reason, required=True)
    _refuse("samples", _("These have not been disposed of or returned:"), (each for each in lines if not each.disposal))
    for line in lines:
        line.keeping.disposal = line.keeping.was_kept_until = None
    _store(actor, lines, reason)


@transaction.atomic
def save_period(actor: User, period: Period, reason: str = "") -> None:
    require(actor, Permission.APPROVE)
    list(Laboratory.objects.select_for_update(no_key=True))  # so that only one first row is made
    if not period.pk and Period.objects.exists():
        raise ConflictError(_("Someone changed this record after you opened it. Check its history, then save again."))
    audit.save(actor, period, reason)


def cancellation_refusal(*, sample: Sample, **_signal: Any) -> str:
    """Keep a sample on the record that people signed for it."""
    return _("Take back the record of its disposal or return first.") if has_left(sample.pk) else ""


def has_left(sample: int | None) -> bool:
    return Keeping.objects.filter(sample=sample, disposal__isnull=False).exists()


def tests_without_a_sample() -> QuerySet[Sheet]:
    """Return the open tests whose sample has left. An amendment needs none."""
    return Sheet.objects.open().filter(amends=None, sample__keeping__disposal__isnull=False)


def notices_for(user: User) -> Iterator[Source]:
    if user.can(Permission.APPROVE):
        sheets = Scope.of(user).narrow(tests_without_a_sample()).select_related("sample")
        yield "sample-gone", _("Its sample has left the laboratory"), sheets, "created_at"
