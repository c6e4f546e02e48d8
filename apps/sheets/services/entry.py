"""Opening sheets and filling them in. Every way of entering a reading ends in `edit_cells`."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.audit.models import Action
from apps.core import evaluation
from apps.core.dispatch import send
from apps.core.documents import cell_text
from apps.core.fields import canonical
from apps.core.messages import UnreadableError
from apps.core.registry import Kind
from apps.core.schema import Schema
from apps.core.text import tidy
from apps.samples.models import Sample
from apps.sheets.models import EDITABLE, Sheet
from apps.sheets.services.locking import lock
from apps.sheets.storage import Store
from apps.sheets.tasks import calculate_sheet

MAX_CELLS_AT_ONCE = 5000
# Of a refused cell, this much is kept. It is more than any field accepts, so the cut text stays refused.
MAX_CELL_LENGTH = 2000


@transaction.atomic
def request_test(actor: User, sample: Sample, kind: Kind) -> Sheet:
    """Open a blank sheet for `sample`."""
    require(actor, Permission.REGISTER)
    initial = {path: field.initial for path, field in kind.schema.inputs.items() if field.initial}
    # Nothing has been measured yet, so there is nothing to calculate.
    sheet = Sheet(kind=kind.slug, sample=sample, calculated_version=1)
    start(sheet, initial)
    audit.log(actor, sheet, Action.CREATED, {path: ("", text) for path, text in initial.items()})
    return sheet


def start(sheet: Sheet, cells: Mapping[str, str]) -> None:
    """Store a new sheet that holds `cells`."""
    sheet.save()
    sheet.spec.data_model._default_manager.create(pk=sheet.pk)
    Store(sheet).write(cells)
    sheet.save()


@transaction.atomic
def edit_cells(actor: User, sheet: Sheet, version: int, edits: Mapping[str, Any], reason: str = "") -> None:
    """Put each of `edits` into its cell, where a blank clears it.

    Text that a cell refuses is kept too, so that a draft holds exactly what was typed.
    """
    require(actor, Permission.ENTER)
    reason = audit.clean_reason(reason)
    texts = _as_stored(sheet.spec.schema, edits)
    lock(sheet, EDITABLE, version)
    store = Store(sheet)
    before = store.read()
    changed = {path: text for path, text in texts.items() if text != before.get(path, "")}
    if not changed:
        return
    if "tested_on" not in changed and not sheet.contributors.exists():
        changed["tested_on"] = canonical(timezone.localdate())
    store.write(changed)
    sheet.version += 1
    sheet.calculation_attempts = 0
    sheet.save()
    sheet.contributors.add(actor)
    changes = {path: (before.get(path, ""), text) for path, text in changed.items()}
    audit.log(actor, sheet, Action.CHANGED, changes, reason or sheet.status_reason or sheet.amendment_reason)
    send(calculate_sheet, sheet.pk)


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
                texts[path] = canonical(field.parse(text))
    if errors:
        raise ValidationError(errors)
    return texts


@transaction.atomic
def replace_readings(actor: User, sheet: Sheet, version: int, document: Any, reason: str = "") -> None:
    """Make the sheet hold `document` and nothing else. One refused value refuses it all."""
    require(actor, Permission.ENTER)
    cells, validated = evaluation.read_document(sheet.spec, document)
    if refused := {path: problem for path, problem in validated.problems.items() if not problem.blank}:
        raise ValidationError(evaluation.error_texts(refused))
    lock(sheet, EDITABLE, version)
    edit_cells(actor, sheet, version, dict.fromkeys(Store(sheet).read(), "") | cells, reason)


def follow_sample_details(samples: QuerySet[Sample], **signal: Any) -> None:
    """A report prints its sample's details, so an approval given before they changed is stale."""
    affected = Sheet.objects.open().filter(sample__in=samples)
    affected.update(version=F("version") + 1, calculation_attempts=0)
    for sheet_id in affected.values_list("pk", flat=True):
        send(calculate_sheet, sheet_id)
