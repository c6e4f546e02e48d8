"""The table `layers`: a row for each layer as it now stands, with the figures of its approved sheets."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from operator import attrgetter
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import MAIN_OFFICE
from apps.core.bulk import id_batches
from apps.core.findings import Finding
from apps.core.i18n import display
from apps.core.numbers import mean, rounded
from apps.exchange.exports.result_tables.selection import Selection
from apps.exchange.exports.result_tables.tests_made import TestMade, chainage_columns, heading, line_of, read_tests
from apps.layers import grounds, spots
from apps.layers.calculation import rules
from apps.layers.calculation.retests import RETEST_WITHIN_M, Spot
from apps.layers.field_sheets import KIND
from apps.methods.compaction.calculation.degree import K_PLACES
from apps.samples.models import Layer
from apps.samples.models.layer import LayerQuerySet
from apps.sheets.models import COMPLETED, Sheet

_LAYERS_AT_ONCE = 200
_SIZES = ("thickness_cm", "level_m", "width_m")


def rows(selection: Selection) -> Iterator[list[Any]]:
    yield _headings(selection)
    along_road = _chosen(selection).order_by("work_item_id", "place_key", "from_m", "number", "pk")
    for ids in id_batches(along_road, _LAYERS_AT_ONCE):
        sheets = Sheet.objects.without_repeats().filter(sample__layer__in=ids, kind_slug=KIND)
        tests, points = defaultdict(list), spots.spots_by_layer(sheets, with_unrounded_k=True)
        for test in read_tests([pk for pk, status in sheets.values_list("pk", "status") if status in COMPLETED]):
            tests[test.layer_id].append(test)
        found = Layer.objects.select_related("work_item__project", "station").in_bulk(ids)
        late = grounds.late_findings(found.values(), points)
        for layer in map(found.__getitem__, ids):
            if row := _row(layer, tests[layer.pk], points[layer], late[layer], selection):
                yield row


def _chosen(selection: Selection) -> LayerQuerySet:
    layers = Layer.objects.all() if selection.has_every_status else Layer.objects.laid()
    wanted = {"work_item__project": selection.project, "work_item": selection.work_item}
    layers = layers.filter(**{name: value for name, value in wanted.items() if value})
    layers, place = selection.station.narrow(layers), selection.place
    return layers.within(place.name, place.from_m, place.to_m) if place else layers


def _headings(selection: Selection) -> list[Any]:
    return [
        *map(heading, (_("Project"), _("Work item"), _("place"), _("Road or ramp"), _("Layer"), _("side"))),
        *(heading(end, unit) for end in (_("From chainage"), _("To chainage")) for unit in ("", "m")),
        *map(heading, (_("thickness (cm)"), _("level of its top (m)"), _("width (m)"), _("Source of material"))),
        *map(heading, (_("First tested"), _("Date tested"), _("Points judged"))),
        *(heading(label, "%") for label in (_("Required K"), _("Least K"), _("Mean K"))),
        *map(heading, (_("Points that failed"), _("Short, but allowed"), _("Points that still fail"), _("Verdict"))),
        *map(heading, (_("Report no."), _("Revision"), _("Earlier reports"), _("Remarks"))),
        *selection.last_columns(heading(_("Station")), heading(_("Status"))),
    ]


def _row(
    layer: Layer, tests: Sequence[TestMade], points: Sequence[Spot], late: Sequence[Finding], selection: Selection
) -> list[Any] | None:
    """Return the layer's row, or None if it is of another source or was last tested on another day."""
    approved = sorted((each for each in tests if each.approved_at), key=attrgetter("approved_at"))
    earlier, last = approved[:-1], approved[-1] if approved else None
    source = last.sample["source"] if last else layer.material_source
    days = [spot.tested_on for spot in points] + [test.tested_on for test in tests if test.tested_on]
    if not (selection.has_source(source) and selection.has_day(max(days, default=None))):
        return None
    extent = spots.extent_of(layer)
    counted, failures = rules.standing(points, extent), rules.failures(points, extent)
    failed = sum(any(not (spot.passed or spot.conditional) for spot in (each.spot, *each.retests)) for each in failures)
    conditional = sum(bool(each.latest.conditional) for each in failures)
    short = failed, sum(each.is_allowed for each in failures), sum(each.is_open for each in failures) - conditional
    degrees = [spot.unrounded_k_pct or spot.k_pct for spot in counted]
    required = max(filter(None, (spot.required_k_pct for spot in counted)), default=layer.work_item.required_k_pct)
    told = last.layer if last and last.layer.get("id") == layer.pk else {}
    sizes = (told[name] or None if told else getattr(layer, name) for name in _SIZES)
    remarks = dict.fromkeys(remark for test in tests for remark in test.remarks())
    if told and told["state"] != layer.state:
        remarks[_("Its last report gives another verdict")] = None
    if conditional:
        remarks[f"{_('Points with a conditional verdict')}: {conditional}"] = None
    if short[-1] and rules.is_crowded(points, extent):
        crowded = _("For the allowance, points less than %(metres)s m apart are one place.")
        remarks[crowded % {"metres": RETEST_WITHIN_M}] = None
    remarks |= dict.fromkeys(f"{_('Deviation found after approval')}: {display(each.message)}" for each in late)
    return [
        *(layer.work_item.project.name, layer.work_item.name, layer.stretch, line_of(layer.where)),
        *(layer.number, layer.get_side_display(), *chainage_columns(layer.from_m), *chainage_columns(layer.to_m)),
        *(None if size is None else Decimal(f"{Decimal(size).normalize():f}") for size in sizes),
        *(source, min(days, default=None), max(days, default=None), len(degrees), required),
        *((min(spot.k_pct for spot in counted), rounded(mean(degrees), K_PLACES)) if degrees else (None, None)),
        *(short if degrees else (None, None, None)),
        layer.get_state_display(),
        *((last.report.number, last.report.revision) if last else (None, None)),
        *("; ".join(str(each.report) for each in earlier), "; ".join(filter(None, [*remarks, layer.struck_because]))),
        *selection.last_columns(
            str(layer.station or MAIN_OFFICE), _("Struck out") if layer.struck_because else _("In force")
        ),
    ]
