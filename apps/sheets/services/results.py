"""Keeping a sheet's results in step with its readings."""

import logging

from django.db import transaction
from django.db.models import F

from apps.core import evaluation
from apps.core.jobs import MAX_ATTEMPTS
from apps.sheets.models import Sheet
from apps.sheets.storage import Store, result_row

logger = logging.getLogger(__name__)


def recalculate(sheet: Sheet) -> None:
    """Calculate `sheet` with no lock held, and store the outcome unless the sheet has moved on."""
    readings = evaluation.validate(sheet.spec, Store(sheet).read()).readings
    sheet.outcome = evaluation.calculate(sheet.spec, readings)
    sheet.calculated_version, sheet.calculation_error = sheet.version, ""
    with transaction.atomic():
        unchanged = Sheet.objects.uncalculated().filter(pk=sheet.pk, version=sheet.version)
        if unchanged.update(outcome=sheet.outcome, calculated_version=sheet.version, calculation_error=""):
            result_row(sheet).save()


def calculate_if_pending(sheet_id: int) -> None:
    sheet = Sheet.objects.uncalculated().filter(pk=sheet_id, calculation_attempts__lt=MAX_ATTEMPTS).first()
    if sheet is None:
        return
    this_version = Sheet.objects.uncalculated().filter(pk=sheet_id, version=sheet.version)
    # Counted first, so that readings which kill their worker are not sent round for ever.
    this_version.update(calculation_attempts=F("calculation_attempts") + 1)
    try:
        recalculate(sheet)
    except Exception as error:
        logger.exception("Calculating sheet %s failed", sheet_id)
        this_version.update(calculation_error=repr(error))
