"""The server's side of the roadside page: the layers that a phone keeps, and storing what it did offline."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.scope import EVERYWHERE, Scope
from apps.core import i18n
from apps.core.chainage import format_chainage
from apps.core.errors import ConflictError
from apps.layers import field_sheets, services
from apps.layers.spots import spots_of
from apps.samples.models import Layer
from apps.sheets.models import EDITABLE, Sheet
from apps.sheets.services import entry, guarding, lifecycle, merging
from apps.sheets.services.locking import lock
from apps.sheets.services.results import calculate_if_pending
from apps.sheets.storage import Store
from apps.sheets.worksheet import Worksheet, deviations_in

MOST_LAYERS, RECENT = 30, timedelta(days=3)
_PLACE = ("chainage", "offset", "layer")


class ChangedMeanwhileError(ConflictError):
    def __init__(self, paths: Iterable[str]) -> None:
        super().__init__(_("A colleague changed these points while you had no signal."))
        self.paths = sorted(paths)


def layers_for(user: User, scope: Scope = EVERYWHERE) -> list[Layer]:
    """Return the scope's layers with an open sheet, or one that the user worked on lately. Their own come first."""
    sheets = (
        Sheet.objects.without_repeats()
        .filter(kind_slug=field_sheets.KIND, sample__layer__struck_because="")
        .order_by("-updated_at")
    )
    own, is_open = Q(assignee=user) | Q(submitted_by=user), Q(status__in=EDITABLE)
    found = [
        *sheets.filter(own, is_open | Q(updated_at__gt=timezone.now() - RECENT)).values_list(
            "sample__layer", flat=True
        )[:MOST_LAYERS],
        *sheets.filter(is_open, scope.q()).values_list("sample__layer", flat=True)[:MOST_LAYERS],
    ]
    return list(Layer.objects.filter(pk__in=list(dict.fromkeys(found))[:MOST_LAYERS]).select_related("work_item"))


def cards_of(layer: Layer) -> list[dict[str, Any]]:
    """Return a card for each open sheet of the layer, and for its last sheet."""
    sheets = dict.fromkeys([*field_sheets.sheets_of(layer).open(), services.last_sheet(layer)])
    return [card_of(layer, sheet) for sheet in sheets if sheet]


def card_of(layer: Layer, sheet: Sheet) -> dict[str, Any]:
    """Return a card: all that the phone keeps of a layer and one of its sheets."""
    calculate_if_pending(sheet.pk)
    worksheet = Worksheet(shown := Sheet.objects.get(pk=sheet.pk))
    put_off = _retests_put_off(layer, worksheet.cells) if shown.is_editable else {}
    waiting = _("Point %(number)s is not retested yet. If you submit without it, its failure waits for another retest.")
    findings = [
        each for each in shown.outcome["findings"] if each["severity"] != "deviation" and each["code"] != "no_points"
    ]
    return {
        "id": layer.pk,
        **{name: getattr(layer, name) for name in ("number", "side", "stretch", "state")},
        "from_m": None if layer.from_m is None else float(layer.from_m),
        "to_m": None if layer.to_m is None else float(layer.to_m),
        "work_item": str(layer.work_item),
        "work_item_id": layer.work_item_id,
        "is_struck_out": bool(layer.struck_because),
        "offers_retest": not shown.is_editable and _offers_retest(layer),
        "sheet": shown.pk,
        "version": shown.version,
        "updated_at": shown.updated_at.isoformat(),
        "status": shown.status,
        "status_reason": shown.status_reason,
        "editable": shown.is_editable,
        "cells": worksheet.cells,
        "results": {} if shown.is_pending else shown.outcome["reported"],
        "has_band": bool(guarding.rule_for(shown)),
        "is_before_band": shown.is_before_band,
        "governed": [path for path, each in worksheet.links.supplied.items() if each.binding],
        "problems": {
            path: {
                "label": shown.kind.schema.describe(path),
                "message": i18n.display(each.message),
                "blank": each.blank,
            }
            for path, each in worksheet.problems.items()
            if not (each.blank and path.startswith(tuple(f"points.{index}." for index in put_off)))
        },
        "findings": [
            *dict.fromkeys(i18n.in_active_language(each["message"]) for each in findings),
            *(waiting % {"number": index + 1} for index in put_off),
        ],
        "marked": [each["cell"] for each in findings],
        "deviations": {
            each.cell: " ".join(dict.fromkeys(i18n.in_active_language(finding["message"]) for finding in each.findings))
            for each in worksheet.deviations
        },
    }


def _offers_retest(layer: Layer) -> bool:
    """Whether a failure waits for a retest, and the last sheet is not still open for it."""
    sheets = list(field_sheets.sheets_of(layer).one_per_test())
    return bool(sheets and not sheets[-1].is_editable and field_sheets.open_failures(sheets, layer))


