"""Why a sheet was last returned, or else when it was first withdrawn, and what has changed since."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import Model

from apps.audit.history import record_line
from apps.audit.models import Action, Entry
from apps.core import evaluation
from apps.sheets.models import Sheet, Status
from apps.sheets.storage import Store


class Change(NamedTuple):
    cell: str  # blank for a detail of the sample
    label: str
    old: str
    new: str


@dataclass(frozen=True)
class Resubmission:
    returned: Entry
    changes: list[Change]
    results: list[Change]  # the main results that those changes have moved


def resubmission_of(sheet: Sheet) -> Resubmission | None:
    """For a sheet that awaits approval once more. A value that was changed and put back is no change."""
    if sheet.status != Status.SUBMITTED:
        return None
    entries = Entry.objects.about(sheet).order_by("pk")
    # Withdrawing the sheet, once or again, must not hide from its approver what went before.
    returned = entries.filter(action=Action.RETURNED).last() or entries.filter(action=Action.WITHDRAWN).first()
    if not returned:
        return None
    # A change to a record that governs a cell is logged just before the return that it causes.
    since = entries.filter(action=Action.SUBMITTED, pk__lt=returned.pk).last() or returned
    of_cells = _ends_of_changes(sheet, since)
    changes = [_of_cell(sheet, *ends) for ends in of_cells]
    for first, last in _ends_of_changes(sheet.sample, since) if sheet.sample else ():
        line = record_line(last)
        changes.append(Change("", f"{sheet.sample}: {line.label}", record_line(first).old, line.new))
    former = {first.field: first.old for first, _last in of_cells}
    return Resubmission(returned, changes, list(_moved_results(sheet, former)) if former else [])


def _ends_of_changes(record: Model, since: Entry) -> list[tuple[Entry, Entry]]:
    """For each value that now differs, its first change and its last."""
    by_field: dict[str, list[Entry]] = {}
    for entry in Entry.objects.about(record).filter(action=Action.CHANGED, pk__gt=since.pk).order_by("pk"):
        by_field.setdefault(entry.field, []).append(entry)
    return [(entries[0], entries[-1]) for entries in by_field.values() if entries[0].old != entries[-1].new]


def _moved_results(sheet: Sheet, former: Mapping[str, str]) -> Iterator[Change]:
    """No earlier outcome is kept, so the sheet is calculated again with its `former` cells."""
    kind, cells = sheet.spec, {path: text for path, text in {**Store(sheet).read(), **former}.items() if text}
    before = evaluation.calculate(kind, evaluation.validate(kind, cells).readings)["reported"]
    for path in kind.headline:
        field = kind.schema.results[path]
        old, new = (field.display(each[path]) if path in each else "" for each in (before, sheet.outcome["reported"]))
        if old != new:
            yield Change(path, f"{field.label} ({field.unit})" if field.unit else str(field.label), old, new)


def _of_cell(sheet: Sheet, first: Entry, last: Entry) -> Change:
    schema, path = sheet.spec.schema, first.field
    return Change(path, schema.describe(path), schema.wording(path, first.old), schema.wording(path, last.new))
