"""Opening sheets, and people filling them in."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.access import expiry_of, require
from apps.accounts.models import Laboratory, User
from apps.accounts.roles import Permission
from apps.accounts.stations import if_open
from apps.audit import services as audit
from apps.audit.models import Action
from apps.core import evaluation, registry
from apps.core.dates import with_year
from apps.core.dispatch import send
from apps.core.documents import cell_text, to_cells
from apps.core.errors import ConflictError
from apps.core.fields import Date, Moment
from apps.core.jobs import INITIAL_STATE
from apps.core.kinds import Kind
from apps.core.messages import UnreadableError
from apps.core.schema import Schema
from apps.core.text import tidy
from apps.equipment.models import Equipment
from apps.samples.models import Sample
from apps.sheets import signals
from apps.sheets.links.own_tests import own_sources, required_sources
from apps.sheets.links.records import Links
from apps.sheets.models import EDITABLE, OPEN, Sheet, SheetQuerySet
from apps.sheets.origins import overwritten
from apps.sheets.services.cells import note_links, write
from apps.sheets.services.locking import lock
from apps.sheets.storage import Store, prepare_all
from apps.sheets.tasks import calculate_sheet

MAX_CELLS_AT_ONCE = 5000
# Of a refused cell, this much is kept. It is more than any field accepts, so the cut text stays refused.
MAX_CELL_LENGTH = 2000


@transaction.atomic
def request_tests(actor: User, tests: Sequence[tuple[Sample, Kind]]) -> list[Sheet]:
    require(actor, Permission.REGISTER)
    if any(kind.calibrates for _sample, kind in tests):
        raise ValidationError({"kind": _("This sheet belongs to a piece of equipment, not to a sample.")})
    return _open(actor, [Sheet(kind_slug=kind.slug, sample=sample) for sample, kind in tests])


def request_test(actor: User, sample: Sample, kind: Kind) -> Sheet:
    return request_tests(actor, [(sample, kind)])[0]


@transaction.atomic
def request_calibration(actor: User, equipment: Equipment, kind: Kind) -> Sheet:
    require(actor, Permission.ENTER)
    if kind.calibrates != equipment.category:
        raise ValidationError({"kind": _("This sheet is not for calibrating such equipment.")})
    return _open(actor, [Sheet(kind_slug=kind.slug, calibrates=equipment)])[0]


@transaction.atomic
def request_prepared(actor: User, sample: Sample, kind: Kind, cells: Mapping[str, str]) -> Sheet:
    """Open a sheet that starts with `cells`, which are no readings of its own: so it has no date yet, and no tester."""
    require(actor, Permission.ENTER, kind.slug)
    (sheet,) = _open(actor, [Sheet(kind_slug=kind.slug, sample=sample, assignee=actor)], as_stored(kind.schema, cells))
    note_links(Links(sheet, Store(sheet).read()))
    return sheet


def refuse_cancelled(sample_ids: Iterable[int | None]) -> None:
    """Raise ConflictError if a sample is cancelled. They stay locked, so that none is before its sheets are stored."""
    samples = Sample.objects.filter(pk__in=set(sample_ids)).select_for_update(no_key=True)
    if any(samples.order_by("pk").values_list("cancelled_because", flat=True)):
        raise ConflictError(_("This sample has been cancelled."))


def for_new_sheets(slug: str) -> Kind:
    """Return the version of a kind that a new sheet takes, which is its latest. Raise if the kind is retired."""
    if (kind := registry.get(slug)).is_retired:
        message = _("The method “%(title)s” is retired, so it opens no new sheet.")
        raise ValidationError({"kind": message % {"title": kind.title}})
    return kind


def _open(actor: User, sheets: list[Sheet], given: Mapping[str, str] | None = None) -> list[Sheet]:
    refuse_cancelled(sheet.sample_id for sheet in sheets)
    signals.opened.send(Sheet, actor=actor, sheets=prepare_sheets(actor, sheets, given)())
    return sheets


def prepare_sheets(
    actor: User, sheets: list[Sheet], given: Mapping[str, str] | None = None
) -> Callable[[], list[Sheet]]:
    """Work out new sheets' first cells, and return the function that stores them. Their samples may be unsaved."""
    latest = cache(for_new_sheets)
    for sheet in sheets:
        if sheet.repeat_of_id:  # it has the version and the station of the test that it repeats
            continue
        sheet.kind_key = latest(sheet.kind_slug).key
        sheet.station = if_open(sheet.subject.station) if sheet.subject else None
        if sheet.sample and sheet.sample.is_nominal != bool(latest(sheet.kind_slug).compiled):
            raise ValidationError({"kind": _("A stretch summary is not a test, and takes none.")})
    stores, logged, using = [Store(sheet) for sheet in sheets], [], []
    laboratory = cache(Laboratory.current)
    approved = Sheet.objects.filter(sample__in={sheet.sample_id for sheet in sheets}, approved_at__isnull=False)
    tested = set(approved.values_list("sample", flat=True))
    for store in stores:
        # Nothing has been measured yet, so there is nothing to calculate.
        store.sheet.calculated_version = 0 if store.sheet.kind.calculator.is_summary else 1
        cells = {path: text for path, text in (given or {}).items() if text}
        cells = store.schema.initial | _starting_values(store.sheet, cells, laboratory) | cells
        cells |= store.schema.preset({}, cells)
        cells |= own_sources(store.sheet, cells) if store.sheet.sample_id in tested else {}
        links = Links(store.sheet, cells, laboratory)
        using += [links] if links.used else []
        cells = cells | {path: each.text for path, each in links.supplied.items() if each.text}
        store.write(cells)
        logged.append((store.sheet, {path: ("", text) for path, text in cells.items()}))
    create_all = prepare_all(stores)

    def store_all() -> list[Sheet]:
        create_all()
        for links in using:
            note_links(links)
        audit.log_all(actor, Action.CREATED, logged)
        pending = [sheet for sheet in sheets if sheet.is_pending]
        for sheet in pending:
            send(calculate_sheet, sheet.pk, can_wait=len(pending) > 1)
        return sheets

    return store_all


