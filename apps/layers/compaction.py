"""The K and the date by which lists show a layer."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.layers import field_sheets
from apps.layers.calculation import rules
from apps.layers.spots import extent_of, spots_by_layer
from apps.reports.models import Report
from apps.samples.models import Layer, LayerState
from apps.sheets.models import COMPLETED, Sheet


@dataclass(frozen=True)
class Compaction:
    """A layer's approved points, of which the last test of each place counts."""

    lowest_k_pct: Decimal | None = None
    points: int = 0
    tested_on: date | None = None
    is_unseen: bool = False
    is_by_allowance: bool = False
    is_in_doubt: bool = False  # it counts as untested, because its tests rest on a withdrawn result


def compaction_of(layers: Iterable[Layer], user: User) -> dict[Layer, Compaction]:
    """Return what `user` may know of each layer's K. A client is told only what their own reports print."""
    layers = list(layers)
    ids = Sheet.objects.filter(sample__layer__in=layers).values("pk")
    # By ids, or SQLite would set out from the index on kind.
    tests = Sheet.objects.filter(pk__in=ids, kind_slug=field_sheets.KIND)
    spots = spots_by_layer(tests)
    flagged = tests.without_repeats().on_withdrawn_basis().values_list("sample__layer", "status")
    doubted = {layer for layer, status in flagged if status in COMPLETED}
    told = None
    if not user.can(Permission.VIEW):
        told = set(Report.objects.visible_to(user).filter(sheets__in=ids).values_list("sheets", flat=True))
    found = dict.fromkeys(layers, Compaction())
    for layer in layers:
        sheets, last = {spot.sheet for spot in spots[layer]}, rules.standing(spots[layer], extent_of(layer))
        if not sheets.isdisjoint(user.unseen):
            found[layer] = Compaction(is_unseen=True)
        elif layer.state == LayerState.UNTESTED and layer.pk in doubted:
            found[layer] = Compaction(is_in_doubt=True)
        elif last and (told is None or sheets <= told):
            found[layer] = Compaction(
                min(spot.k_pct for spot in last),
                len(last),
                max(spot.tested_on for spot in last),
                is_by_allowance=layer.state == LayerState.ACCEPTED and not all(spot.passed for spot in last),
            )
    return found
