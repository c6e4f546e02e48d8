"""Opening sheets, and people filling them in."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.audit.models import Action
from apps.core import evaluation
from apps.core.documents import cell_text
from apps.core.messages import UnreadableError
from apps.core.registry import Kind
from apps.core.schema import Schema
from apps.core.text import tidy
from apps.equipment.models import Equipment
from apps.samples.models import Sample
from apps.sheets.models import EDITABLE, Sheet
from apps.sheets.origins import overwritten
from apps.sheets.services.cells import take_supplied, write
from apps.sheets.services.locking import lock
from apps.sheets.storage import Store

MAX_CELLS_AT_ONCE = 5000
# Of a refused cell, this much is kept. It is more than any field accepts, so the cut text stays refused.
MAX_CELL_LENGTH = 2000


@transaction.atomic
def request_test(actor: User, sample: Sample, kind: Kind) -> Sheet:
    """Open a blank sheet for `sample`."""
    require(actor, Permission.REGISTER)
    if kind.calibrates:
        raise ValidationError({"kind": _("This sheet belongs to a piece of equipment, not to a sample.")})
    return _open(actor, Sheet(kind=kind.slug, sample=sample))


@transaction.atomic
def request_calibration(actor: User, equipment: Equipment, kind: Kind) -> Sheet:
    """Open a blank sheet for calibrating `equipment`."""
    require(actor, Permission.ENTER)
    if kind.calibrates != equipment.category:
        raise ValidationError({"kind": _("This sheet is not for calibrating such equipment.")})
    return _open(actor, Sheet(kind=kind.slug, calibrates=equipment))


def _open(actor: User, sheet: Sheet) -> Sheet:
    initial = {path: field.initial for path, field in sheet.spec.schema.inputs.items() if field.initial}
    sheet.calculated_version = 1  # nothing has been measured yet, so there is nothing to calculate
    sheet.save()
    audit.log(actor, sheet, Action.CREATED, {path: ("", text) for path, text in initial.items()})
    start(actor, sheet, initial)
    return sheet


def start(actor: User, sheet: Sheet, cells: Mapping[str, str]) -> None:
    """Give a new sheet `cells`, and what its sample and sources supply."""
    sheet.spec.data_model._default_manager.create(pk=sheet.pk)
    store = Store(sheet)
    store.write(cells)
    take_supplied(actor, store)
    sheet.save()


def usual_equipment(actor: User, sheet: Sheet) -> dict[str, str]:
    """For an untouched sheet, the equipment cell of the last such sheet that `actor` typed."""
    if sheet.equipment or sheet.contributors.exists():
        return {}
    last = actor.sheets.filter(kind=sheet.kind).exclude(equipment="").values_list("equipment", flat=True).first()
    return {"equipment": last} if last else {}


@transaction.atomic
def edit_cells(actor: User, sheet: Sheet, version: int, edits: Mapping[str, Any], reason: str = "") -> None:
    """Put each of `edits` into its cell, where a blank clears it.

    Text that a cell refuses is kept too, so that a draft holds exactly what was typed.
    """
    require(actor, Permission.ENTER)
    reason = audit.clean_reason(reason)
    texts = _as_stored(sheet.spec.schema, edits)
    lock(sheet, EDITABLE, version)
    if not reason and (replaced := overwritten(sheet.origins, texts)):
        raise ValidationError(dict.fromkeys(replaced, _("An instrument gave this value. Give a reason to replace it.")))
    write(actor, Store(sheet), texts, reason or sheet.status_reason or sheet.amendment_reason)


def _as_stored(schema: Schema, edits: Mapping[str, Any]) -> dict[str, str]:
    """Each edit's canonical text, or for what its field refuses, the text as typed."""
    if len(edits) > MAX_CELLS_AT_ONCE:
        raise ValidationError({"cells": _("Send %(most)s cells at most.") % {"most": MAX_CELLS_AT_ONCE}})
    texts, errors = {}, {}
    for path, value in edits.items():
        field, text = schema.input_at(path), cell_text(value)
        if field is None:
            errors[tidy(path)[:100]] = _("This sheet has no such field.")
        elif text is None:
            errors[path] = _("Expected a number or text.")
        else:
            texts[path] = text[:MAX_CELL_LENGTH]
            with suppress(UnreadableError):
                texts[path] = field.spell(field.parse(text))
    if errors:
        raise ValidationError(errors)
    return texts


@transaction.atomic
def replace_readings(actor: User, sheet: Sheet, version: int, document: Any, reason: str = "") -> None:
    """Make the sheet hold `document`, and what the records that it names supply. One refused value refuses it all."""
    require(actor, Permission.ENTER)
    cells, validated = evaluation.read_document(sheet.spec, document)
    if refused := {path: problem for path, problem in validated.problems.items() if not problem.blank}:
        raise ValidationError(evaluation.error_texts(refused))
    lock(sheet, EDITABLE, version)
    edit_cells(actor, sheet, version, dict.fromkeys(Store(sheet).read(), "") | cells, reason)
