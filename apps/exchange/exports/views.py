from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import FileResponse, Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.access import requires
from apps.accounts.models import Laboratory
from apps.accounts.roles import Permission
from apps.core import files
from apps.core.errors import ConflictError
from apps.core.pictures import qr_code
from apps.exchange.exports import forms, services, tables
from apps.exchange.exports.models import REGISTERS, Bundle, Content
from apps.exchange.exports.result_tables import TABLES
from apps.exchange.exports.result_tables.selection import SelectionForm
from apps.exchange.exports.services import MAX_TO_PRINT, former_client_notice
from apps.reports.filters import ReportFilter
from apps.reports.models import Report
from apps.samples.models import Project
from apps.sheets.models import Sheet
from apps.web import pages
from apps.web.requests import Request


@requires(Permission.VIEW)
def export_list(request: Request, name: str, suffix: str) -> HttpResponseBase:
    if name in TABLES and not SelectionForm(request.GET).is_valid():
        return result_tables(request)
    return tables.export_list(request.user, name, suffix, request.GET)


@requires(Permission.VIEW)
def result_tables(request: Request) -> HttpResponse:
    form = SelectionForm(request.GET).for_page()
    context = {"form": form, "tables": reversed(TABLES.items())}
    return render(request, "exchange/exports/tables.html", context, status=400 if form.errors else 200)


@requires(Permission.VIEW)
def export_sheet(request: Request, pk: int, suffix: str) -> FileResponse:
    return tables.export_sheet(get_object_or_404(Sheet, pk=pk), suffix)


@requires(Permission.VIEW)
def labels(request: Request) -> HttpResponse:
    form, laboratory = forms.LabelsForm(request.GET), Laboratory.current()
    if not form.is_valid():
        raise Http404
    samples = [each for each in form.cleaned_data["sample"] if not each.cancelled_because]
    if cancelled := [each.number for each in form.cleaned_data["sample"] if each.cancelled_because]:
        message = _("A cancelled sample gets no label: %(numbers)s.") % {"numbers": ", ".join(cancelled)}
        if not samples:
            messages.error(request, message)
            return redirect(form.cleaned_data["sample"][0])
        messages.warning(request, message)
    found = [(each, qr_code(laboratory.url_of(each.get_absolute_url()) or each.number)) for each in samples]
    return render(request, "exchange/exports/labels.html", {"labels": found})


@requires(Permission.VIEW)
def hand_over(request: Request, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    form = forms.HandOverForm(pages.posted(request), project)
    return _order_page(request, form, project, title=_("Hand over"), hint=former_client_notice(project))


@requires(Permission.VIEW)
def statement(request: Request, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    form = forms.StatementForm(pages.posted(request), project)
    on_prices = _("Prices are optional. They are kept for the project's next statement.")
    hint = f"{on_prices} {former_client_notice(project)}".strip()
    return _order_page(request, form, project, title=_("Statement of work done"), hint=hint)


def _order_page(request: Request, form: forms.OfProjectForm, project: Project, **context: Any) -> HttpResponse:
    def act() -> str:
        return services.request_bundle(request.user, project=project, **form.order()).get_absolute_url()

    context |= {"project": project, "back": project.get_absolute_url(), "verb": _("Make the file")}
    return pages.form_page(request, form, act, "exchange/exports/order.html", **context)


@requires(Permission.VIEW)
@require_POST
def order_reports(request: Request) -> HttpResponse:
    """Order a bundle of the ticked reports or, with `found`, of all in force that the list's filters find."""
    form = forms.ChosenReportsForm(request.POST)
    filters = ReportFilter(request.GET, Report.objects.current().only("pk"))
    if not (form.is_valid() and filters.is_valid()):
        raise BadRequest
    chosen = filters.qs[: MAX_TO_PRINT + 1] if "found" in request.POST else form.cleaned_data["reports"]
    with pages.refusals_as_messages(request):
        return redirect(services.request_bundle(request.user, form.cleaned_data["content"], reports=list(chosen)))
    return redirect(pages.came_from(request, reverse("reports:list")))


@requires(Permission.VIEW)
def register(request: Request, content: str) -> HttpResponse:
    if content not in REGISTERS:
        raise Http404
    form = forms.PeriodForm(pages.posted(request))

    def act() -> str:
        return services.request_bundle(request.user, content, **form.cleaned_data).get_absolute_url()

    return pages.form_page(request, form, act, title=Content(content).label, verb=_("Make the PDF"))


@requires(Permission.VIEW)
def bundle(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(Bundle, pk=pk)
    is_gone = found.file and not files.path_of(found.file).exists()
    return render(request, "exchange/exports/bundle.html", {"job": found, "is_gone": is_gone})


def bundle_response(found: Bundle) -> FileResponse:
    if not (found.file and files.path_of(found.file).exists()):
        raise Http404
    if found.is_outdated:
        raise ConflictError(
            _("This file is out of date: a report in it, its basis or the client has changed. Ask for the file again.")
        )
    return FileResponse(files.path_of(found.file).open("rb"), as_attachment=True, filename=found.filename)


@requires(Permission.VIEW)
def bundle_file(request: Request, pk: int) -> HttpResponseBase:
    found = get_object_or_404(Bundle, pk=pk)
    try:
        return bundle_response(found)
    except ConflictError:
        return redirect(found)  # its page says why
