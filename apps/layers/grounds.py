"""The grounds on which a field sheet may accept a layer, as the records around it now stand."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from django.utils import timezone

from apps.core.findings import Finding, Severity
from apps.core.messages import phrase as _
from apps.layers.calculation import grounds
from apps.layers.calculation.rules import Extent
from apps.layers.spots import extent_of
from apps.methods.compaction.models import FieldDensityTest
from apps.methods.material import suitability
from apps.methods.material.calculation.judging import Judgement
from apps.methods.material.schema import SCHEMA
from apps.reports.models import own_report
from apps.samples.models import Layer, LayerState, Sample, WorkItem
from apps.samples.sources import source_key
from apps.samples.specifications import Specification
from apps.sheets.models import COMPLETED, Sheet

MOST_LAYERS_NAMED = 3
MOST_NUMBERS_NAMED = 10


def findings(sheet: Sheet) -> Iterator[Finding]:
    """Yield a deviation for each rule of its work item that a field sheet breaks, or cannot be shown to keep."""
    if not ((sample := sheet.sample) and (item := sample.work_item)):
        return
    method, source = FieldDensityTest.objects.filter(pk=sheet.pk).values_list("method", "source").first() or ("", None)
    yield from grounds.method_findings(method, item.compaction_method)
    if item.specification:
        yield from _material_findings(sheet, sample, item.specification, _sample_of(source))
    if item.greatest_lift_cm:
        thickness_cm, rise_cm = (sample.layer.thickness_cm, _rise_cm(sample.layer)) if sample.layer else (None, None)
        yield from grounds.lift_findings(thickness_cm, rise_cm, item.greatest_lift_cm)
    if item.beneath:
        yield from _beneath_findings(sample.layer, item.beneath)


def _sample_of(compaction_test: int | None) -> Sample | None:
    return Sample.objects.filter(sheets=compaction_test or 0, sheets__kind_slug="compaction").first()


def _sources(sample: Sample, tested: Sample | None) -> list[str]:
    """Return the source of a field sheet's material, and that of its compaction test if it is another."""
    names = (sample.layer.material_source if sample.layer else "") or sample.source, tested.source if tested else ""
    return list({source_key(name): name for name in names if name}.values())


def source_findings(sheet: Sheet, sample: Sample) -> Iterator[Finding]:
    """Yield a note if the compaction test is of another source. It names none, as the test may be another client's."""
    test = FieldDensityTest.objects.filter(pk=sheet.pk).values_list("source", flat=True).first()
    if test and len(_sources(sample, _sample_of(test))) > 1:
        message = _("The compaction test was made on material from another source than the layer's. Check both.")
        yield Finding("source_differs", Severity.NOTE, "", message)


def _material_findings(
    sheet: Sheet, sample: Sample, specification: Specification, tested: Sample | None
) -> Iterator[Finding]:
    """Yield a deviation for each summary that rejects the material. Nothing is told of another project's."""
    required_k_pct = sample.work_item.required_k_pct if sample.work_item else None
    day = sheet.tested_on or timezone.localdate()
    rejections: dict[Sheet, list[Judgement]] = {}
    for source in _sources(sample, tested) or [""]:
        rejections |= suitability.rejections(specification, required_k_pct, source, tested, day)
    own = {each: failed for each, failed in rejections.items() if each.project == sample.project}
    for summary, failed in own.items():
        message = _(
            "By the results of report %(report)s, the material fails the work item's specification on: %(limits)s. "
            "Check the layer's source and its compaction test.",
            report=report.number if (report := own_report(summary)) else "",
            limits=list(map(_limit_named, failed)),
        )
        yield Finding("rejected_material", Severity.DEVIATION, "", message)
    if len(own) < len(rejections):
        message = _(
            "The source's material fails a limit of the work item's specification. "
            "Check the layer's source and its compaction test."
        )
        yield Finding("rejected_material", Severity.DEVIATION, "", message)


def _limit_named(check: Judgement) -> object:
    if check.size_mm:
        return _("Passing %(size)s mm", size=check.size_mm)
    return SCHEMA.results["checks.*.subject"].options[check.subject]


def _rise_cm(layer: Layer) -> Decimal | None:
    """Return how far a layer's top is above the one below. A road climbs, so only one stretch's levels compare."""
    if layer.level_m is None:
        return None
    below = layer.sharing_ground(layer.work_item).filter(number=layer.number - 1)
    if layer.number == 1 and layer.work_item.beneath:
        stack = layer.sharing_ground(layer.work_item.beneath)
        below = stack.filter(number__in=stack.order_by("-number").values("number")[:1])
    levels = [each.level_m for each in below.filter(from_m=layer.from_m, to_m=layer.to_m) if each.level_m is not None]
    return 100 * (layer.level_m - min(levels)) if levels else None


def _layers_beneath(layer: Layer, item: WorkItem) -> list[Layer]:
    """Return the layers of `item` under `layer`, top first. A culvert shares ground with the main line."""
    found = layer.sharing_ground(item)
    if layer.is_on_main_line:
        found |= Layer.objects.laid().filter(work_item=item).within("", layer.from_m, layer.to_m).on_side(layer.side)
    return list(found.order_by("-number", "pk"))


def _beneath_findings(layer: Layer | None, item: WorkItem) -> Iterator[Finding]:
    below = _layers_beneath(layer, item) if layer else []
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
    elif missing := _missing_beneath(layer, item, below):
        message = _(
            "The work item beneath, %(item)s, lacks these layers under all or part of this one: %(numbers)s. "
            "Have them tested, or say why there are none.",
            item=item.name,
            numbers=missing[:MOST_NUMBERS_NAMED],
        )
        yield Finding("beneath_not_checked", Severity.DEVIATION, "", message)


def _missing_beneath(layer: Layer, item: WorkItem, below: list[Layer]) -> list[int]:
    """Return the numbers that the stacks `below` lack. Each starts at 1, or carries on from the work item under it."""
    stacks, missing = defaultdict[str, list[Extent]](list), set[int]()
    for each in below:
        stacks[each.place_key].append(extent_of(each))
    for key, stack in stacks.items():
        first = min(each.number for each in stack)
        under = _layers_beneath(layer, item.beneath) if first > 1 and item.beneath else []
        top = max((each.number for each in under if each.place_key == key), default=0)
        missing.update(grounds.missing_numbers(extent_of(layer), stack, min(first, top + 1)))
    return sorted(missing)


def late_findings(layer: Layer) -> list[Finding]:
    """Return an accepted layer's deviations that arose after approval, and that none of its sheets explains."""
    if layer.state != LayerState.ACCEPTED or layer.struck_because:
        return []
    sheets = Sheet.objects.filter(sample__layer=layer, kind_slug="field-density", status__in=COMPLETED)
    approved = list(sheets.select_related("sample__layer__work_item", "sample__work_item").defer("snapshot"))
    told = {each["code"] for sheet in approved for each in sheet.outcome["findings"]}
    return list({each.code: each for sheet in approved for each in findings(sheet) if each.code not in told}.values())
