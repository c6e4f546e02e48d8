"""What the database refuses to change or delete."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Model

from apps.attachments.models import Attachment
from apps.audit.models import Entry
from apps.audit.protection import Rule, all_but, rules_requested
from apps.core import jobs, registry
from apps.delivery.models import Delivery
from apps.gateway.models import Placement, Reading
from apps.own_methods.models import Method, Readings, Revision
from apps.recordings.models import Recording
from apps.reports.models import Report
from apps.sheets.models import Sheet

_MAY_STILL_CHANGE = ("status", "status_reason", "status_at", "updated_at", "calibration")
_RENDERED = ("file", "sealed_by")


def rules() -> Iterator[Rule]:
    yield Rule(Entry, columns=all_but(Entry, "position", "link"))
    yield Rule(Entry, "link", "{row}.position IS NOT NULL", events=["UPDATE"])
    yield from (Rule(Reading), Rule(Placement), Rule(Report.sheets.through))
    yield Rule(Recording, columns=["sheet_id", "file"])
    yield Rule(Attachment, columns=all_but(Attachment, "set_aside_because"))
    yield Rule(Report, columns=all_but(Report, "status", *jobs.INITIAL_STATE, *_RENDERED))
    yield Rule(Report, "pdf", "{row}.file <> ''", _RENDERED, ["UPDATE"])
    yield Rule(Delivery, columns=all_but(Delivery, "revoked_at", "downloaded_at"))
    yield Rule(Delivery.reports.through)
    yield Rule(Sheet, when="{row}.approved_at IS NOT NULL", columns=all_but(Sheet, *_MAY_STILL_CHANGE))
    for kind in (*registry.built_in(), *registry.compiled()):
        yield from _rules_for_readings(kind.storage.data_model, "{row}.sheet_id")
    yield from _rules_for_own_methods()
    answers: list[Any] = rules_requested.send(None)
    yield from (rule for _receiver, found in answers for rule in found)


def _rules_for_own_methods() -> Iterator[Rule]:
    is_approved = "EXISTS (SELECT 1 FROM own_methods_revision WHERE id = {row}.revision_id AND key <> '')"
    yield Rule(Method, columns=["slug"], events=["UPDATE"])
    yield Rule(Revision, when="{row}.key <> ''")
    yield Rule(Revision.authors.through, when=is_approved, events=["INSERT", "UPDATE", "DELETE"])
    yield from _rules_for_readings(Readings, "{row}.sheet_id")


def _rules_for_readings(model: type[Model], sheet_id: str) -> Iterator[Rule]:
    """Yield the rules that protect an approved sheet's readings. `sheet_id` is SQL for the sheet of a `model` row."""
    is_approved = f"EXISTS (SELECT 1 FROM sheets_sheet WHERE id = {sheet_id} AND approved_at IS NOT NULL)"
    yield Rule(model, when=is_approved, events=["INSERT", "UPDATE", "DELETE"])
    relation: Any
    for relation in model._meta.related_objects:
        table, key = model._meta.db_table, model._meta.pk.column
        of_parent = f"(SELECT {sheet_id.format(row=table)} FROM {table} WHERE {table}.{key} = {{row}}.parent_id)"
        yield from _rules_for_readings(relation.related_model, of_parent)
