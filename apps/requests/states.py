"""A request's state. The database works it out from the sheets whenever it is asked, so it is never out of date."""

from functools import cache
from typing import Any

from django.db import models
from django.db.models import Case, Exists, OuterRef, Q, Value, When
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.delivery.models import Delivery
from apps.reports.models import Status as ReportStatus
from apps.sheets.models import COMPLETED, EDITABLE, Sheet, SheetQuerySet, Status


class State(models.TextChoices):
    NEW = "new", _("New")
    SCHEDULED = "scheduled", _("Scheduled")
    TESTING = "testing", _("Being tested")
    SUBMITTED = "submitted", _("Awaiting approval")
    REPORTED = "reported", _("Report issued")
    DELIVERED = "delivered", pgettext_lazy("a request", "Report delivered")
    DECLINED = "declined", _("Declined")
    CANCELLED = "cancelled", _("Cancelled")


def lost_among(request: Any) -> SheetQuerySet:
    """Return the voided sheets whose test the request still lacks. A cancelled sample needs none.

    `request` is an id, or a reference to the outer query's.
    """
    of_request: Any = OuterRef(request) if isinstance(request, OuterRef) else request
    others = (
        Sheet.objects.without_repeats()
        .in_force()
        .filter(requests=of_request, sample=OuterRef("sample"), kind_slug=OuterRef("kind_slug"))
    )
    return Sheet.objects.filter(~Exists(others), requests=request, status=Status.VOID, sample__cancelled_because="")


@cache
def state_expression() -> Case:
    """Return the state of the outer query's request, which is that of its least advanced test."""
    tests = Sheet.objects.one_per_test().filter(requests=OuterRef("pk"))
    given = Delivery.objects.done().filter(reports__sheets=OuterRef("pk"), reports__status=ReportStatus.CURRENT)
    is_closed = ~Q(closed_as="")
    return Case(
        When(is_closed & ~Q(Exists(tests.filter(status__in=COMPLETED))), then="closed_as"),
        When(~Q(Exists(tests)) & Q(technician=None), then=Value(State.NEW)),
        When(~Exists(tests), then=Value(State.SCHEDULED)),
        When(Exists(tests.filter(status__in=EDITABLE)), then=Value(State.TESTING)),
        When(~is_closed & Q(Exists(lost_among(OuterRef("pk")))), then=Value(State.TESTING)),
        When(Exists(tests.filter(status=Status.SUBMITTED)), then=Value(State.SUBMITTED)),
        When(Exists(tests.filter(~Exists(given))), then=Value(State.REPORTED)),
        default=Value(State.DELIVERED),
        output_field=models.CharField(),
    )
