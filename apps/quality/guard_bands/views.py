from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.quality.guard_bands import services
from apps.quality.guard_bands.forms import EndForm, GuardBandForm
from apps.samples.models import Project
from apps.web import pages
from apps.web.requests import Request

_FORM = "guard_bands/form.html"


@requires(Permission.VIEW)
def bands(request: Request) -> HttpResponse:
    return render(request, "guard_bands/list.html", {"projects": services.projects_with_band()})


@requires(Permission.APPROVE)
def edit(request: Request, pk: int | None = None) -> HttpResponse:
    project = None if pk is None else get_object_or_404(Project, pk=pk)
    form, back = GuardBandForm(pages.posted(request), project=project), reverse("guard_bands:list")

    def act() -> str:
        given = form.cleaned_data
        services.agree(request.user, form.record, given["agreement"], given["multiple"], given.get("reason", ""))
        return back

    return pages.form_page(request, form, act, _FORM, title=_("Guard band"), project=project, back=back)


@requires(Permission.APPROVE)
def end(request: Request, pk: int) -> HttpResponse:
    project, back = get_object_or_404(Project, pk=pk), reverse("guard_bands:list")
    form, title = EndForm(pages.posted(request)), _("End the guard band")

    def act() -> str:
        services.end(request.user, project, form.cleaned_data["reason"])
        return back

    return pages.form_page(request, form, act, _FORM, title=title, verb=title, project=project, back=back)
