"""The grounds on which a field sheet may accept a layer, as the records around it now stand."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache, cached_property
from typing import Any

from django.db.models import F
from django.utils import timezone

from apps.core.checks import NOT_MADE_ENDING
from apps.core.findings import Finding, Severity
from apps.core.messages import Message
from apps.core.messages import phrase as _
from apps.layers.calculation import grounds, rules
from apps.layers.calculation.retests import Spot
from apps.layers.calculation.rules import Extent
from apps.layers.neighbours import Neighbours
from apps.layers.spots import extent_of, spots_by_layer
from apps.methods.compaction.models import FieldDensityTest
from apps.methods.material.calculation.judging import Judgement
from apps.methods.material.schema import SCHEMA
from apps.methods.material.suitability import Suitability
from apps.reports.models import own_report
from apps.samples.models import Layer, LayerState, Sample, WorkItem
from apps.samples.sources import source_key
from apps.sheets.models import COMPLETED, Sheet

MOST_LAYERS_NAMED = 3
MOST_NUMBERS_NAMED = 10


class _Around:
    """The records around some field sheets and their layers. Each sort is read when it is first needed, and once."""

    def __init__(self, sheets: Collection[Sheet], layers: Collection[Layer]) -> None:
        self._ids, self.neighbours = [each.pk for each in sheets], Neighbours(layers)
        self.suitability = cache(lambda item: Suitability(item.specification, item.required_k_pct))
        self.report_of = cache(own_report)

    @cached_property
    def references(self) -> dict[int, tuple[str | None, Sample | None]]:
        """By each sheet's id, its compaction method and the sample of its compaction test."""
        cells: Any = list(FieldDensityTest.objects.filter(pk__in=self._ids).values_list("pk", "method", "source"))
        tests = Sheet.objects.filter(pk__in={source for *_rest, source in cells if source}, kind_slug="compaction")
        samples = {each.pk: each.sample for each in tests.select_related("sample").only("sample")}
        return {pk: (method, samples.get(int(source or 0))) for pk, method, source in cells}


def findings(sheet: Sheet) -> Iterator[Finding]:
    """Yield a deviation for each rule of its work item that a field sheet breaks, or cannot be shown to keep."""
    if (sample := sheet.sample) and (item := sample.work_item):
        yield from _findings(sheet, sample, item, _Around([sheet], [sample.layer] if sample.layer else []))


def _findings(sheet: Sheet, sample: Sample, item: WorkItem, around: _Around) -> Iterator[Finding]:
    layer = sample.layer
    if item.compaction_method or item.specification_id:
        method, tested = around.references.get(sheet.pk, ("", None))
        yield from grounds.method_findings(method, item.compaction_method)
        if item.specification_id:
            yield from _material_findings(sheet, sample, tested, item, around)
    if item.greatest_lift_cm:
        thickness_cm, rise_cm = (layer.thickness_cm, _rise_cm(layer, around.neighbours)) if layer else (None, None)
        yield from grounds.lift_findings(thickness_cm, rise_cm, item.greatest_lift_cm)
    if item.beneath:
        yield from _beneath_findings(layer, item.beneath, around.neighbours)


def _sources(sample: Sample, tested: Sample | None) -> list[str]:
    """Return the source of a field sheet's material, and that of its compaction test if it is another."""
    names = (sample.layer.material_source if sample.layer else "") or sample.source, tested.source if tested else ""
    return list({source_key(name): name for name in names if name}.values())


def source_findings(sheet: Sheet, sample: Sample) -> Iterator[Finding]:
    """Yield a note if the compaction test is of another source. It names none, as the test may be another client's."""
    _method, tested = _Around([sheet], []).references.get(sheet.pk, ("", None))
    if len(_sources(sample, tested)) > 1:
        message = _("The compaction test was made on material from another source than the layer's. Check both.")
        yield Finding("source_differs", Severity.NOTE, "", message)


def _material_findings(
    sheet: Sheet, sample: Sample, tested: Sample | None, item: WorkItem, around: _Around
) -> Iterator[Finding]:
    """Yield a deviation for each summary that rejects the material. Nothing is told of another project's."""
    day = sheet.tested_on or timezone.localdate()
    rejections: dict[Sheet, list[Judgement]] = {}
    for source in _sources(sample, tested) or [""]:
        rejections |= around.suitability(item).rejections(source, tested, day)
    own = {each: failed for each, failed in rejections.items() if each.project == item.project}
    for summary, failed in own.items():
        message = _(
            "By the results of report %(report)s, the material fails the work item's specification on: %(limits)s. "
            "Check the layer's source and its compaction test.",
            report=report.number if (report := around.report_of(summary)) else "",
            limits=list(map(_limit_named, failed)),
        )
        yield Finding("rejected_material", Severity.DEVIATION, "", _before_band(message, item))
    if len(own) < len(rejections):
        message = _(
            "The source's material fails a limit of the work item's specification. "
            "Check the layer's source and its compaction test."
        )
        yield Finding("rejected_material", Severity.DEVIATION, "", _before_band(message, item))


def _before_band(message: Message, item: WorkItem) -> Message:
    """Say that a material is set against the bare limits here, where its own summary may be only conditional."""
    return _("Before the guard band: %(text)s", text=message) if item.project.guard_band else message


def _limit_named(check: Judgement) -> object:
    if check.size_mm:
        return _("Passing %(size)s mm", size=check.size_mm)
    return SCHEMA.results["checks.*.subject"].options[check.subject]


