"""What a phone keeps of the day's layers, and how what it did without a signal is taken in."""

from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.compaction import on_layer
from apps.core import i18n
from apps.core.errors import ConflictError
from apps.layers import services
from apps.samples.models import Layer
from apps.sheets.models import EDITABLE, Sheet
from apps.sheets.services import entry
from apps.sheets.services.locking import lock
from apps.sheets.services.results import calculate_if_pending
from apps.sheets.storage import Store
from apps.sheets.worksheet import Worksheet

MOST_LAYERS, RECENT = 30, timedelta(days=3)


class ChangedMeanwhileError(ConflictError):
    def __init__(self, paths: Iterable[str]) -> None:
        super().__init__(_("A colleague changed these points while you had no signal."))
        self.paths = sorted(paths)


def day_of(user: User) -> list[Layer]:
    """The layers with an open sheet, or with one that the person worked on lately. Their own come first."""
    sheets = Sheet.objects.filter(kind=on_layer.KIND, sample__layer__struck_because="").order_by("-updated_at")
    own, is_open = Q(assignee=user) | Q(submitted_by=user), Q(status__in=EDITABLE)
    found = [
        *sheets.filter(own, is_open | Q(updated_at__gt=timezone.now() - RECENT)).values_list(
            "sample__layer", flat=True
        )[:MOST_LAYERS],
        *sheets.filter(is_open).values_list("sample__layer", flat=True)[:MOST_LAYERS],
    ]
    return list(Layer.objects.filter(pk__in=list(dict.fromkeys(found))[:MOST_LAYERS]).select_related("work_item"))


def card_of(layer: Layer, sheet: Sheet | None = None) -> dict[str, Any]:
    """A layer with one of its sheets: the last, unless another is asked for."""
    shown: Any = sheet or services.last_sheet(layer)
    calculate_if_pending(shown.pk)
    worksheet = Worksheet(shown := Sheet.objects.get(pk=shown.pk))
    findings = [
        each for each in shown.outcome["findings"] if each["severity"] != "deviation" and each["code"] != "no_points"
    ]
    return {
        "id": layer.pk,
        **{name: getattr(layer, name) for name in ("number", "side", "stretch", "state")},
        "from_m": float(layer.from_m),
        "to_m": float(layer.to_m),
        "work_item": str(layer.work_item),
        "work_item_id": layer.work_item_id,
        "sheet": shown.pk,
        "version": shown.version,
        "status": shown.status,
        "status_reason": shown.status_reason,
        "editable": shown.is_editable,
        "cells": worksheet.cells,
        "results": {} if shown.is_pending else shown.outcome["reported"],
        "governed": [path for path, each in worksheet.links.supplied.items() if each.binding],
        "problems": {
            path: {
                "label": shown.spec.schema.describe(path),
                "message": i18n.display(each.message),
                "blank": each.blank,
            }
            for path, each in worksheet.problems.items()
        },
        "findings": list(dict.fromkeys(i18n.in_active_language(each["message"]) for each in findings)),
        "marked": [each["cell"] for each in findings],
        "deviations": {
            each.cell: " ".join(dict.fromkeys(i18n.in_active_language(finding["message"]) for finding in each.findings))
            for each in worksheet.deviations
        },
    }


@transaction.atomic
def go_on(actor: User, layer: Layer) -> Sheet:
    """The sheet for the layer above. If a colleague has opened that very layer meanwhile, it gets a further sheet."""
    try:
        return on_layer.sheets_of(services.open_next(actor, layer)).get()
    except ValidationError:
        # Looking first would miss a colleague's layer that is not committed yet. Opening waits for it.
        new = services.above(Layer.objects.get(pk=layer.pk))
        if not (same := new.overlapping().filter(from_m=new.from_m, to_m=new.to_m, side=new.side).first()):
            raise
    return services.add_sheet(actor, same)


@transaction.atomic
def take_in(actor: User, sheet: Sheet, cells: Mapping[str, str], seen: Mapping[str, str]) -> None:
    """Store `cells`, unless they or their points are no longer as the phone had `seen` them.

    It is all or nothing, so that one point never holds the weighings of two holes.
    """
    lock(sheet, EDITABLE)
    held, wanted, seen = Store(sheet).read(), *(entry.as_stored(sheet.spec.schema, each) for each in (cells, seen))
    points = tuple({f"{path.rpartition('.')[0]}." for path in cells if path.startswith("points.")})
    watched = {*cells, *(path for path in (*held, *seen) if path.startswith(points))}
    if changed := {path for path in watched if held.get(path, "") not in (seen.get(path, ""), wanted.get(path))}:
        raise ChangedMeanwhileError(changed)
    entry.edit_cells(actor, sheet, sheet.version, entry.usual_equipment(actor, sheet) | dict(cells))