@transaction.atomic
def assign(actor: User, sheets: Sequence[Sheet], assignee: User | None) -> None:
    """Say who is to do the tests. Others may still type in them."""
    require(actor, Permission.REGISTER)
    if assignee and not assignee.can(Permission.ENTER):
        raise ValidationError({"assignee": _("This person cannot enter readings.")})
    for sheet in sorted(sheets, key=lambda each: each.pk):
        lock(sheet, OPEN)
        if assignee and not assignee.can(Permission.ENTER, sheet.kind_slug):
            message = _("%(person)s is not authorised to do this test: %(sheet)s.")
            refusal = expiry_of(assignee, [sheet.kind_slug]) or message % {"person": assignee, "sheet": sheet}
            raise ValidationError({"assignee": refusal})
        if sheet.assignee != assignee:
            audit.log(actor, sheet, Action.ASSIGNED, {"": (str(sheet.assignee or ""), str(assignee or ""))})
            # Nobody needs telling of what they took on themselves.
            sheet.assignee, sheet.assigned_at = assignee, None if assignee == actor else timezone.now()
            sheet.save(update_fields=["assignee", "assigned_at"])
            signals.assigned.send(Sheet, sheet=sheet, actor=actor)


def open_work_of(person: User) -> SheetQuerySet:
    """Return the open sheets that a person is assigned, or has begun and nobody else is assigned."""
    theirs = Sheet.objects.open().concerning(person)
    return theirs.filter(Q(assignee=person) | Q(assignee=None) | Q(assignee__is_active=False)).order_by("pk")