def _rise_cm(layer: Layer, neighbours: Neighbours) -> Decimal | None:
    """Return how far a layer's top is above the one below. A road climbs, so only one stretch's levels compare."""
    if layer.level_m is None:
        return None
    item, number = layer.work_item_id, layer.number - 1
    if not number and (beneath := layer.work_item.beneath_id):
        item, number = beneath, max((each.number for each in neighbours.in_stack(layer, beneath)), default=0)
    wanted = number, layer.from_m, layer.to_m
    below = (each for each in neighbours.in_stack(layer, item) if (each.number, each.from_m, each.to_m) == wanted)
    levels = [each.level_m for each in below if each.level_m is not None]
    return 100 * (layer.level_m - min(levels)) if levels else None


def _beneath_findings(layer: Layer | None, item: WorkItem, neighbours: Neighbours) -> Iterator[Finding]:
    below = neighbours.of(layer, item.pk) if layer else []
    if unaccepted := [each for each in below if each.state != LayerState.ACCEPTED]:
        message = _(
            "The work item beneath, %(item)s, is not accepted here: %(layers)s. Have those layers accepted first.",
            item=item.name,
            layers=unaccepted[:MOST_LAYERS_NAMED],
        )
        yield Finding("unaccepted_beneath", Severity.DEVIATION, "", message)
    elif not (layer and grounds.is_covered(extent_of(layer), list(map(extent_of, below)))):
        message = _(
            "No accepted layers of %(item)s are shown to lie under the whole of this one. "
            "Check its place and side, or have the ground beneath tested.",
            item=item.name,
        )
        yield Finding("beneath_not_checked", Severity.DEVIATION, "", message)
    elif missing := _missing_beneath(layer, item, below, neighbours):
        message = _(
            "The work item beneath, %(item)s, lacks these layers under all or part of this one: %(numbers)s. "
            "Have them tested, or say why there are none.",
            item=item.name,
            numbers=missing[:MOST_NUMBERS_NAMED],
        )
        yield Finding("beneath_not_checked", Severity.DEVIATION, "", message)


def _missing_beneath(layer: Layer, item: WorkItem, below: list[Layer], neighbours: Neighbours) -> list[int]:
    """Return the numbers that the stacks `below` lack. Each starts at 1, or carries on from the work item under it."""
    stacks, missing = defaultdict[str, list[Extent]](list), set[int]()
    for each in below:
        stacks[each.place_key].append(extent_of(each))
    for key, stack in stacks.items():
        first = min(each.number for each in stack)
        under = neighbours.of(layer, item.beneath_id) if first > 1 and item.beneath_id else []
        top = max((each.number for each in under if each.place_key == key), default=0)
        missing.update(grounds.missing_numbers(extent_of(layer), stack, min(first, top + 1)))
    return sorted(missing)


def frequency_of(item: WorkItem) -> rules.Frequency | None:
    return rules.Frequency(item.points_wanted, item.per_area_m2, item.per_length_m) if item.points_wanted else None


def _has_rules(item: WorkItem) -> bool:
    return any(
        (item.compaction_method, item.specification_id, item.greatest_lift_cm, item.beneath_id, item.points_wanted)
    )


def late_findings(
    layers: Collection[Layer], spots: Mapping[Any, Sequence[Spot]] | None = None
) -> defaultdict[Layer, list[Finding]]:
    """Return each accepted layer's deviations that arose after approval, and that none of its sheets explains.

    The queries grow with the work items and the materials, but not with the layers. `spots` are the layers' approved
    points, by layer, if the caller has read them.
    """
    accepted = {each.pk: each for each in layers if each.state == LayerState.ACCEPTED and not each.struck_because}
    items = WorkItem.objects.select_related("beneath", "specification").in_bulk({each.work_item_id for each in layers})
    for layer in accepted.values():
        layer.work_item = items[layer.work_item_id]
    ruled = {pk: each for pk, each in accepted.items() if _has_rules(each.work_item)}
    # The query names no status, or SQLite would set out from that index and read every approved sheet.
    sheets = Sheet.objects.without_repeats().filter(sample__layer__in=ruled, kind_slug="field-density").order_by("pk")
    rows: Any = (
        sheets.select_related("sample").only("status", "tested_on", "sample").annotate(told=F("outcome__findings"))
    )
    approved = [each for each in rows if each.status in COMPLETED]
    around, found, told = _Around(approved, ruled.values()), defaultdict[Layer, list[Finding]](list), set()
    for sheet in approved:
        layer = sheet.sample.layer = ruled[sheet.sample.layer_id]
        found[layer] += _findings(sheet, sheet.sample, layer.work_item, around)
        told |= {(layer, each["code"]) for each in sheet.told or ()}
    if wanted := {each: rule for each in found if (rule := frequency_of(each.work_item))}:
        spots = spots_by_layer(sheets) if spots is None else spots
        for layer, rule in wanted.items():
            found[layer] += rules.count_findings(spots[layer], (), extent_of(layer), rule)
    for layer, own in found.items():
        found[layer] = list({each.code: each for each in own if (layer, each.code) not in told}.values())
    return found


def is_breach(finding: Finding) -> bool:
    """Whether a deviation shows a rule to be broken, and not merely that evidence is missing."""
    return not finding.code.endswith(NOT_MADE_ENDING)
