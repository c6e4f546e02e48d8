"""Starting imports and downloads, which workers then carry out."""

from datetime import date

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.audit.models import Action
from apps.core import files
from apps.core.dispatch import send
from apps.core.errors import ConflictError
from apps.core.registry import Kind
from apps.core.tables.grid import MAX_MB
from apps.core.text import tidy
from apps.exchange import tasks
from apps.exchange.models import OF_A_PROJECT, PERMISSIONS, Bundle, Content, Import, ImportStatus, Subject
from apps.gateway.outcomes import Reason
from apps.reports.models import Report
from apps.samples.models import Project
from apps.sheets.models import Sheet

_QUICK_BYTES = 100_000


def _run_later(job: Import) -> None:
    send(tasks.run_import, job.pk, slow=files.path_of(job.file).stat().st_size > _QUICK_BYTES)


def start_import(
    actor: User,
    subject: str,
    file: UploadedFile,
    project: Project | None = None,
    kind: Kind | None = None,
    sheet: Sheet | None = None,
) -> Import:
    """Keep the file and have it checked. Nothing else changes until `confirm_import`."""
    require(actor, PERMISSIONS[subject])
    if (file.size or 0) > MAX_MB * 2**20:
        raise ValidationError({"file": _("The file is larger than %(most)s MB.") % {"most": MAX_MB}})
    if subject == Subject.RESULTS and (kind is None or kind.calibrates):
        raise ValidationError({"kind": _("Say which test on samples the results are of.")})
    if subject == Subject.SHEET and not (sheet and sheet.is_editable):
        raise ValidationError({"sheet": Reason.SHEET_CLOSED.label if sheet else _("This value is needed.")})
    job = Import(subject=subject, kind=kind.slug if kind else "", sheet=sheet, project=project, by=actor)
    job.name, job.language = tidy(file.name or "")[-200:], translation.get_language()
    job.file = files.keep("imports", file.chunks())
    with transaction.atomic():
        job.save()
        audit.log(actor, job, Action.ATTACHED, {"": ("", f"{job.name} (SHA-256 {files.digest_of(job.file)})")})
        _run_later(job)
    return job


@transaction.atomic
def confirm_import(actor: User, job: Import) -> None:
    """A second confirmation does nothing."""
    if job.by != actor:
        raise PermissionDenied(_("Only the person who brought the file can import it."))
    job.refresh_from_db(from_queryset=Import.objects.select_for_update(no_key=True))
    if job.status in (ImportStatus.CHECKING, ImportStatus.REFUSED):
        raise ConflictError(_("This file has not passed its check."))
    if job.status == ImportStatus.READY:
        job.status = ImportStatus.IMPORTING
        job.start_afresh()
        job.save()
        audit.log(actor, job, Action.REQUESTED)
        _run_later(job)


@transaction.atomic
def request_bundle(
    actor: User,
    content: str,
    project: Project | None = None,
    first_day: date | None = None,
    last_day: date | None = None,
) -> Bundle:
    require(actor, Permission.VIEW)
    if content in OF_A_PROJECT:
        if project is None:
            raise ValidationError({"project": _("This value is needed.")})
        if not Report.objects.filter(project=project, status="current").exists():
            raise ValidationError({"project": _("This project has no report in force yet.")})
    elif first_day is None or last_day is None or last_day < first_day:
        raise ValidationError({"last_day": _("Give the first day of the period, and then the last.")})
    bundle = Bundle(content=Content(content), project=project, first_day=first_day, last_day=last_day, by=actor)
    bundle.language = translation.get_language()
    bundle.save()
    audit.log(actor, bundle, Action.REQUESTED, {"": ("", bundle.filename)})
    send(tasks.render_bundle, bundle.pk, slow=True)
    return bundle
