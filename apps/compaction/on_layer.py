"""A field density sheet as one of a layer's: its points beside those of the layer's other sheets."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from apps.compaction.calculation import degree
from apps.compaction.calculation import layer as rules
from apps.compaction.calculation.trends import Failure, Spot, failures_among
from apps.core.chainage import format_chainage, parse_chainage
from apps.core.doubt.fellows import kept
from apps.core.findings import Finding, Outcome, Severity
from apps.core.messages import UnreadableError
from apps.core.messages import phrase as _
from apps.samples.models import Layer, LayerState
from apps.sheets.models import STANDING, Sheet, SheetQuerySet
from apps.sheets.storage import Store

KIND = "field-density"


def sheets_of(layer: Layer) -> SheetQuerySet:
    return Sheet.objects.filter(sample__layer=layer, kind=KIND).select_related("sample__work_item").order_by("pk")


def extent_of(layer: Layer) -> rules.Extent:
    return rules.Extent(layer.from_m, layer.to_m, layer.width_m, layer.number, layer.side)


def spots_on(sheet: Sheet, cells: Mapping[str, str] | None = None, outcome: Outcome | None = None) -> list[Spot]:
    """Its points that have a verdict. On a layer, a pass holds only while it meets the work item's present K."""
    cells = cells or (sheet.snapshot["cells"] if sheet.snapshot else Store(sheet).read())
    reported, first = (outcome or sheet.outcome)["reported"], sheet.lineage()[-1].pk
    item = sheet.sample.work_item if sheet.sample and sheet.sample.layer_id else None
    least_k_pct = (item.required_k_pct if item else None) or 0
    judged = [path for path, text in reported.items() if path.endswith(".verdict") and text != "left-out"]
    spots = []
    for index in sorted(int(path.split(".")[1]) for path in judged):
        chainage, layer, offset = (cells.get(f"points.{index}.{name}", "") for name in ("chainage", "layer", "offset"))
        k_pct = Decimal(reported[f"points.{index}.k_pct"])
        spot = Spot(
            *(sheet.pk, "", sheet.tested_on or date.max, _metres(chainage), layer, offset),
            *(k_pct, Decimal(cells["required_k_pct"])),
            passed=reported[f"points.{index}.verdict"] == "pass" and k_pct >= least_k_pct,
            number=index + 1,
            retested_by=int(reported.get(f"points.{index}.retested_by", 0)) or None,
            first_revision=first,
            max_dry_density_g_cm3=Decimal(cells["max_dry_density_g_cm3"]),
        )
        spots.append(spot)
    return spots


def points_tested(reported: Mapping[str, str]) -> int:
    return sum(
        path.startswith("points.") and path.endswith(".verdict") and text != "left-out"
        for path, text in reported.items()
    )


def _metres(text: str) -> Decimal | None:
    try:
        return parse_chainage(text)
    except UnreadableError:
        return None


def spots_of(sheets: Iterable[Sheet]) -> list[Spot]:
    """A draft whose results are older than its readings has none."""
    return [spot for sheet in sheets if not sheet.is_pending for spot in spots_on(sheet)]


def standing_spots(layer: Layer, besides: Sheet | None = None) -> list[Spot]:
    """Of its approved sheets.

    One that rests on a withdrawn result, or was approved for a smaller layer, can still fail the layer but not pass it.
    """
    sheets = _besides(sheets_of(layer).filter(status__in=STANDING), besides)
    in_doubt = {
        *sheets.flagged().values_list("pk", flat=True),
        *(each.pk for each in sheets if is_outgrown(each, layer)),
    }
    return [spot for spot in spots_of(sheets) if not (spot.passed and spot.sheet in in_doubt)]


def is_outgrown(sheet: Sheet, layer: Layer) -> bool:
    """Whether the layer has since been moved, enlarged or renumbered."""
    if not (then := (sheet.snapshot or {}).get("layer")):
        return False
    width_m = Decimal(then["width_m"]) if then["width_m"] else None
    extent = rules.Extent(
        parse_chainage(then["from"]), parse_chainage(then["to"]), width_m, then["number"], then["side"]
    )
    return not extent.covers(extent_of(layer))


