"""How a sheet differs from an earlier state of itself, in the words that its approver reads."""

from collections.abc import Mapping
from dataclasses import dataclass
from textwrap import shorten
from typing import NamedTuple

from django.db.models import Model
from django.utils.translation import gettext as _

from apps.audit.history import describe_entry
from apps.audit.models import Action, Entry
from apps.core import evaluation
from apps.core.cells import pattern_of
from apps.core.guard_band import GuardBand
from apps.core.i18n import in_active_language
from apps.core.schema import REASON
from apps.sheets.models import Sheet, Status
from apps.sheets.storage import Store


class Change(NamedTuple):
    cell: str  # blank for a file, or a detail of the sample
    label: str
    old: str
    new: str


@dataclass(frozen=True)
class Comparison:
    changes: list[Change]
    results: list[Change]


def with_previous_revision(sheet: Sheet) -> Comparison | None:
    """Compare an amendment that awaits approval with the revision that it would replace."""
    if sheet.status != Status.SUBMITTED or not sheet.amends:
        return None
    before, now = Store(sheet.amends).read(), Store(sheet).read()
    pairs = {path: (before.get(path, ""), now.get(path, "")) for path in now | before}
    changes = [of_cell(sheet, path, old, new) for path, (old, new) in pairs.items() if old != new]
    return Comparison(changes, moved_results(sheet, sheet.amends.outcome["reported"]))


def of_cell(sheet: Sheet, path: str, old: str, new: str) -> Change:
    schema = sheet.kind.schema
    label = schema.describe(path)
    if schema.input_at(path) is REASON:
        messages = (each["message"] for each in sheet.outcome["findings"] if path == f"reasons.{each['code']}")
        if message := next(messages, None):
            label += f" “{shorten(in_active_language(message), 50, placeholder='…')}”"
    return Change(path, label, schema.wording(path, old), schema.wording(path, new))


def moved_results(sheet: Sheet, before: Mapping[str, str]) -> list[Change]:
    """Return the results that changed: the headline, then verdicts and the rest, but no specimen's figures."""
    schema, now = sheet.kind.schema, sheet.outcome["reported"]
    can_fail = {pattern for pattern, field in schema.results.items() if "fail" in field.options}
    verdicts = [path for path in {**now, **before} if pattern_of(path) in can_fail]
    of_the_test = [path for path in schema.results if "*" not in path]
    moved = []
    for path in dict.fromkeys([*sheet.kind.headline, *verdicts, *of_the_test]):
        if before.get(path) != now.get(path):
            field = schema.results[pattern_of(path)]
            old, new = (field.display(each[path]) if path in each else "" for each in (before, now))
            moved.append(Change(path, schema.describe(path) + (f" ({field.unit})" if field.unit else ""), old, new))
    return moved


@dataclass(frozen=True)
class Resubmission(Comparison):
    returned: Entry  # its last return, or else its first withdrawal


def resubmission_of(sheet: Sheet) -> Resubmission | None:
    """Return what changed on a sheet that is submitted again. A value that was put back is no change."""
    if sheet.status != Status.SUBMITTED:
        return None
    entries = Entry.objects.about(sheet).order_by("pk")
    # Withdrawing the sheet, once or again, must not hide from its approver what went before.
    returned = entries.filter(action=Action.RETURNED).last() or entries.filter(action=Action.WITHDRAWN).first()
    if not returned:
        return None
    # A change to a record that governs a cell is logged just before the return that it causes.
    since = entries.filter(action=Action.SUBMITTED, pk__lt=returned.pk).last() or returned
    files = map(describe_entry, entries.filter(action__in=(Action.ATTACHED, Action.DETACHED), pk__gt=since.pk))
    of_cells = _ends_of_changes(sheet, since)
    changes = [Change("", _("File"), line.old, line.new) for line in files]
    changes += [of_cell(sheet, first.field, first.old, last.new) for first, last in of_cells]
    for first, last in _ends_of_changes(sheet.sample, since) if sheet.sample else ():
        line = describe_entry(last)
        changes.append(Change("", f"{sheet.sample}: {line.label}", describe_entry(first).old, line.new))
    if sheet.kind.compiled or not (former := {first.field: first.old for first, _last in of_cells}):
        return Resubmission(changes, [], returned)
    # The former results are calculated, since none is kept.
    cells = {path: text for path, text in (Store(sheet).read() | former).items() if text}
    before = evaluation.outcome_of(sheet.kind, cells, GuardBand.of(sheet.outcome.get("guard_band")))
    return Resubmission(changes, moved_results(sheet, before["reported"]), returned)


def _ends_of_changes(record: Model, since: Entry) -> list[tuple[Entry, Entry]]:
    """Return the first and the last change of each value that now differs."""
    by_field: dict[str, list[Entry]] = {}
    for entry in Entry.objects.about(record).filter(action=Action.CHANGED, pk__gt=since.pk).order_by("pk"):
        by_field.setdefault(entry.field, []).append(entry)
    return [(entries[0], entries[-1]) for entries in by_field.values() if entries[0].old != entries[-1].new]
