from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import get_language

from apps.accounts.access import requires
from apps.accounts.middleware import polled
from apps.accounts.roles import Permission
from apps.accounts.scope import Scope
from apps.overview import day, first_steps, month, notices, progress, work
from apps.overview import search as finder
from apps.overview.forms import MonthForm
from apps.overview.guide import guide_in
from apps.overview.home import LATELY_DAYS, of_client, of_staff, warnings_to
from apps.samples.models import Project, Sample
from apps.sheets.models import Sheet
from apps.web.pages import paginate, refusals_as_messages
from apps.web.requests import Request


@requires(Permission.RECEIVE)
def home(request: Request) -> HttpResponse:
    if not request.user.can(Permission.VIEW):
        return _home_of_client(request)
    scope = Scope.asked(request)
    tiles = day.tiles(request.user, scope)
    context = {
        "scope": scope,
        "tiles": [tile for tile in tiles if not tile.panel],
        "panels": of_staff(request.user, scope, tiles),
        "now": timezone.now(),
        "first_steps": first_steps.steps_for(request.user),
        "has_samples": Sample.objects.exists(),
    }
    return render(request, "overview/home.html", context)


def _home_of_client(request: Request) -> HttpResponse:
    projects = {str(each.pk): each for each in request.user.visible_projects()}
    project = projects.get(request.GET.get("project", "")) or next(iter(projects.values()), None)
    context = {
        "projects": projects.values(),
        "project": project,
        "panels": project and of_client(request.user, project),
    }
    return render(request, "overview/client.html", context)


@requires(Permission.VIEW)
def queue(request: Request, key: str) -> HttpResponse:
    scope = Scope.asked(request)
    if not (found := work.queue_named(key, request.user, scope)):
        raise Http404
    context = {
        "queue": found,
        "page": paginate(request, found.rows),
        "scope": scope,
        "now": timezone.now(),
    }
    return render(request, "overview/queue.html", context)


def _month_context(request: Request) -> dict[str, Any]:
    if not (form := MonthForm(request.GET)).is_valid():
        raise Http404
    first, scope = form.cleaned_data["month"], Scope.asked(request)
    return {
        "month": first,
        "scope": scope,
        "figures": month.figures_of(first, scope),
        "unbilled": month.count_unbilled(scope),
        "earlier": first > month.FIRST_MONTH and month.before(first),
        "later": first < month.this_month() and month.after(first),
    }


@requires(Permission.OVERSEE)
def month_in_brief(request: Request) -> HttpResponse:
    return render(request, "overview/month_in_brief.html", _month_context(request))


@requires(Permission.OVERSEE)
def month_page(request: Request) -> HttpResponse:
    context = _month_context(request)
    return render(request, "overview/month.html", context | {"overdue": month.count_overdue(context["scope"])})


@requires(Permission.OVERSEE)
def month_tests(request: Request) -> HttpResponse:
    """List the tests behind one of the month's figures."""
    context, kind, only = _month_context(request), request.GET.get("kind"), request.GET.get("only", "")
    figures = context["figures"].of_kind(kind) if kind else context["figures"]
    tests = {"late": figures.late, "timed": figures.timed}.get(only, figures.tests)
    page = paginate(request, tests)
    sheets = Sheet.objects.for_lists().in_bulk([each.sheet for each in page])
    rows = [(each, sheets[each.sheet]) for each in page]
    return render(request, "overview/month_tests.html", context | {"page": page, "rows": rows, "count": len(tests)})


@requires(Permission.RECEIVE)
def warnings(request: Request) -> HttpResponse:
    doubted, retired = warnings_to(request.user)
    panel = retired if request.GET.get("of") == retired.key else doubted
    context = {"panel": panel, "page": paginate(request, panel.rows), "days": LATELY_DAYS}
    return render(request, "overview/warnings.html", context)


@requires(Permission.VIEW)
def guide(request: Request) -> HttpResponse:
    return render(request, "overview/guide.html", {"guide": guide_in(get_language())})


@requires(Permission.VIEW)
def search(request: Request) -> HttpResponse:
    query = request.GET.get("q", "")
    if sample := finder.scanned_sample(query):
        return redirect(sample)
    found = finder.search("")
    with refusals_as_messages(request):
        found = finder.search(query)
    context = {"query": query, "found": found, "any_found": any(found.values()), "shown": finder.SHOWN}
    return render(request, "overview/search.html", context)


@polled
@requires(Permission.ACCOUNT)
def bell(request: Request) -> HttpResponse:
    return render(request, "overview/bell.html", {"unread": notices.count_unread(request.user)})


@requires(Permission.VIEW)
def notice_list(request: Request) -> HttpResponse:
    """List the user's notices. Once shown, the page posts back here to mark them read."""
    if request.method == "POST":
        notices.mark_read(request.user)
        return render(request, "overview/bell.html")
    scope = Scope.asked(request)
    return render(
        request, "overview/notices.html", {"notices": notices.notices_for(request.user, scope), "scope": scope}
    )


@requires(Permission.VIEW)
def project_progress(request: Request, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    return render(request, "overview/progress.html", {"project": project, "rows": progress.of_project(project)})
