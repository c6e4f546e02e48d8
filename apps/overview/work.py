"""What is waiting for a person."""

from dataclasses import dataclass
from functools import cached_property

from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.sheets.models import Sheet, Status

SHOWN = 10


@dataclass(frozen=True)
class Queue:
    key: str
    title: str
    status: str  # the filter of the list that has them all
    sheets: QuerySet[Sheet]

    @cached_property
    def count(self) -> int:
        return self.sheets.count()

    @cached_property
    def first(self) -> list[Sheet]:
        return list(self.sheets[:SHOWN])


def queues_for(user: User) -> list[Queue]:
    """The person's queues that hold anything, most pressing first."""
    by_due_date = Sheet.objects.for_lists().order_by(F("sample__due_on").asc(nulls_last=True), "pk")
    mine = by_due_date.filter(Q(pk__in=user.sheets.values("pk")) | Q(submitted_by=user))
    untouched = by_due_date.filter(status=Status.DRAFT, contributors=None)
    queues = []
    if user.can(Permission.APPROVE):
        queues.append(Queue("to_approve", _("Awaiting your approval"), Status.SUBMITTED, by_due_date.awaiting(user)))
        queues.append(Queue("flagged", _("A result that they used has changed"), "flagged", by_due_date.flagged()))
    if user.can(Permission.ENTER):
        queues += [
            Queue("returned", _("Returned to you"), Status.RETURNED, mine.filter(status=Status.RETURNED)),
            Queue("drafts", _("Your drafts"), Status.DRAFT, mine.filter(status=Status.DRAFT)),
            Queue("not_started", _("Not started"), Status.DRAFT, untouched),
            Queue("submitted", _("Submitted by you"), Status.SUBMITTED, mine.filter(status=Status.SUBMITTED)),
        ]
    return [queue for queue in queues if queue.count]
