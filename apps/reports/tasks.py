import logging

from celery import shared_task
from django.db import transaction
from django.db.models import F

from apps.audit import services as audit
from apps.audit.models import Action
from apps.core import files
from apps.core.dispatch import send
from apps.reports import drafts, pdf
from apps.reports.document import issued_document
from apps.reports.models import Report
from apps.sheets.models import Sheet

logger = logging.getLogger(__name__)


@shared_task
def render_report(report_id: int) -> None:
    owed = Report.objects.filter(pk=report_id, file="")
    # Counted first, so that a report which kills its worker is not sent round for ever.
    if not owed.unrendered().update(render_attempts=F("render_attempts") + 1):
        return
    report = Report.objects.get(pk=report_id)
    try:
        name = files.keep("reports", pdf.render(issued_document(report).html()), ".pdf")
    except Exception as error:
        logger.exception("Rendering report %s failed", report_id)
        owed.update(render_error=repr(error))
        return
    with transaction.atomic():
        if owed.update(file=name, render_error=""):  # the first to finish wins
            audit.log(None, report, Action.CHANGED, {"file": ("", name)})


@shared_task
def render_draft(sheet_id: int, language: str) -> None:
    drafts.Draft(Sheet.objects.get(pk=sheet_id), language).render()


@shared_task
def sweep() -> None:
    """Send again every PDF that is still owed, and clear out old drafts."""
    for report_id in Report.objects.unrendered().values_list("pk", flat=True):
        send(render_report, report_id)
    files.clear_old_cache()
