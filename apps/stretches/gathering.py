"""Reading a stretch's evidence, in a fixed number of queries that touch none of the road's other sheets."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from typing import Any

from django.db.models import Max

from apps.core.findings import Severity
from apps.core.i18n import in_every_language
from apps.core.places import place_key
from apps.layers import field_sheets, grounds
from apps.layers.spots import extent_of, spots_by_layer
from apps.methods.compaction.days import judged
from apps.reports.models import Report
from apps.samples.models import Layer
from apps.samples.models.placed import AT_CHAINAGE
from apps.sheets.models import COMPLETED, OPEN, Sheet, Status
from apps.stretches.calculation.evidence import Cited, Evidence, Laid, Voided
from apps.stretches.models import Stretch


def sheets_by_layer(layers: Collection[int]) -> dict[int, list[Any]]:
    """Return the id and status of each layer's field sheets, oldest first.

    The query names no status, or SQLite would set out from that index and read every approved sheet.
    """
    sheets: Any = (
        Sheet.objects.without_repeats().filter(sample__layer__in=layers, kind_slug=field_sheets.KIND).order_by("pk")
    )
    found = defaultdict(list)
    for row in sheets.values_list(
        "pk", "sample__layer", "status", "amends", "fielddensityresult__lowest_k_pct", named=True
    ):
        found[row.sample__layer].append(row)
    return found


def _deviations(findings: list[Any], reasons: Mapping[str, str]) -> list[dict[str, str]]:
    first = {each["code"]: each["message"] for each in reversed(findings) if each["severity"] == Severity.DEVIATION}
    return [first[code] | {"reason": reasons.get(f"reasons.{code}", "")} for code in sorted(first)]


def _reports(ids: Collection[int]) -> dict[int, str]:
    listings = Report.sheets.through.objects.filter(sheet__in=ids).order_by("report")
    return {
        sheet: str(Report(number=number, revision=revision))
        for sheet, number, revision in listings.values_list("sheet", "report__number", "report__revision")
    }


def _voided(layers: Collection[Layer], sheets: Mapping[int, list[Any]]) -> Iterator[Voided]:
    """Yield the layers' sheets that were voided after an approval with a point that did not pass."""
    layer_of = {each.pk: layer for layer in layers for each in sheets[layer.pk] if each.status == Status.VOID}
    reports = _reports(layer_of)
    rows: Any = Sheet.objects.filter(pk__in=reports).order_by("pk")
    for pk, reported, reason in rows.values_list("pk", "outcome__reported", "status_reason"):
        short = [at for at in judged(reported) if reported[f"points.{at}.verdict"] != "pass"]
        if degrees := [Decimal(reported[f"points.{at}.k_pct"]) for at in short]:
            yield Voided(layer_of[pk].place, extent_of(layer_of[pk]), min(degrees), reports[pk], reason)


def _cited(ids: Collection[int]) -> tuple[dict[int, Cited], Counter[tuple[str, str]]]:
    """Return the sheets by id, and how many were judged by each guard band: its multiple and its agreement."""
    sheets: Any = Sheet.objects.filter(pk__in=ids)
    reports = _reports(ids)
    flagged = set((sheets.on_withdrawn_basis() | sheets.to_review()).values_list("pk", flat=True))
    rows = sheets.values_list("pk", "sample__number", "outcome__findings", "reasons", "outcome__guard_band")
    bands = Counter((band["multiple"], band["agreement"]) if band else ("", "") for *_rest, band in rows)
    return {
        pk: Cited(pk, sample, reports.get(pk, ""), pk in flagged, _deviations(findings, reasons))
        for pk, sample, findings, reasons, _band in rows
    }, bands


def _not_covered(stretch: Stretch, layers: Collection[Layer]) -> list[str]:
    """Return the work item's places that have no layer in the summary. A culvert elsewhere needs no mention."""
    covered = {*(each.place_key for each in layers), *(place_key(each.name) for each in stretch.asked)}
    laid = stretch.work_item.layers.laid()
    places = laid.filter(place_key__gt="")
    if stretch.from_m is not None and not stretch.place:
        places = places.exclude(AT_CHAINAGE)
    main_line = [""] if "" not in covered and laid.at("").exists() else []
    return [*main_line, *(name for name in places.place_names() if place_key(name) not in covered)]


def _tops_beneath(stretch: Stretch) -> dict[str, int]:
    if not (beneath := stretch.work_item.beneath_id):
        return {}
    return dict(stretch.layers(beneath).order_by().values_list("place_key").annotate(Max("number")))


def gather(sheet: Sheet) -> Evidence:
    stretch = Stretch.objects.select_related("work_item__project").defer("basis").get(sample=sheet.sample_id)
    item, layers = stretch.work_item, sorted(stretch.layers().order_by(), key=lambda each: each.pk)
    with_struck = [*layers, *stretch.layers(are_struck=True).order_by()]
    sheets = sheets_by_layer([each.pk for each in with_struck])
    ids = [each.pk for own in sheets.values() for each in own if each.status in COMPLETED]
    (cited, bands), spots = _cited(ids), spots_by_layer(Sheet.objects.filter(pk__in=ids), with_unrounded_k=True)
    late = grounds.late_findings(layers, spots)
    has_bands = item.project.guard_band or any(multiple for multiple, _agreement in bands)
    rules = [{"multiple": rule[0], "agreement": rule[1], "reports": count} for rule, count in sorted(bands.items())]

    def laid(layer: Layer) -> Laid:
        own = sheets[layer.pk]
        has_open_results = any(
            each.status in OPEN and (each.amends or each.fielddensityresult__lowest_k_pct is not None) for each in own
        )
        approved = [cited[each.pk] for each in own if each.pk in cited]
        return Laid(
            layer.pk,
            layer.place,
            extent_of(layer),
            spots[layer],
            approved,
            has_open_results,
            layer.thickness_cm,
            late[layer],
        )

    return Evidence(
        stretch.asked,
        stretch.side,
        list(map(laid, layers)),
        _not_covered(stretch, layers) if stretch.asked else [],
        _tops_beneath(stretch),
        item.required_k_pct,
        item.short_share_pct,
        item.short_by_pct,
        grounds.frequency_of(item),
        list(_voided(with_struck, sheets)),
        rules if has_bands else [],
        worded=in_every_language,
    )
