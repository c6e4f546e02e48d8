"""Scheduling a request, a day's schedule, and one person's part of it."""

from datetime import timedelta

from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from apps.accounts.access import requires
from apps.accounts.middleware import polled
from apps.accounts.roles import Permission
from apps.accounts.scope import Scope
from apps.core.dates import parse_date
from apps.requests import schedule, services
from apps.requests.forms import ScheduleForm
from apps.requests.views.pages import find
from apps.web import pages
from apps.web.forms import read
from apps.web.requests import Request

SHOWN = 50


@requires(Permission.REGISTER)
def plan(request: Request, pk: int) -> HttpResponse:
    form = ScheduleForm(pages.posted(request), instance=(asked := find(request, pk)), unseen=request.user.unseen)

    def act() -> str:
        services.save_request(request.user, form.record, form.reason)
        if "schedule" not in request.GET:
            return asked.get_absolute_url()
        messages.success(request, _("Saved."))
        return f"{reverse('requests:schedule')}?day={asked.scheduled_on or ''}"

    title, back = _("Schedule %(number)s") % {"number": asked}, asked.get_absolute_url()
    return pages.form_page(request, form, act, "requests/plan.html", title=title, back=back, asked=asked)


@requires(Permission.VIEW)
def day(request: Request) -> HttpResponse:
    shown = today = timezone.localdate()
    with pages.refusals_as_messages(request):
        shown = read(parse_date, request.GET.get("day")) or today
    scope = Scope.asked(request)
    is_shown = scope.q() if scope.is_asked or not scope.q() else scope.q() | Q(technician=request.user)
    context = {
        "day": shown,
        "today": today,
        "before": shown - timedelta(days=1),
        "after": shown + timedelta(days=1),
        "scope": scope,
        "visits": schedule.of_day(shown).filter(is_shown),
        "overdue": schedule.overdue().filter(is_shown).exclude(scheduled_on=shown)[:SHOWN],
        "unscheduled": scope.narrow(schedule.unscheduled())[:SHOWN],
    }
    return render(request, "requests/schedule.html", context)


@polled
@requires(Permission.ENTER)
@never_cache
def mine(request: Request) -> HttpResponse:
    """Serve the user's part of the schedule, which the roadside page keeps for when it has no signal."""
    context = {"visits": schedule.of_person(request.user)[:SHOWN], "now": timezone.now()}
    return render(request, "requests/mine.html", context)
