"""Working papers under the laboratory's letterhead. They are made when asked for, and never stored."""

from collections.abc import Mapping
from typing import Any

from django.http import HttpResponse
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.http import content_disposition_header

from apps.accounts.models import Laboratory, ReportLanguage, Station
from apps.core import files
from apps.core.pictures import data_uri
from apps.reports.printing import pdf

# The pages' own policy would keep a browser's PDF viewer from starting.
FOR_A_PDF = {"Content-Security-Policy": "script-src 'none'; frame-ancestors 'none'"}


def inline_pdf(content: bytes, filename: str) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(False, filename) or ""} | FOR_A_PDF
    return HttpResponse(content, content_type="application/pdf", headers=headers)


def paper_context(station: Station | None = None) -> dict[str, Any]:
    """Return what `reports/pdf/paper.html` needs for its letterhead and footer."""
    laboratory = Laboratory.current().at(station)
    logo = laboratory.logo and data_uri(files.path_of(laboratory.logo).read_bytes(), "image/png")
    return {"lab": laboratory, "logo": logo, "today": timezone.localdate()}


def is_bilingual() -> bool:
    return Laboratory.current().report_language == ReportLanguage.BILINGUAL


def paper_response(
    template: str, context: Mapping[str, Any], filename: str, station: Station | None = None
) -> HttpResponse:
    """Return a paper for the laboratory's own use, in its reader's language."""
    return inline_pdf(pdf.render(render_to_string(template, {**paper_context(station), **context})), filename)


def official_response(
    template: str, context: Mapping[str, Any], filename: str, station: Station | None = None
) -> HttpResponse:
    """Return a paper that other parties sign, in the reports' language whatever the reader's own.

    Its template words its labels with the filter `both`.
    """
    with translation.override("vi"):
        return paper_response(template, {"bilingual": is_bilingual(), **context}, filename, station)
