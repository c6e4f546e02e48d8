"""Keeping one version of a submitted sheet tied to one report.

A report prints much that is not the sheet's own: names, the letterhead, repeats. Those records are not watched one by
one. Instead the whole content is compared whenever it is shown or approved, and the version rises if it differs.
"""

from typing import Any, NamedTuple

from django.db import transaction

from apps.accounts.models import Laboratory, ReportLanguage
from apps.sheets.issued import issued_reports
from apps.sheets.models import Sheet, Status
from apps.sheets.services.locking import lock
from apps.sheets.services.results import compile_again, follow_surroundings
from apps.sheets.snapshot import digest_of, letterhead_of, take_snapshot
from apps.sheets.worksheet import Worksheet


class Content(NamedTuple):
    """All that a sheet's report takes from records that can change."""

    snapshot: dict[str, Any]
    letterhead: dict[str, Any]
    language: str  # unless the approver chooses another


def content_of(worksheet: Worksheet) -> Content:
    sheet, laboratory = worksheet.sheet, Laboratory.current()
    language = replaced.language if (replaced := sheet.amends and issued_reports(sheet.amends)) else ""
    if not language and sheet.kind.standards.followed_by(worksheet.cells).is_bilingual:
        language = ReportLanguage.BILINGUAL.value
    snapshot = sheet.snapshot or take_snapshot(worksheet)
    letterhead = letterhead_of(laboratory.at(sheet.station), sheet.kind_slug)
    return Content(snapshot, letterhead, language or laboratory.report_language)


def tie_to_version(sheet: Sheet, content: Content) -> bool:
    """Tie the locked sheet's version to `content`, and return whether that took a new version."""
    digest = digest_of(content._asdict())
    if (sheet.shown_version, sheet.shown_digest) == (sheet.version, digest):
        return False
    if is_new := sheet.shown_version == sheet.version:
        sheet.version = sheet.calculated_version = sheet.version + 1
    sheet.shown_version, sheet.shown_digest = sheet.version, digest
    sheet.save(update_fields=["version", "calculated_version", "shown_version", "shown_digest"])
    return is_new


def show(sheet: Sheet) -> Content | None:
    """Return what a submitted sheet would print, and bring its version in step. Call it before showing a sheet."""
    compile_again(sheet)
    follow_surroundings(sheet)
    if sheet.status != Status.SUBMITTED:
        return None
    content = content_of(Worksheet(sheet))
    if (sheet.shown_version, sheet.shown_digest) == (sheet.version, digest_of(content._asdict())):
        return content
    with transaction.atomic():
        lock(sheet, None)
        content = content_of(Worksheet(sheet))
        if sheet.status == Status.SUBMITTED and not sheet.is_pending:
            tie_to_version(sheet, content)
    return content
