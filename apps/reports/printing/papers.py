"""Working papers under the laboratory's letterhead. They are made when asked for, and never stored."""

from collections.abc import Mapping
from typing import Any

from django.http import HttpResponse
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.http import content_disposition_header

from apps.accounts.models import Laboratory, ReportLanguage, Station
from apps.reports.printing import pdf

# The pages' own policy would keep a browser's PDF viewer from starting.
FOR_A_PDF = {"Content-Security-Policy": "script-src 'none'; frame-ancestors 'none'"}


def inline_pdf(content: bytes, filename: str) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(False, filename) or ""} | FOR_A_PDF
    return HttpResponse(content, content_type="application/pdf", headers=headers)


def paper_response(
    template: str, context: Mapping[str, Any], filename: str, station: Station | None = None
) -> HttpResponse:
    laboratory = Laboratory.current().at(station)
    html = render_to_string(template, {"lab": laboratory, "today": timezone.localdate(), **context})
    return inline_pdf(pdf.render(html), filename)


def official_response(
    template: str, context: Mapping[str, Any], filename: str, station: Station | None = None
) -> HttpResponse:
    """Return a paper that other parties sign, in the reports' language whatever the reader's own.

    Its template extends `reports/pdf/official.html`, and words its labels with the filter `both`.
    """
    is_bilingual = Laboratory.current().report_language == ReportLanguage.BILINGUAL
    with translation.override("vi"):
        return paper_response(template, {"bilingual": is_bilingual, **context}, filename, station)
