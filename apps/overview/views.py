from django.http import HttpResponse
from django.shortcuts import render

from apps.accounts.access import requires
from apps.accounts.models import User
from apps.accounts.roles import Permission, Role
from apps.overview import search as finder
from apps.overview.work import queues_for
from apps.reports.models import Report
from apps.samples.models import Client, Project, Sample
from apps.web.requests import Request


@requires(Permission.VIEW)
def home(request: Request) -> HttpResponse:
    context = {"queues": queues_for(request.user), "reports": Report.objects.for_lists()[:5]}
    if not Sample.objects.exists():
        context["first_steps"] = {
            "users": User.objects.filter(role=Role.SUPERVISOR).exists(),
            "clients": Client.objects.exists(),
            "projects": Project.objects.exists(),
        }
    return render(request, "overview/home.html", context)


@requires(Permission.VIEW)
def search(request: Request) -> HttpResponse:
    query = request.GET.get("q", "")
    found = finder.search(query)
    context = {"query": query, "found": found, "any_found": any(found.values()), "shown": finder.SHOWN}
    return render(request, "overview/search.html", context)
