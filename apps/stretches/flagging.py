"""Keeping summaries true to the road: none is approved on old figures, and an approved one is flagged by a change.

Both lock the stretch's row, so a change under a summary is either in its figures or flags it.
"""

from collections.abc import Collection, Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.core.errors import StaleError
from apps.layers import field_sheets, grounds
from apps.layers.state import NO_LONGER_ACCEPTED, PASS_RULES
from apps.reports.models import Report
from apps.samples.models import Layer, LayerState, Sample
from apps.sheets.models import COMPLETED, Sheet, Status, Use
from apps.sheets.services.results import is_stale
from apps.stretches.gathering import sheets_by_layer
from apps.stretches.models import SLUG, Stretch

_LAYER = ("place_key", "from_m", "to_m", "side", "number", "thickness_cm", "width_m")
_RULES = (*PASS_RULES, "points_wanted", "per_area_m2", "per_length_m")


def refuse_stale(sheet: Sheet, **signal: Any) -> None:
    if sheet.kind_slug == SLUG and not sheet.is_pending and is_stale(sheet):
        raise StaleError(_("The layers have changed since you opened this summary. Look it over again."))


def _stamps(layers: QuerySet[Layer], listed: Collection[str]) -> dict[str, str]:
    """Return a text for each layer, by its id, that changes with its place, its rules and its approved sheets.

    A layer that was opened since the summary, and so is not `listed`, has none until it has an approved sheet.
    """
    rows = list(layers.order_by().values_list("pk", *_LAYER, *(f"work_item__{name}" for name in _RULES)))
    sheets, stamps = sheets_by_layer([row[0] for row in rows]), {}
    for pk, *facts in rows:
        if (approved := [each.pk for each in sheets[pk] if each.status in COMPLETED]) or str(pk) in listed:
            stamps[str(pk)] = " ".join(map(str, [*facts, *approved]))
    return stamps


def cited_sheets(results: dict[str, Any]) -> list[int]:
    return [each["sheet"] for layer in results.get("layers", ()) for each in layer["sheets"]]


def note_basis(sheet: Sheet, **signal: Any) -> None:
    """Record what a summary that is being approved rests on."""
    if sheet.kind_slug != SLUG:
        return
    stretch = Stretch.objects.select_for_update(no_key=True).get(sample=sheet.sample_id)
    refuse_stale(sheet)
    layers = sheet.outcome["results"]["layers"]
    Use.objects.bulk_create(Use(sheet=sheet, source_id=pk) for pk in cited_sheets(sheet.outcome["results"]))
    basis = _stamps(stretch.layers(), {str(layer["id"]) for layer in layers})
    Stretch.objects.filter(pk=stretch.pk).update(basis=basis)


def follow_sheet(sheet: Sheet, **signal: Any) -> None:
    if layer := sheet.kind_slug == field_sheets.KIND and sheet.sample and sheet.sample.layer:
        _follow(layer.work_item_id, layer)


def follow_details(sender: type, samples: QuerySet[Sample], **signal: Any) -> None:
    changes = signal.get("changes", {})
    if sender is Sample and "work_item" in changes and samples.filter(is_nominal=True).exists():
        raise ValidationError({"work_item": _("A stretch summary stays with its work item.")})
    if sender is Layer:
        for layer in Layer.objects.filter(samples__in=samples).distinct():
            _follow(layer.work_item_id, layer)
    elif changes.keys() & {*_RULES, "layer"}:  # a work item's rules, or a sheet that is attached or detached
        for item in set(samples.values_list("work_item", flat=True)):
            _follow(item)


def _may_concern(stretch: Stretch, layer: Layer) -> bool:
    """Rule out, without a query, the summaries of other kilometres."""
    ends: Any = stretch.from_m, layer.to_m, layer.from_m, stretch.to_m
    if layer.place or None in ends or str(layer.pk) in stretch.basis:
        return True
    return bool(ends[0] <= ends[1] and ends[2] <= ends[3])


def _follow(item: int, layer: Layer | None = None) -> None:
    """Flag the work item's approved summaries for which `layer`, or else any layer, stands otherwise than it did."""
    for stretch in Stretch.objects.filter(work_item=item).select_for_update(no_key=True).order_by("pk"):
        if not stretch.basis or (layer and not _may_concern(stretch, layer)):
            continue
        now = _stamps(stretch.layers().filter(pk=layer.pk) if layer else stretch.layers(), stretch.basis)
        asked = [str(layer.pk)] if layer else now.keys() | stretch.basis.keys()
        if changed := {pk for pk in asked if now.get(pk) != stretch.basis.get(pk)}:
            basis = {pk: stamp for pk, stamp in stretch.basis.items() if pk not in changed} | now
            Stretch.objects.filter(pk=stretch.pk).update(basis=basis)
            _flag(stretch, map(int, changed))


def _flag(stretch: Stretch, layers: Iterable[int]) -> None:
    """Put in doubt the summary's use of each layer's last sheet, which it may never have cited."""
    sources = [own[-1].pk for own in sheets_by_layer(list(layers)).values()]
    for sheet in Sheet.objects.filter(sample=stretch.sample_id, status=Status.APPROVED).only("pk"):
        uses = (Use(sheet=sheet, source_id=pk, is_overtaken=True) for pk in sources)
        Use.objects.bulk_create(uses, ignore_conflicts=True)
        sheet.uses.filter(source__in=sources).update(is_in_doubt=True)


def warning_for(report: Report, **signal: Any) -> str:
    """Return a warning if a layer that the summary passes is no longer accepted, or has a breach that it omits.

    It holds whatever a supervisor has said.
    """
    if report.kind_slug != SLUG:
        return ""
    (rows,) = report.sheets.values_list("outcome__results__layers", flat=True)
    passed = [each for each in rows if each["state"] == LayerState.ACCEPTED]
    layers = list(Layer.objects.filter(pk__in=[each["id"] for each in passed]))
    if any(each.state != LayerState.ACCEPTED for each in layers):
        return str(NO_LONGER_ACCEPTED)
    told = {(row["id"], each["code"]) for row in passed for each in row.get("deviations", ())}
    late = grounds.late_findings(layers).items()
    if any(grounds.is_breach(each) and (layer.pk, each.code) not in told for layer, own in late for each in own):
        return _(
            "Since this summary was approved, a deviation has been found in a layer's material, method, lift, "
            "number of points or the ground beneath. Ask the laboratory whether it still stands."
        )
    return ""
