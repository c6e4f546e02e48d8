"""Reading the points of stored field density sheets that have a verdict, each as a `Spot`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet, TextField
from django.db.models.fields.json import KT
from django.db.models.functions import Coalesce

from apps.core.chainage import parse_chainage
from apps.core.guard_band import CONDITIONAL, GuardBand
from apps.core.numbers import exact
from apps.core.places import place_key
from apps.layers.calculation.retests import Spot
from apps.layers.calculation.rules import Extent
from apps.methods.compaction.days import judged
from apps.methods.compaction.models import FieldPoint
from apps.samples.models import Layer, WorkItem
from apps.sheets.models import COMPLETED, Sheet, SheetQuerySet, Status, Use
from apps.sheets.snapshot import road_position


def extent_of(layer: Layer) -> Extent:
    return Extent(layer.from_m, layer.to_m, layer.width_m, layer.number, layer.side, place_key(layer.place))


def _points_of(sheets: Iterable[int] | QuerySet[Any]) -> defaultdict[int, list[Any]]:
    """Return the stored points of each sheet, by its id, in one query."""
    names = ("parent", "position", "day", "chainage", "layer", "offset")
    rows: Any = FieldPoint.objects.filter(parent__in=sheets).order_by("position")
    of_sheet = ("required_k_pct", "max_dry_density_g_cm3", "short_share_pct", "short_by_pct")
    points = defaultdict(list)
    for row in rows.values_list(*names, *(f"parent__{name}" for name in of_sheet), named=True):
        points[row.parent].append(row)
    return points


def _spots(
    points: Iterable[Any],
    reported: Mapping[str, str],
    band: GuardBand | None,
    layer: Layer | None,
    tested_on: date,
    first_revision: int,
) -> list[Spot]:
    """Return a spot for each point with a verdict. On a layer, a pass must also meet the work item's present K."""
    least = (layer.work_item.required_k_pct if layer else None) or Decimal(0)
    indexes, spots = judged(reported), []
    for point in (each for each in points if each.position in indexes):
        k_pct = Decimal(reported[f"points.{point.position}.k_pct"])
        verdict, required = reported[f"points.{point.position}.verdict"], max(point.parent__required_k_pct, least)
        if band and verdict != "doubtful":
            verdict = band.judge(f"points.{point.position}.k_pct", k_pct, required)
        is_short = verdict in ("pass", "short") and k_pct < required
        spot = Spot(
            sheet=point.parent,
            sample="",
            tested_on=point.day or tested_on,
            chainage_m=point.chainage,
            layer=point.layer,
            offset=point.offset,
            k_pct=k_pct,
            required_k_pct=required,
            passed=verdict == "pass" and k_pct >= least,
            number=point.position + 1,
            retested_by=int(reported.get(f"points.{point.position}.retested_by", 0)) or None,
            first_revision=first_revision,
            max_dry_density_g_cm3=point.parent__max_dry_density_g_cm3,
            allowed_share_pct=_allowed_share(point, layer.work_item, required - k_pct) if layer and is_short else None,
            conditional=verdict if verdict in CONDITIONAL else "",
        )
        spots.append(spot)
    return spots


def _allowed_share(point: Any, item: WorkItem, short_by_pct: Decimal) -> Decimal | None:
    """Return the share of places that may be so short, by the stricter of the sheet's rule and the present one."""
    if short_by_pct > min(point.parent__short_by_pct or 0, item.short_by_pct or 0):
        return None
    return min(point.parent__short_share_pct or Decimal(0), item.short_share_pct or Decimal(0)) or None


def spots_on(sheet: Sheet) -> list[Spot]:
    """Return a sheet's points that have a verdict, whatever its status."""
    layer, points = sheet.sample.layer if sheet.sample else None, _points_of([sheet.pk])[sheet.pk]
    band = GuardBand.of(sheet.outcome.get("guard_band"))
    return _spots(points, sheet.outcome["reported"], band, layer, sheet.tested_on or date.max, sheet.lineage()[-1].pk)


def spots_of(sheets: Iterable[Sheet]) -> list[Spot]:
    """Return the points of several sheets. A draft whose results are older than its readings has none."""
    return [spot for sheet in sheets if not sheet.is_pending for spot in spots_on(sheet)]


