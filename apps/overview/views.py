from datetime import timedelta

from django.db.models import Exists, OuterRef
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import get_language

from apps.accounts.access import requires
from apps.accounts.middleware import polled
from apps.accounts.roles import Permission
from apps.accounts.scope import Scope
from apps.audit.models import Action, Entry
from apps.delivery.models import needing_attention
from apps.overview import day, first_steps, notices, progress
from apps.overview import search as finder
from apps.overview.guide import guide_in
from apps.overview.work import queues_for, to_decide
from apps.reports.models import Report, Status
from apps.samples.models import Project, Sample
from apps.web.pages import refusals_as_messages
from apps.web.requests import Request

LATELY_DAYS = 60


@requires(Permission.RECEIVE)
def home(request: Request) -> HttpResponse:
    if not request.user.can(Permission.VIEW):
        return _home_of_client(request)
    scope = Scope.asked(request)
    context = {
        "scope": scope,
        "tiles": day.tiles(scope),
        "to_decide": to_decide(request.user, scope),
        "queues": queues_for(request.user, scope),
        "reports": scope.narrow(Report.objects.for_lists())[:5],
        "deliveries": needing_attention().for_lists()[:10] if request.user.can(Permission.REGISTER) else (),
        "now": timezone.now(),
        "first_steps": first_steps.steps_for(request.user),
        "has_samples": Sample.objects.exists(),
    }
    return render(request, "overview/home.html", context)


def _home_of_client(request: Request) -> HttpResponse:
    projects = {str(each.pk): each for each in request.user.visible_projects()}
    project = projects.get(request.GET.get("project", "")) or next(iter(projects.values()), None)
    reports = Report.objects.visible_to(request.user).for_lists()
    retirements = Entry.objects.filter(
        subject_type=Report._meta.label_lower,
        subject_id=OuterRef("pk"),
        action__in=[Action.SUPERSEDED, Action.VOIDED],
        at__gte=timezone.now() - timedelta(days=LATELY_DAYS),
    )
    context = {
        "projects": projects.values(),
        "project": project,
        "reports": reports.current().filter(project=project)[:10],
        "doubted": reports.on_withdrawn_basis()[:50],
        "retired": reports.exclude(status=Status.CURRENT).filter(Exists(retirements))[:50],
        "days": LATELY_DAYS,
    }
    return render(request, "overview/client.html", context)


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
