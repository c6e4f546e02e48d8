"""Who goes where: a day's schedule, one person's part of it, and what the home page and the bell say of it."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import F, Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.accounts.scope import Scope
from apps.overview.notices import Source
from apps.overview.panels import Panel, Urgency
from apps.requests.filters import REQUEST_SEARCH
from apps.requests.models import LabRequest, RequestQuerySet
from apps.requests.states import State
from apps.samples.models import Project
from apps.web.searching import matching

_BY_TIME = ("scheduled_on", F("scheduled_time").asc(nulls_last=True), "pk")
_ROW = "requests/home_row.html"


def of_day(day: date) -> RequestQuerySet:
    rows = LabRequest.objects.for_lists().filter(scheduled_on=day, closed_as="")
    return rows.order_by("technician__search_text", "technician", *_BY_TIME)


def unscheduled() -> RequestQuerySet:
    """Return the new requests. Those that name no day are wanted at once, so they come first."""
    rows = LabRequest.objects.for_lists().in_state(State.NEW)
    return rows.order_by(F("wanted_on").asc(nulls_first=True), "wanted_time", "pk")


def overdue() -> RequestQuerySet:
    """Return the scheduled requests whose day has passed with no test begun."""
    return LabRequest.objects.for_lists().overdue().exclude(technician=None).order_by(*_BY_TIME)


def of_person(person: User) -> RequestQuerySet:
    """Return a person's requests up to tomorrow that are not begun, and today's that are being tested."""
    today, theirs = timezone.localdate(), LabRequest.objects.for_lists().filter(technician=person)
    is_due = Q(state=State.SCHEDULED, scheduled_on__lte=today + timedelta(days=1)) | Q(scheduled_on=today)
    return theirs.in_state(State.SCHEDULED, State.TESTING).filter(is_due).order_by(*_BY_TIME)


def panels_for(user: User, scope: Scope) -> Iterator[Panel]:
    """Yield the new requests, and the visits that are due: a technician's own, or else everyone's."""
    schedule = f"{reverse('requests:schedule')}?{scope.query.lstrip('&')}"
    if user.can(Permission.ENTER):
        yield Panel("visits", _("Scheduled for you"), reverse("requests:mine"), of_person(user), _ROW, Urgency.TODAY)
    yield Panel("new-requests", _("New requests"), schedule, scope.narrow(unscheduled()), _ROW, Urgency.TODAY)
    if user.can(Permission.OVERSEE) or not user.can(Permission.ENTER):
        due = LabRequest.objects.for_lists().in_state(State.SCHEDULED).filter(scheduled_on__lte=timezone.localdate())
        yield Panel("schedule", _("Day's schedule"), schedule, scope.narrow(due).order_by(*_BY_TIME), _ROW)


def panels_for_client(client: User, project: Project) -> Iterator[Panel]:
    rows = LabRequest.objects.visible_to(client).for_lists().filter(project=project)
    url = f"{reverse('requests:list')}?project={project.pk}"
    yield Panel("requests", _("Requests for tests"), url, rows, _ROW, Urgency.NEWS)


def notices_for(user: User) -> Iterator[Source]:
    if user.can(Permission.ENTER):
        theirs = LabRequest.objects.filter(technician=user, is_opened=False, closed_as="", assigned_at__isnull=False)
        yield "scheduled", _("Scheduled for you"), theirs, "assigned_at"


def found_by(query: str) -> QuerySet[LabRequest]:
    return matching(LabRequest.objects.for_lists(), query, REQUEST_SEARCH)
