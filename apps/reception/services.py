"""Receiving samples, together with the tests requested on them."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.core.errors import ConflictError
from apps.core.kinds import Kind
from apps.reception.models import TestSet
from apps.reports.models import own_report
from apps.samples.models import Sample
from apps.samples.services import register_samples
from apps.samples.signals import cancellation_considered
from apps.sheets.models import Status
from apps.sheets.services import lifecycle
from apps.sheets.services.entry import request_tests


class Arrival(NamedTuple):
    sample: Sample
    tests: Sequence[Kind]


@transaction.atomic
def receive(actor: User, arrivals: Sequence[Arrival]) -> None:
    """Register the samples, and open a sheet for each test: all of them, or none."""
    register_samples(actor, [arrival.sample for arrival in arrivals])
    request_tests(actor, [(sample, kind) for sample, tests in arrivals for kind in tests])


def save_test_set(actor: User, test_set: TestSet, reason: str = "") -> None:
    require(actor, Permission.MAINTAIN)
    audit.save(actor, test_set, reason)


def cancellation_refusal(sample: Sample) -> str:
    """Return why another app will not let the sample be cancelled, or blank."""
    return " ".join(refusal for _receiver, refusal in cancellation_considered.send(Sample, sample=sample) if refusal)


@transaction.atomic
def cancel_sample(actor: User, sample: Sample, reason: str) -> None:
    """Cancel a sample that was registered by mistake. Its sheets are voided, and its number stays in use."""
    require(actor, Permission.REGISTER)
    reason = audit.clean_reason(reason, required=True)
    sample.refresh_from_db(from_queryset=Sample.objects.select_for_update(no_key=True))
    if sample.cancelled_because:
        raise ConflictError(_("This sample has been cancelled."))
    if refusal := cancellation_refusal(sample):
        raise ConflictError(refusal)
    if approved := sample.sheets.without_repeats().filter(status=Status.APPROVED).first():
        raise ConflictError(_("Report %(number)s is in force. Void its test first.") % {"number": own_report(approved)})
    for sheet in sample.sheets.in_force():
        lifecycle.void(actor, sheet, reason)
    sample.cancelled_because = reason
    audit.save(actor, sample)