@transaction.atomic
def hand_on(actor: User, person: User, successor: User) -> list[Sheet]:
    """Assign all of `person`'s open work that `successor` is authorised for, and return those sheets."""
    require(actor, Permission.MANAGE)
    if successor == person:
        raise ValidationError({"successor": _("Choose someone else.")})
    sheets = list(open_work_of(person).authorised_for(successor, Permission.ENTER))
    assign(actor, sheets, successor)
    return sheets


@transaction.atomic
def retry_calculation(actor: User, sheet: Sheet) -> None:
    require(actor, Permission.ENTER)
    lock(sheet, OPEN)
    sheet.reset_attempts()
    sheet.save(update_fields=INITIAL_STATE)
    audit.log(actor, sheet, Action.RETRIED)
    send(calculate_sheet, sheet.pk)


def usual_equipment(actor: User, sheet: Sheet) -> dict[str, str]:
    """Return, for an untouched sheet, the equipment cell of the last such sheet that `actor` typed."""
    if sheet.equipment or sheet.contributors.exists():
        return {}
    return {"equipment": last} if (last := last_equipment(actor, sheet.kind_slug, sheet.station_id)) else {}


def last_equipment(actor: User, kind: str, station_id: int | None) -> str:
    sheets = actor.sheets.filter(kind_slug=kind, station=station_id).exclude(equipment="")
    return sheets.values_list("equipment", flat=True).first() or ""


@transaction.atomic
def edit_cells(actor: User, sheet: Sheet, version: int, edits: Mapping[str, Any], reason: str = "") -> audit.Changes:
    """Put each of `edits` into its cell, where a blank clears it, and return what changed.

    Text that a cell refuses is kept too, so that a draft holds exactly what was typed.
    """
    require(actor, Permission.ENTER, sheet.kind_slug)
    reason = audit.clean_reason(reason)
    texts = as_stored(sheet.kind.schema, edits)
    lock(sheet, EDITABLE, version)
    if not reason and (replaced := overwritten(sheet.origins, texts)):
        raise ValidationError(dict.fromkeys(replaced, _("An instrument gave this value. Give a reason to replace it.")))
    return write(actor, Store(sheet), texts, reason or sheet.status_reason or sheet.amendment_reason)


def as_stored(schema: Schema, edits: Mapping[str, Any]) -> dict[str, str]:
    """Return each edit's canonical text, or the text as typed if its field refuses it."""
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
            meant = with_year(text, timezone.localdate()) if isinstance(field, Date | Moment) else text
            with suppress(UnreadableError):
                texts[path] = field.spell(field.parse(meant))
    if errors:
        raise ValidationError(errors)
    return texts


@transaction.atomic
def replace_readings(actor: User, sheet: Sheet, version: int, document: Any, reason: str = "") -> None:
    """Make the sheet hold `document`, and what the records that it names supply. One refused value refuses it all."""
    require(actor, Permission.ENTER)
    given, _misplaced = to_cells(sheet.kind.schema, document)
    starting = _starting_values(sheet, given, Laboratory.current)
    starting |= required_sources(sheet, {}, given | starting)
    cells, validated = evaluation.read_document(sheet.kind, document, starting)
    if refused := {path: problem for path, problem in validated.problems.items() if not problem.blank}:
        raise ValidationError(evaluation.error_texts(refused))
    lock(sheet, EDITABLE, version)
    edit_cells(actor, sheet, version, dict.fromkeys(Store(sheet).read(), "") | cells, reason)


def _starting_values(sheet: Sheet, given: Mapping[str, str], laboratory: Callable[[], Laboratory]) -> dict[str, str]:
    """Return what a new sheet starts with where `given` does not say, such as its project's standard."""
    schema = sheet.kind.schema
    paths = [path for path, field in schema.inputs.items() if field.starts_from and path not in given]
    supplied = Links(sheet, {}, laboratory).supplied if paths else {}
    known = {path: each.text for path, each in supplied.items()} | schema.preset({}, given)
    return {path: known[path] for path in paths if path in known}
