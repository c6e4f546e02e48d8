from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.access import requires
from apps.accounts.models import Laboratory
from apps.accounts.roles import Permission
from apps.core import registry
from apps.samples import services
from apps.samples.filters import ClientFilter, ProjectFilter
from apps.samples.forms import ClientForm, ProjectForm, WorkItemForm
from apps.samples.models import Client, Project, WorkItem
from apps.web.pages import history, list_page, posted, record_page
from apps.web.requests import Request


@requires(Permission.VIEW)
def clients(request: Request) -> HttpResponse:
    return list_page(request, "samples/clients.html", ClientFilter, Client.objects.all())


@requires(Permission.VIEW)
def client(request: Request, pk: int) -> HttpResponse:
    client = get_object_or_404(Client, pk=pk)
    return render(request, "samples/client.html", {"client": client} | history(request, client))


@requires(Permission.REGISTER)
def edit_client(request: Request, pk: int | None = None) -> HttpResponse:
    client = None if pk is None else get_object_or_404(Client, pk=pk)
    back = client.get_absolute_url() if client else reverse("samples:clients")
    title = str(client or _("New client"))
    return record_page(
        request, ClientForm(posted(request), instance=client), services.save_client, title=title, back=back
    )


@requires(Permission.VIEW)
def projects(request: Request) -> HttpResponse:
    return list_page(request, "samples/projects.html", ProjectFilter, Project.objects.select_related("client"))


@requires(Permission.VIEW)
def project(request: Request, pk: int) -> HttpResponse:
    project = get_object_or_404(Project.objects.select_related("client"), pk=pk)
    work_items = (
        project.work_items.select_related("specification", "beneath")
        .annotate(sample_count=Count("samples"))
        .order_by("id")
    )
    chosen = project.standards_in(laboratory := Laboratory.current())
    standards = [
        (choice.label, laboratory.designation_of(choice.options[chosen[key]]), "")
        for key, choice in registry.standard_choices().items()
        if key in chosen
    ]
    context = {"project": project, "work_items": work_items, "standards": standards}
    return render(request, "samples/project.html", context | history(request, project, *work_items))


@requires(Permission.REGISTER)
def edit_project(request: Request, pk: int | None = None) -> HttpResponse:
    project = None if pk is None else get_object_or_404(Project, pk=pk)
    back = project.get_absolute_url() if project else reverse("samples:projects")
    title = str(project or _("New project"))
    form = ProjectForm(posted(request), instance=project, initial=None if project else request.GET.dict())
    return record_page(
        request, form, services.save_project, template="samples/project_form.html", title=title, back=back
    )


@requires(Permission.REGISTER)
def edit_work_item(request: Request, project_pk: int, pk: int | None = None) -> HttpResponse:
    project = get_object_or_404(Project, pk=project_pk)
    item = WorkItem(project=project) if pk is None else get_object_or_404(project.work_items, pk=pk)
    title = item.name or _("New work item")
    form = WorkItemForm(posted(request), instance=item)
    return record_page(request, form, services.save_work_item, title=title, back=project.get_absolute_url())
