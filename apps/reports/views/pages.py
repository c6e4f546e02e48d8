from typing import Any
from urllib.parse import urlsplit

from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from apps.accounts.access import requires
from apps.accounts.middleware import polled
from apps.accounts.models import Laboratory, ReportLanguage
from apps.accounts.roles import Permission
from apps.core import files
from apps.core.dispatch import send
from apps.core.pictures import data_uri
from apps.reports import services
from apps.reports.filters import ReportFilter
from apps.reports.forms import CombineForm
from apps.reports.history import report_line
from apps.reports.models import Report
from apps.reports.printing import pdf
from apps.reports.printing.blank import blank_response
from apps.reports.printing.drafts import Draft, content_to_print
from apps.reports.printing.papers import inline_pdf
from apps.reports.printing.printable import unprintable_characters
from apps.reports.tasks import hurry, render_draft
from apps.samples.models import Project
from apps.sheets.models import Sheet
from apps.web import pages
from apps.web.requests import Request

_MAX_WAITS = 60  # a second each


@requires(Permission.RECEIVE)
def reports(request: Request) -> HttpResponse:
    visible = Report.objects.visible_to(request.user)
    return pages.list_page(request, "reports/list.html", ReportFilter, visible.for_lists())


@requires(Permission.RECEIVE)
def report(request: Request, pk: int) -> HttpResponse:
    visible = Report.objects.visible_to(request.user)
    report = get_object_or_404(visible.select_related("project", "issued_by"), pk=pk)
    context: dict[str, Any] = {
        "report": report,
        # A revision may have moved to another project.
        "earlier": visible.filter(successor=report).first(),
        "later": visible.filter(supersedes=report).first(),
    }
    if request.user.can(Permission.VIEW):
        context["sheets"] = report.sheets.for_lists().order_by("sample_id")
        context |= pages.history(request, report, wording=report_line)
    return render(request, "reports/report.html", context)


def pdf_response(report: Report) -> FileResponse:
    if not report.file:
        raise Http404
    return FileResponse(files.path_of(report.file).open("rb"), as_attachment=True, filename=report.filename)


@requires(Permission.RECEIVE)
def download(request: Request, pk: int) -> FileResponse:
    return pdf_response(get_object_or_404(Report.objects.readable_by(request.user), pk=pk))


@polled
@requires(Permission.RECEIVE)
def button(request: Request, pk: int) -> HttpResponse:
    """Show the download button, which asks again until the PDF is ready."""
    report = get_object_or_404(Report.objects.readable_by(request.user), pk=pk)
    hurry(report)
    return render(request, "reports/parts/download.html", {"report": report})


def _pictures(content: bytes) -> list[str]:
    return [data_uri(picture, "image/png") for picture in pdf.page_pictures(content)]


@requires(Permission.RECEIVE)
def report_pages(request: Request, pk: int) -> HttpResponse:
    report = get_object_or_404(Report.objects.readable_by(request.user).exclude(file=""), pk=pk)
    return render(request, "reports/parts/pages.html", {"pictures": _pictures(files.path_of(report.file).read_bytes())})


@requires(Permission.APPROVE)
@require_POST
def retry(request: Request, pk: int) -> HttpResponse:
    report = get_object_or_404(Report, pk=pk)
    with pages.refusals_as_messages(request):
        services.retry(request.user, report)
    return redirect(report)


@requires(Permission.APPROVE)
def combine(request: Request, project_pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=project_pk)
    form = CombineForm(pages.posted(request), project=project)

    def act() -> str:
        return services.combine(request.user, **form.cleaned_data).get_absolute_url()

    return pages.form_page(request, form, act, "reports/combine.html", project=project)


def draft_content(sheet: Sheet, language: str) -> bytes | None:
    """Return the sheet's draft PDF, or None while a worker is still at it."""
    if sheet.is_pending:
        return None
    draft = Draft(sheet, language if language in ReportLanguage.values else "")
    if draft.content() is None:
        send(render_draft, sheet.pk, draft.language, bypass_handler=True)
    return draft.content()


def draft_response(sheet: Sheet, content: bytes) -> HttpResponse:
    response = inline_pdf(content, f"draft-{sheet.kind_slug}-{sheet.pk}.pdf")
    if characters := unprintable_characters(content_to_print(sheet)):
        response["Unprintable-Characters"] = " ".join(map(pdf.code_of, characters[:100]))
    response["QR-Code"] = "address" if Laboratory.current().public_url else "text"
    return response


@requires(Permission.VIEW)
def blank(request: Request, sheet_pk: int) -> HttpResponse:
    return blank_response(get_object_or_404(Sheet.objects.exclude(sample__is_nominal=True), pk=sheet_pk))


@requires(Permission.VIEW)
@never_cache
def draft(request: Request, sheet_pk: int) -> HttpResponse:
    """Answer with the draft PDF, or for htmx with pictures of its pages."""
    sheet = get_object_or_404(Sheet.objects.without_repeats(), pk=sheet_pk)
    if content := draft_content(sheet, request.GET.get("language", "")):
        if request.htmx and urlsplit(request.htmx.current_url or "").path == request.path:
            return HttpResponseClientRefresh()  # the waiting page itself is asking
        if request.htmx:
            return render(request, "reports/parts/pages.html", {"pictures": _pictures(content)})
        return draft_response(sheet, content)
    waited = request.GET.get("waited", "0")
    context = {"waited": waited, "gave_up": waited == str(_MAX_WAITS)}
    template = "reports/parts/waiting.html" if request.htmx else "reports/waiting.html"
    return render(request, template, context, status=202)
