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
from apps.samples.models import Layer
from apps.sheets.models import Sheet


@dataclass(frozen=True)
class Compaction:
    """A layer's approved points, of which the last test of each place counts."""

    lowest_k_pct: Decimal | None = None
    points: int = 0
    tested_on: date | None = None
    is_unseen: bool = False


def compaction_of(layers: Iterable[Layer], user: User) -> dict[Layer, Compaction]:
    """Return what `user` may know of each layer's K. A client is told only what their own reports print."""
    layers = list(layers)
    ids = Sheet.objects.filter(sample__layer__in=layers).values("pk")
    # By ids, or SQLite would set out from the index on kind.
    spots = spots_by_layer(Sheet.objects.filter(pk__in=ids, kind_slug=field_sheets.KIND))
    told = None
    if not user.can(Permission.VIEW):
        told = set(Report.objects.visible_to(user).filter(sheets__in=ids).values_list("sheets", flat=True))
    found = dict.fromkeys(layers, Compaction())
    for layer in layers:
        sheets, last = {spot.sheet for spot in spots[layer]}, rules.standing(spots[layer], extent_of(layer))
        if not sheets.isdisjoint(user.unseen):
            found[layer] = Compaction(is_unseen=True)
        elif last and (told is None or sheets <= told):
            found[layer] = Compaction(min(spot.k_pct for spot in last), len(last), max(spot.tested_on for spot in last))
    return found
