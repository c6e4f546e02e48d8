"""The queues of sheets that wait for a user, on their home page."""

from collections.abc import Iterator
from typing import Any

from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.accounts.scope import EVERYWHERE, Scope
from apps.core import registry
from apps.overview.panels import Panel, Urgency
from apps.sheets.models import EDITABLE, Sheet, SheetQuerySet, Status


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


def url_of(key: str, scope: Scope) -> str:
    return reverse("overview:queue", args=[key], query={"station": scope.key} if scope.is_asked else None)


def _queue(scope: Scope, key: str, title: str, sheets: QuerySet[Sheet], urgency: Urgency = Urgency.SOON) -> Panel:
    return Panel(key, title, url_of(key, scope), sheets, "overview/rows/sheet.html", urgency)


def _by_due_date() -> SheetQuerySet:
    return Sheet.objects.for_lists().order_by(F("sample__due_on").asc(nulls_last=True), "pk")


def to_decide(user: User, scope: Scope) -> Iterator[Panel]:
    """Yield the issued sheets whose basis was withdrawn, which come before all of a supervisor's other work."""
    if user.can(Permission.APPROVE):
        sheets = Sheet.objects.for_lists().flagged().filter(scope.q(), status=Status.APPROVED).order_by("approved_at")
        yield _queue(scope, "to_decide", _("Issued on a basis that has been withdrawn"), sheets, Urgency.ALARM)


def on_the_clock(scope: Scope) -> Iterator[Panel]:
    yield _queue(scope, "weighing", _("Tins to weigh"), scope.narrow(waiting_in("oven")), Urgency.TODAY)
    yield _queue(scope, "soaking", _("Moulds that are soaking"), scope.narrow(waiting_in("tank")), Urgency.TODAY)


def _of_supervisor(user: User, scope: Scope) -> Iterator[Panel]:
    sheets = scope.narrow(_by_due_date())
    yield _queue(scope, "to_approve", _("Awaiting your approval"), sheets.awaiting(user), Urgency.TODAY)
    unissued = sheets.flagged().exclude(status=Status.APPROVED)
    yield _queue(scope, "flagged", _("A result that they used has changed"), unissued, Urgency.TODAY)
    to_review = scope.narrow(Sheet.objects.for_lists().to_review())
    yield _queue(scope, "to_review", _("Approved, but this release calculates them otherwise"), to_review)


def _of_tester(user: User, scope: Scope) -> Iterator[Panel]:
    mine, here = _by_due_date().concerning(user), scope.narrow(_by_due_date())
    yield _queue(scope, "returned", _("Returned to you"), mine.filter(status=Status.RETURNED), Urgency.ALARM)
    yield from on_the_clock(scope)
    drafts = mine.filter(status=Status.DRAFT)
    yield _queue(scope, "drafts", _("Your drafts, and tests assigned to you"), drafts, Urgency.TODAY)
    yield _queue(scope, "left_behind", _("Left by someone who no longer tests"), here.left_behind())
    untouched = here.authorised_for(user, Permission.ENTER).filter(
        status=Status.DRAFT, contributors=None, assignee=None
    )
    yield _queue(scope, "not_started", _("Not started"), untouched)
    submitted = mine.filter(status=Status.SUBMITTED)
    if user.can(Permission.APPROVE):  # what was only handed on to them awaits their approval
        submitted = submitted.exclude(pk__in=Sheet.objects.awaiting(user).values("pk"))
    yield _queue(scope, "submitted", _("Submitted by you"), submitted)


def _of_roles(user: User, scope: Scope) -> Iterator[Panel]:
    if user.can(Permission.APPROVE):
        yield from _of_supervisor(user, scope)
    if user.can(Permission.ENTER):
        yield from _of_tester(user, scope)


def queues_for(user: User, scope: Scope = EVERYWHERE) -> list[Panel]:
    """Return the user's queues that hold anything. Their own sheets come from any station."""
    return [queue for queue in _of_roles(user, scope) if queue.first]


def queue_named(key: str, user: User, scope: Scope) -> Panel | None:
    queues = (*to_decide(user, scope), *_of_roles(user, scope), *on_the_clock(scope))
    return next((each for each in queues if each.key == key), None)
