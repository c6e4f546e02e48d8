"""Checking an import, and carrying it out. Both read the file afresh, so what is stored is what holds now."""

from collections.abc import Callable

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction

from apps.accounts.access import require
from apps.audit import services as audit
from apps.audit.models import Action
from apps.core import files
from apps.core.errors import ConflictError
from apps.core.messages import Message, UnreadableError
from apps.core.tables.gathering import Remarks
from apps.core.tables.grid import Grid, Remark, read_grid
from apps.exchange.importing import equipment, results, samples, sheet
from apps.exchange.importing.plan import Plan
from apps.exchange.models import PERMISSIONS, Import, ImportStatus, Subject

_PLANNERS: dict[str, Callable[[Import, Grid], Plan]] = {
    Subject.SAMPLES: samples.plan,
    Subject.EQUIPMENT: equipment.plan,
    Subject.TINS: equipment.plan,
    Subject.RESULTS: results.plan,
    Subject.SHEET: sheet.plan,
}


def _refusal(cause: Message | str) -> Plan:
    remarks = Remarks()
    remarks.problems.append(Remark(cause))
    return Plan(remarks)


def _plan(job: Import) -> Plan:
    try:
        return _PLANNERS[job.subject](job, read_grid(files.path_of(job.file)))
    except UnreadableError as error:
        return _refusal(error.message)


def run(job: Import) -> None:
    """The planning holds no lock. Should two imports bring the same rows at once, the database refuses the second."""
    plan, still_owed = _plan(job), Import.objects.filter(pk=job.pk, status=job.status)
    if job.status == ImportStatus.IMPORTING and not plan.remarks.problems:
        try:
            with transaction.atomic():
                require(job.by, PERMISSIONS[job.subject])
                if still_owed.update(status=ImportStatus.DONE, preview=plan.as_json()) and plan.apply:
                    plan.apply()
                    audit.log(job.by, job, Action.IMPORTED)
                return
        except ValidationError as error:
            plan = _refusal(" ".join(error.messages))
        except (ConflictError, PermissionDenied) as error:
            plan = _refusal(str(error))
    still_owed.update(
        status=ImportStatus.REFUSED if plan.remarks.problems else ImportStatus.READY, preview=plan.as_json()
    )