class CompletedSheet(NamedTuple):
    work_item: str  # its layer's, or else the one that it was approved under
    layer: Layer | None
    spots: list[Spot]


def completed(sheets: SheetQuerySet, *, with_unrounded_k: bool = False) -> Iterator[CompletedSheet]:
    """Yield the approved and imported among `sheets` with their points, in a few queries however many they are.

    A sheet that rests on a withdrawn result, or was approved for a smaller layer, can fail its layer but not pass it.
    """
    first = _first_revisions(sheets)
    # By exclusion, or SQLite would set out from the index on status, and read every approved sheet.
    sheets = (
        sheets.without_repeats().exclude(status__in=sorted(set(Status) - set(COMPLETED))).order_by("tested_on", "pk")
    )
    flagged, points = _in_doubt(sheets), _points_of(sheets.values("pk"))
    layers = Layer.objects.filter(pk__in=sheets.values("sample__layer")).select_related("work_item").in_bulk()
    rows: Any = sheets.annotate(
        work_item=Coalesce(KT("snapshot__work_item"), "sample__work_item__name", output_field=TextField())
    ).values(
        *(
            "pk",
            "tested_on",
            "work_item",
            "outcome__reported",
            "outcome__guard_band",
            "snapshot__layer",
            "snapshot__sample",
        ),
        *("sample__number", "sample__chainage_m", "sample__layer"),
        *(["outcome__results__points"] if with_unrounded_k else []),
    )
    for row in rows:
        pk, layer = row["pk"], layers.get(row["sample__layer"])
        band = GuardBand.of(row["outcome__guard_band"])
        spots = _spots(points[pk], row["outcome__reported"], band, layer, row["tested_on"], first.get(pk, pk))
        spots = [replace(spot, sample=row["sample__number"]) for spot in spots]
        if results := row.get("outcome__results__points"):
            spots = [replace(spot, unrounded_k_pct=exact(results[spot.number - 1]["k_pct"])) for spot in spots]
        if not layer:  # a point without a chainage lies where its sample was taken
            sample_m = road_position(then)[0] if (then := row["snapshot__sample"]) else row["sample__chainage_m"]
            spots = [replace(spot, chainage_m=sample_m) if spot.chainage_m is None else spot for spot in spots]
        elif pk in flagged or is_outgrown(row["snapshot__layer"], layer):
            spots = [replace(spot, allowed_share_pct=None) for spot in spots if not spot.passed]
        yield CompletedSheet(layer.work_item.name if layer else row["work_item"] or "", layer, spots)


def spots_by_layer(sheets: SheetQuerySet, *, with_unrounded_k: bool = False) -> defaultdict[Layer | None, list[Spot]]:
    """Return the points of the approved and imported among `sheets`."""
    found = defaultdict[Layer | None, list[Spot]](list)
    for each in completed(sheets, with_unrounded_k=with_unrounded_k):
        found[each.layer] += each.spots
    return found


def _in_doubt(sheets: SheetQuerySet) -> set[int]:
    """Return the sheets whose K rests on a withdrawn result, at any depth. Other field sheets do not count."""
    references = Sheet.objects.on_withdrawn_basis().exclude(kind_slug__in=sheets.values("kind_slug"))
    doubted = Use.objects.filter(Q(is_in_doubt=True) | Q(source__in=references), sheet__in=sheets.values("pk"))
    return set(doubted.values_list("sheet", flat=True))


def _first_revisions(sheets: SheetQuerySet) -> dict[int, int]:
    """Map each amendment's id to that of the sheet's first revision."""
    first: dict[int, int] = {}
    amendments = Sheet.objects.filter(sample__in=sheets.values("sample"), amends__isnull=False).order_by("pk")
    pairs: Any = amendments.values_list("pk", "amends")
    for pk, amends in pairs:
        first[pk] = first.get(amends, amends)
    return first


def is_outgrown(approved_for: Mapping[str, Any] | None, layer: Layer) -> bool:
    """Whether a layer has been moved, enlarged or renumbered since a snapshot described it."""
    if not (then := approved_for):
        return False
    width_m = Decimal(then["width_m"]) if then["width_m"] else None
    from_m, to_m = (parse_chainage(then[end]) if then[end] else None for end in ("from", "to"))
    extent = Extent(from_m, to_m, width_m, then["number"], then["side"], place_key(then.get("place", "")))
    return not extent.covers(extent_of(layer))