def _retests_put_off(layer: Layer, cells: Mapping[str, str]) -> dict[int, list[str]]:
    """Return the cells of each point that holds the place of one of the layer's failures, and no reading."""
    points: defaultdict[int, dict[str, str]] = defaultdict(dict)
    for path, text in cells.items():
        if path.startswith("points."):
            _table, index, name = path.split(".")
            points[int(index)][name] = text
    if not (bare := {index: point for index, point in points.items() if point.keys() <= set(_PLACE)}):
        return {}
    failed = [spot for spot in spots_of(field_sheets.sheets_of(layer).one_per_test()) if not spot.passed]
    places = {("" if spot.chainage_m is None else format_chainage(spot.chainage_m), spot.offset) for spot in failed}
    return {
        index: [f"points.{index}.{name}" for name in point]
        for index, point in sorted(bare.items())
        if (point.get("chainage", ""), point.get("offset", "")) in places
    }


@transaction.atomic
def submit(actor: User, layer: Layer, sheet: Sheet, version: int) -> None:
    """Submit the sheet without the retests that were not made. Their failures stay open."""
    lock(sheet, EDITABLE, version)
    if put_off := _retests_put_off(layer, Store(sheet).read()):
        entry.edit_cells(actor, sheet, version, {path: "" for paths in put_off.values() for path in paths})
    lifecycle.submit(actor, sheet, sheet.version)


def explain(error: Exception, sheet: Sheet) -> str:
    """Return a refusal as text, with a line for each cause that names its cell."""
    if isinstance(error, ChangedMeanwhileError):
        return "\n".join([str(error), "; ".join(map(sheet.kind.schema.describe, error.paths))])
    if not isinstance(error, ValidationError):
        return str(error)
    by_cell = error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
    names = {path: sheet.kind.schema.describe(path) for path in by_cell if sheet.kind.schema.input_at(path)}
    for each in deviations_in(Sheet.objects.get(pk=sheet.pk).outcome, {}):
        names[each.cell] = f"{_('Deviation')} “{i18n.in_active_language(each.findings[0]['message'])}”"
    lines = (f"{names[path]}: {text}" if path in names else text for path in by_cell for text in by_cell[path])
    return "\n".join(dict.fromkeys(lines))


@transaction.atomic
def put_on_new_sheet(actor: User, layer: Layer, typed_for: Layer, cells: Mapping[str, str]) -> Sheet:
    """Store points that their own sheet could not take. A sheet says so if they were `typed_for` another layer."""
    sheet = services.blank_sheet(actor, layer)
    if typed_for != layer:
        with translation.override(settings.LANGUAGE_CODE):
            cells = {**cells, "remarks": _("These points were first recorded for: %(layer)s.") % {"layer": typed_for}}
    entry.edit_cells(actor, sheet, sheet.version, cells)
    return sheet


@transaction.atomic
def open_above(actor: User, layer: Layer) -> Sheet:
    """Open the layer above, and return its sheet. If a colleague has just opened it, add a sheet to theirs."""
    try:
        return field_sheets.sheets_of(services.open_next(actor, layer)).get()
    except ValidationError:
        # Looking first would miss a colleague's layer that is not committed yet. Opening waits for it.
        new = services.above(Layer.objects.get(pk=layer.pk))
        if not (same := new.overlapping().filter(from_m=new.from_m, to_m=new.to_m, side=new.side).first()):
            raise
    return services.add_sheet(actor, same)


@transaction.atomic
def store_cells(
    actor: User, sheet: Sheet, cells: Mapping[str, str], seen: Mapping[str, str], seen_at: datetime | None
) -> None:
    """Store `cells`, unless they or their points are no longer as the phone had `seen` them.

    It is all or nothing, so that one point never holds the weighings of two holes. That includes a cell which
    they would fill in, and in which a colleague has typed since `seen_at`.
    """
    if struck := Layer.objects.filter(samples=sheet.sample_id).exclude(struck_because="").first():
        raise ConflictError(f"{_('This layer has been struck out.')} ({struck.struck_because})")
    lock(sheet, EDITABLE)
    held, wanted, seen = Store(sheet).read(), *(entry.as_stored(sheet.kind.schema, each) for each in (cells, seen))
    points = tuple({f"{path.rpartition('.')[0]}." for path in cells if path.startswith("points.")})
    watched = {*cells, *(path for path in (*held, *seen) if path.startswith(points))}
    if changed := {path for path in watched if held.get(path, "") not in (seen.get(path, ""), wanted.get(path))}:
        raise ChangedMeanwhileError(changed)
    edits = entry.usual_equipment(actor, sheet) | dict(cells)
    if withheld := merging.merge(actor, sheet, sheet.version, edits, seen_at).withheld:
        raise ChangedMeanwhileError(withheld)
