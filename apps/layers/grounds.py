"""The grounds on which a field sheet may accept a layer, as the records around it now stand."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils import timezone

from apps.core.findings import Finding, Severity
from apps.core.messages import phrase as _
from apps.layers.calculation import grounds
from apps.layers.spots import extent_of
from apps.methods.compaction.models import FieldDensityTest
from apps.methods.material import suitability
from apps.methods.material.calculation.judging import Judgement
from apps.methods.material.schema import SCHEMA
from apps.reports.models import own_report
from apps.samples.models import Layer, LayerState, Sample, WorkItem
from apps.samples.specifications import Specification
from apps.sheets.models import COMPLETED, Sheet

MOST_LAYERS_NAMED = 3


def findings(sheet: Sheet) -> Iterator[Finding]:
    """Yield a deviation for each rule of its work item that a field sheet breaks, or cannot be shown to keep."""
    if not ((sample := sheet.sample) and (item := sample.work_item)):
        return
    if item.compaction_method or item.specification:
        cells = FieldDensityTest.objects.filter(pk=sheet.pk).values_list("method", "source")
        method, source = cells.first() or ("", None)
        yield from grounds.method_findings(method, item.compaction_method)
        if item.specification:
            test = Sheet.objects.filter(pk=source or 0, kind_slug="compaction").select_related("sample").first()
            yield from _material_findings(sheet, sample, item.specification, test.sample if test else None)
    if item.greatest_lift_cm:
        thickness_cm, rise_cm = (sample.layer.thickness_cm, _rise_cm(sample.layer)) if sample.layer else (None, None)
        yield from grounds.lift_findings(thickness_cm, rise_cm, item.greatest_lift_cm)
    if item.beneath:
        yield from _beneath_findings(sample.layer, item.beneath)


def _material_findings(
    sheet: Sheet, sample: Sample, specification: Specification, tested: Sample | None
) -> Iterator[Finding]:
    """Yield a deviation for each summary that rejects the material. It is cited by its report's number alone."""
    source = (
        (sample.layer.material_source if sample.layer else "") or sample.source or (tested.source if tested else "")
    )
    required_k_pct = sample.work_item.required_k_pct if sample.work_item else None
    day = sheet.tested_on or timezone.localdate()
    for summary, failed in suitability.rejections(specification, required_k_pct, source, tested, day).items():
        message = _(
            "By the results of report %(report)s, the material fails the work item's specification on: %(limits)s. "
            "Check the layer's source and its compaction test.",
            report=report.number if (report := own_report(summary)) else "",
            limits=list(map(_limit_named, failed)),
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


def late_findings(layer: Layer) -> list[Finding]:
    """Return an accepted layer's deviations that arose after approval, and that none of its sheets explains."""
    if layer.state != LayerState.ACCEPTED or layer.struck_because:
        return []
    sheets = Sheet.objects.filter(sample__layer=layer, kind_slug="field-density", status__in=COMPLETED)
    approved = list(sheets.select_related("sample__layer__work_item", "sample__work_item").defer("snapshot"))
    told = {each["code"] for sheet in approved for each in sheet.outcome["findings"]}
    return list({each.code: each for sheet in approved for each in findings(sheet) if each.code not in told}.values())
