"""A layer's field density sheets: its failures and state, and what it adds to a sheet's findings and snapshot."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from apps.arithmetic.doubt.specimens import kept
from apps.core import registry
from apps.core.chainage import format_chainage
from apps.core.findings import Finding, Severity
from apps.core.kinds import Kind
from apps.core.messages import phrase as _
from apps.layers import grounds
from apps.layers.calculation import rules
from apps.layers.calculation.retests import Failure, Spot, state_of
from apps.layers.spots import completed, extent_of, spots_of, spots_on
from apps.methods.compaction.calculation import degree
from apps.reports.models import own_report
from apps.samples.models import Layer, LayerState
from apps.sheets.models import Sheet, SheetQuerySet

KIND = "field-density"


def sheets_of(layer: Layer) -> SheetQuerySet:
    return (
        Sheet.objects.without_repeats()
        .filter(sample__layer=layer, kind_slug=KIND)
        .select_related("sample__layer__work_item")
        .order_by("pk")
    )


def other_kinds() -> list[Kind]:
    """Return the tests besides field density that can be opened on a layer."""
    return [kind for kind in registry.sample_kinds() if kind.in_place and kind.slug != KIND]


def other_sheets_of(layer: Layer) -> SheetQuerySet:
    """Return the tests of the layer itself that are not of its density, and so have no part in its state."""
    return (
        Sheet.objects.without_repeats()
        .filter(sample__layer=layer, sample__is_layers_own=True)
        .exclude(kind_slug=KIND)
        .order_by("pk")
    )


def completed_spots(layer: Layer, besides: Sheet | None = None) -> list[Spot]:
    return [spot for each in completed(_besides(sheets_of(layer), besides)) for spot in each.spots]


def failures_of(layer: Layer) -> list[Failure]:
    """Return the layer's failures and retests, according to its approved and imported sheets."""
    return rules.failures(completed_spots(layer), extent_of(layer))


def open_failures(sheets: Iterable[Sheet], layer: Layer) -> list[Failure]:
    found = rules.failures(spots_of(sheets), extent_of(layer))
    return [each for each in found if each.is_open]


def shortfalls_on(sheet: Sheet, layer: Layer) -> set[Spot]:
    """Return the last test of each place that one sheet leaves below the required K, be it allowed or not."""
    return {each.latest for each in rules.failures(spots_of([sheet]), extent_of(layer)) if not each.is_made_good}


def _besides(sheets: SheetQuerySet, sheet: Sheet | None) -> SheetQuerySet:
    return sheets.exclude(pk__in=[each.pk for each in sheet.lineage()]) if sheet else sheets


def state_from(spots: list[Spot], layer: Layer) -> LayerState:
    if not rules.counted(spots, extent_of(layer)):
        return LayerState.UNTESTED
    return LayerState(state_of(rules.failures(spots, extent_of(layer))))


def findings(sheet: Sheet, readings: degree.Readings, **signal: Any) -> Iterator[Finding]:
    """Yield the findings that a field sheet's work item and layer add to its own."""
    if sheet.kind_slug != KIND or sheet.repeat_of_id:
        return
    sample: Any = sheet.sample
    layer, item, own = sample.layer, sample.work_item, spots_on(sheet)
    if item:
        last = [spot.number - 1 for spot in own if not spot.retested_by]
        points = {index: degree.measure(readings.points[index], readings) for index in last}
        yield from rules.moisture_findings(readings, points, item.most_drier_pct, item.most_wetter_pct)
    yield from grounds.findings(sheet)
    if layer is None:
        return
    yield from grounds.source_findings(sheet, sample)
    yield from rules.outside_findings(kept(readings.points), extent_of(layer))
    yield from rules.unplaced_findings(own, extent_of(layer))
    others = spots_of(_besides(sheets_of(layer).one_per_test(), sheet)) if own else []
    yield from rules.retest_findings(own, others, extent_of(layer))
    if any(spot.allowed_share_pct for spot in own):
        yield from rules.allowance_findings(own, completed_spots(layer, besides=sheet), extent_of(layer))
    if own and (rule := grounds.frequency_of(item)):
        yield from rules.count_findings(own, others, extent_of(layer), rule)
    if below := sorted(set(layer.unaccepted_below().values_list("number", flat=True))):
        message = _("When this sheet was last edited, layer %(below)s beneath it had not been accepted.", below=below)
        yield Finding("laid_on_unaccepted", Severity.NOTE, "", message)


def snapshot(sheet: Sheet, **signal: Any) -> dict[str, Any]:
    """Return the layer for a sheet's snapshot, with its failures and verdict as if the sheet were approved."""
    sample: Any = sheet.sample
    if sheet.kind_slug != KIND or sheet.repeat_of_id or (layer := sample.layer) is None:
        return {}
    others = completed_spots(layer, besides=sheet)
    spots = [*others, *spots_on(sheet)]
    cited = Sheet.objects.filter(pk__in={spot.sheet for spot in others}).order_by("pk")
    reports = {each.pk: str(own_report(each) or each.subject_code) for each in cited}
    sizes = {name: getattr(layer, name) for name in ("thickness_cm", "level_m", "width_m")}
    failures = rules.failures(spots, extent_of(layer))
    has_allowance = layer.work_item.short_share_pct and (
        "guard_band" not in sheet.outcome or any(each.is_allowed for each in failures)
    )
    return {
        "layer": {
            "id": layer.pk,
            "number": layer.number,
            **({"place": layer.place} if layer.place else {}),
            "from": "" if layer.from_m is None else format_chainage(layer.from_m),
            "to": "" if layer.to_m is None else format_chainage(layer.to_m),
            "side": layer.side,
            **{name: "" if value is None else f"{value.normalize():f}" for name, value in sizes.items()},
            "other_sheets": [{"sheet": pk, "report": number} for pk, number in reports.items()],
            "failures": [_failure_as_json(each, reports) for each in failures],
            "state": state_from(spots, layer).value,
            **(_allowance_as_json(spots, failures, layer) if has_allowance else {}),
        }
    }


def _allowance_as_json(spots: list[Spot], failures: list[Failure], layer: Layer) -> dict[str, Any]:
    item = layer.work_item
    rule = {"share_pct": str(item.short_share_pct), "by_pct": str(item.short_by_pct)}
    counts = {
        "places": rules.count_for_allowance(spots, extent_of(layer)),
        "short": sum(not each.is_made_good for each in failures),
    }
    return {"allowance": rule | counts}


def _failure_as_json(failure: Failure, reports: Mapping[int, str]) -> dict[str, Any]:
    tests = [
        {
            "chainage": "" if spot.chainage_m is None else format_chainage(spot.chainage_m),
            "offset": spot.offset,
            "number": spot.number,
            "tested_on": spot.tested_on.isoformat(),
            "k_pct": str(spot.k_pct),
            "passed": spot.passed,
            **({"conditional": spot.conditional} if spot.conditional else {}),
            "report": reports.get(spot.sheet, ""),
        }
        for spot in (failure.spot, *failure.retests)
    ]
    return {"tests": tests, "is_made_good": failure.is_made_good} | ({"is_allowed": True} if failure.is_allowed else {})
