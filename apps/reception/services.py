"""Receiving samples, together with the tests requested on them."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db import transaction

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.core.registry import Kind
from apps.reception.models import TestSet
from apps.samples.models import Sample
from apps.samples.services import register_samples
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
