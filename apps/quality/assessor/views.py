from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.exchange.exports.models import Content
from apps.exchange.exports.services import MAX_YEARS, request_bundle
from apps.quality.assessor import counts, forms
from apps.tables.writing import FORMATS
from apps.web import pages
from apps.web.requests import Request


@requires(Permission.VIEW)
def home(request: Request) -> HttpResponse:
    return render(request, "assessor/home.html")


@requires(Permission.VIEW)
def download(request: Request) -> HttpResponse:
    form = forms.PeriodForm(pages.posted(request))

    def act() -> str:
        return request_bundle(request.user, Content.ASSESSOR, **form.cleaned_data).get_absolute_url()

    context: dict[str, Any] = {
        "title": Content.ASSESSOR.label,
        "verb": _("Make the file"),
        "back": reverse("assessor:home"),
    }
    return pages.form_page(request, form, act, "assessor/download.html", years=MAX_YEARS, **context)


@requires(Permission.VIEW)
def tests(request: Request) -> HttpResponse:
    form, year = forms.CountsForm(request.GET), timezone.localdate().year
    table = counts.table_of(*form.asked()) if form.is_valid() else None
    if table and "xlsx" in request.GET:
        first, last, _scope = form.asked()
        headers = {"Content-Disposition": f'attachment; filename="tests-{first}-{last}.xlsx"'}
        content = counts.workbook_of(first, last, counts.table_of(first, last))
        return HttpResponse(content, content_type=FORMATS["xlsx"], headers=headers)
    years = [(str(each), f"01/01/{each}", f"31/12/{each}") for each in (year - 1, year)]
    context = {"form": form, "table": table, "rule": counts.RULE, "years": years}
    return render(request, "assessor/tests.html", context, status=200 if table else 400)