def open_failures(sheets: Iterable[Sheet], layer: Layer) -> list[Failure]:
    found = failures_among(rules.counted(spots_of(sheets), extent_of(layer)))
    return [each for each in found if not each.is_made_good]


def _besides(sheets: SheetQuerySet, sheet: Sheet | None) -> SheetQuerySet:
    return sheets.exclude(pk__in=[each.pk for each in sheet.lineage()]) if sheet else sheets


def state_from(spots: list[Spot], layer: Layer) -> LayerState:
    verdicts = {None: LayerState.UNTESTED, False: LayerState.FAILED, True: LayerState.ACCEPTED}
    return verdicts[rules.has_passed(spots, extent_of(layer))]


def findings(sheet: Sheet, cells: Mapping[str, str], readings: degree.Readings, outcome: Outcome) -> Iterator[Finding]:
    """What the work item and the layer ask of the sheet."""
    sample: Any = sheet.sample
    layer, item, own = sample.layer, sample.work_item, spots_on(sheet, cells, outcome)
    if item:
        last = [spot.number - 1 for spot in own if not spot.retested_by]
        points = {index: degree.measure(readings.points[index], readings) for index in last}
        yield from rules.moisture_findings(readings, points, item.most_drier_pct, item.most_wetter_pct)
    if layer is None:
        return
    yield from rules.outside_findings(kept(readings.points), extent_of(layer))
    others = spots_of(_besides(sheets_of(layer).made(), sheet)) if own else []
    yield from rules.retest_findings(own, others, extent_of(layer))
    if item.points_wanted and own:
        rule = rules.Frequency(item.points_wanted, item.per_area_m2, item.per_length_m)
        yield from rules.count_findings(own, others, extent_of(layer), rule)
    if below := sorted(set(layer.unaccepted_below().values_list("number", flat=True))):
        message = _("When this sheet was last edited, layer %(below)s beneath it had not been accepted.", below=below)
        yield Finding("laid_on_unaccepted", Severity.NOTE, "", message)


def snapshot(sheet: Sheet) -> dict[str, Any]:
    """The layer, with its failures and its verdict as they would stand with this sheet approved."""
    sample: Any = sheet.sample
    if (layer := sample.layer) is None:
        return {}
    others = standing_spots(layer, besides=sheet)
    spots = rules.counted([*others, *spots_on(sheet)], extent_of(layer))
    cited = Sheet.objects.filter(pk__in={spot.sheet for spot in others}).order_by("pk")
    reports = {each.pk: str(each.own_report or each.subject_code) for each in cited}
    sizes = {name: getattr(layer, name) for name in ("thickness_cm", "level_m", "width_m")}
    return {
        "layer": {
            "id": layer.pk,
            "number": layer.number,
            "from": format_chainage(layer.from_m),
            "to": format_chainage(layer.to_m),
            "side": layer.side,
            **{name: "" if value is None else f"{value.normalize():f}" for name, value in sizes.items()},
            "other_sheets": [{"sheet": pk, "report": number} for pk, number in reports.items()],
            "failures": [_of_failure(each, reports) for each in failures_among(spots)],
            "state": state_from(spots, layer).value,
        }
    }


def _of_failure(failure: Failure, reports: Mapping[int, str]) -> dict[str, Any]:
    tests = [
        {
            "chainage": "" if spot.chainage_m is None else format_chainage(spot.chainage_m),
            "offset": spot.offset,
            "number": spot.number,
            "tested_on": spot.tested_on.isoformat(),
            "k_pct": str(spot.k_pct),
            "passed": spot.passed,
            "report": reports.get(spot.sheet, ""),
        }
        for spot in (failure.spot, *failure.retests)
    ]
    return {"tests": tests, "is_made_good": failure.is_made_good}
