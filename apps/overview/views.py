from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language

from apps.accounts.access import requires
from apps.accounts.middleware import polled
from apps.accounts.models import User
from apps.accounts.roles import Permission, Role
from apps.overview import day, notices, progress
from apps.overview import search as finder
from apps.overview.guide import guide_in
from apps.overview.work import queues_for
from apps.reports.models import Report
from apps.samples.models import Client, Project, Sample
from apps.web.pages import refusals_as_messages
from apps.web.requests import Request


@requires(Permission.VIEW)
def home(request: Request) -> HttpResponse:
    context: dict[str, Any] = {
        "tiles": day.tiles(),
        "queues": queues_for(request.user),
        "reports": Report.objects.for_lists()[:5],
        "failed_layers": day.failed_layers().select_related("work_item__project")[:10],
        "now": timezone.now(),
    }
    if not Sample.objects.exists():
        context["first_steps"] = {
            "users": User.objects.filter(role=Role.SUPERVISOR).exists(),
            "clients": Client.objects.exists(),
            "projects": Project.objects.exists(),
        }
    return render(request, "overview/home.html", context)


@requires(Permission.VIEW)
def guide(request: Request) -> HttpResponse:
    return render(request, "overview/guide.html", {"guide": guide_in(get_language())})


@requires(Permission.VIEW)
def search(request: Request) -> HttpResponse:
    query = request.GET.get("q", "")
    if sample := finder.scanned(query):
        return redirect(sample)
    found = finder.search("")
    with refusals_as_messages(request):
        found = finder.search(query)
    context = {"query": query, "found": found, "any_found": any(found.values()), "shown": finder.SHOWN}
    return render(request, "overview/search.html", context)


@polled
@requires(Permission.VIEW)
def bell(request: Request) -> HttpResponse:
    return render(request, "overview/bell.html", {"unread": notices.count_unread(request.user)})


@requires(Permission.VIEW)
def told(request: Request) -> HttpResponse:
    """The page reports back that it has been shown, which is the POST."""
    if request.method == "POST":
        notices.mark_read(request.user)
        return render(request, "overview/bell.html")
    return render(request, "overview/notices.html", {"notices": notices.notices_for(request.user)})


@requires(Permission.VIEW)
def project_progress(request: Request, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    lines = progress.of_project(project)
    panels = [reverse(line.kind.project_panel, args=[pk]) for line in reversed(lines) if line.kind.project_panel]
    return render(request, "overview/progress.html", {"project": project, "lines": lines, "panels": panels})
