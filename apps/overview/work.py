"""The queues of sheets that wait for a user, on their home page."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.accounts.scope import EVERYWHERE, Scope
from apps.core import registry
from apps.sheets.models import EDITABLE, Sheet, Status

SHOWN = 15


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


def waiting_in(place: str) -> QuerySet[Any]:
    """Return the sheets with something in the "oven" or the "tank", each with `next_step_at`, soonest first."""
    columns = [
        F(f"{kind.storage.result_model._meta.model_name}__{kind.overview.next_step_at}")
        for kind in registry.built_in()
        if kind.storage.result_model and kind.overview.next_step_at and kind.overview.waits_in == place
    ]
    if not columns:
        return Sheet.objects.none()
    moment = Coalesce(*columns) if len(columns) > 1 else columns[0]
    sheets = Sheet.objects.for_lists().filter(status__in=EDITABLE).annotate(next_step_at=moment)
    return sheets.filter(next_step_at__isnull=False).order_by("next_step_at")


def to_decide(user: User, scope: Scope = EVERYWHERE) -> Queue | None:
    """Return the issued sheets whose basis was withdrawn, which come before all of a supervisor's other work."""
    sheets = Sheet.objects.for_lists().flagged().filter(scope.q(), status=Status.APPROVED).order_by("approved_at")
    queue = Queue("to_decide", _("Issued on a basis that has been withdrawn"), "flagged", sheets)
    return queue if user.can(Permission.APPROVE) and queue.count else None


def queues_for(user: User, scope: Scope = EVERYWHERE) -> list[Queue]:
    """Return the user's queues that hold anything, most pressing first. Their own sheets come from any station."""
    by_due_date = Sheet.objects.for_lists().order_by(F("sample__due_on").asc(nulls_last=True), "pk")
    mine, by_due_date = by_due_date.concerning(user), scope.narrow(by_due_date)
    untouched = by_due_date.authorised_for(user, Permission.ENTER).filter(
        status=Status.DRAFT, contributors=None, assignee=None
    )
    queues = []
    if user.can(Permission.APPROVE):
        queues.append(Queue("to_approve", _("Awaiting your approval"), Status.SUBMITTED, by_due_date.awaiting(user)))
        unissued = by_due_date.flagged().exclude(status=Status.APPROVED)
        queues.append(Queue("flagged", _("A result that they used has changed"), "flagged", unissued))
        to_review = scope.narrow(Sheet.objects.for_lists().to_review())
        queues.append(
            Queue("to_review", _("Approved, but this release calculates them otherwise"), "to-review", to_review)
        )
    if user.can(Permission.ENTER):
        submitted = mine.filter(status=Status.SUBMITTED)
        if user.can(Permission.APPROVE):  # what was only handed on to them awaits their approval
            submitted = submitted.exclude(pk__in=Sheet.objects.awaiting(user).values("pk"))
        queues += [
            Queue("returned", _("Returned to you"), Status.RETURNED, mine.filter(status=Status.RETURNED)),
            Queue("weighing", _("Tins to weigh"), Status.DRAFT, scope.narrow(waiting_in("oven"))),
            Queue("soaking", _("Moulds that are soaking"), Status.DRAFT, scope.narrow(waiting_in("tank"))),
            Queue(
                "drafts", _("Your drafts, and tests assigned to you"), Status.DRAFT, mine.filter(status=Status.DRAFT)
            ),
            Queue("left_behind", _("Left by someone who no longer tests"), "left-behind", by_due_date.left_behind()),
            Queue("not_started", _("Not started"), Status.DRAFT, untouched),
            Queue("submitted", _("Submitted by you"), Status.SUBMITTED, submitted),
        ]
    return [queue for queue in queues if queue.count]
