from celery import shared_task
from django.db import transaction

from apps.audit import services as audit
from apps.audit.models import Action
from apps.core import files, jobs
from apps.core.dispatch import send
from apps.reports import drafts, pdf, seal
from apps.reports.document import issued_document
from apps.reports.models import Report
from apps.sheets.models import Sheet


@shared_task
def render_report(report_id: int) -> None:
    owed = Report.owed().filter(pk=report_id)
    if not jobs.claim(owed):
        return
    with jobs.attempt(owed):
        report = Report.objects.get(pk=report_id)
        own_seal = seal.load(is_wanted=report.wants_seal)
        sealed_by = own_seal.name if own_seal else ""
        content = pdf.render(issued_document(report, sealed_by).html())
        name = files.keep("reports", own_seal.apply(content) if own_seal else content, ".pdf")
        with transaction.atomic():
            if owed.update(file=name, sealed_by=sealed_by, fault=""):  # the first to finish wins
                audit.log(None, report, Action.CHANGED, {"file": ("", name)})


@shared_task
def render_draft(sheet_id: int, language: str) -> None:
    drafts.Draft(Sheet.objects.get(pk=sheet_id), language).render()


@shared_task
def sweep() -> None:
    """Send again every PDF that is still owed, and clear out old drafts."""
    for report_id in jobs.unattended(Report.owed()).order_by("pk").values_list("pk", flat=True):
        send(render_report, report_id)
    files.clear_old_cache()
