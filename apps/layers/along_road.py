"""K along the road: a project's approved and imported field points by work item, and their chart."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from django.utils.translation import gettext as _

from apps.core.charts import ACCENT, GOOD, MUTED, WARNING, Canvas, Marker, Stroke, svg_of
from apps.core.guard_band import CONDITIONAL_FAIL, CONDITIONAL_PASS
from apps.core.places import place_key
from apps.layers import spots
from apps.layers.calculation import rules
from apps.layers.calculation.retests import Failure, Spot, failures_among
from apps.layers.field_sheets import KIND
from apps.samples.models import Layer, Project
from apps.samples.models.layer import CONDITIONAL_VERDICTS
from apps.sheets.models import Sheet


@dataclass(frozen=True)
class Stretch:
    work_item: str
    place: str = ""  # a ramp or a named place
    spots: list[Spot] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)

    @property
    def outstanding(self) -> int:
        return sum(each.is_open and not each.latest.conditional for each in self.failures)


def stretches_of(project: Project) -> list[Stretch]:
    """Return a stretch for each work item's main line, and for each of its ramps and named places.

    Retests are sought within each layer, and among the points of none.
    """
    groups: dict[tuple[str, Layer | None], list[Spot]] = {}
    sheets = Sheet.objects.of_project(project).filter(kind_slug=KIND)
    doubted = set(sheets.on_withdrawn_basis().values_list("pk", flat=True))
    for each in spots.completed(sheets):
        sound = (spot for spot in each.spots if each.layer or not (spot.passed and spot.sheet in doubted))
        groups.setdefault((each.work_item, each.layer), []).extend(sound)
    found: dict[tuple[str, str], Stretch] = {}
    for (name, layer), own in groups.items():
        place = layer.place if layer and not layer.is_on_main_line else ""
        stretch = found.setdefault((name, place_key(place)), Stretch(name, place))
        counted, failures = _on_layer(own, layer) if layer else (own, failures_among(own))
        stretch.spots.extend(counted)
        stretch.failures.extend(failures)
    for stretch in found.values():
        stretch.failures.sort(key=lambda each: (not each.is_open, each.spot.chainage_m or 0))
    return [each for each in found.values() if each.spots]


def _on_layer(own: list[Spot], layer: Layer) -> tuple[list[Spot], list[Failure]]:
    """Return the points that count for a layer and its failures, labelled with sample and layer number."""
    samples, extent = {spot.sheet: spot.sample for spot in own}, spots.extent_of(layer)

    def named(spot: Spot) -> Spot:
        chainage_m = layer.from_m if spot.chainage_m is None and not extent.length_m else spot.chainage_m
        return replace(spot, sample=samples[spot.sheet], layer=str(layer.number), chainage_m=chainage_m)

    failures = [
        replace(each, spot=named(each.spot), retests=list(map(named, each.retests)))
        for each in rules.failures(own, extent)
    ]
    return list(map(named, rules.counted(own, extent))), failures


def _located(spots: Iterable[Spot]) -> list[tuple[float, float]]:
    return [(float(each.chainage_m), float(each.k_pct)) for each in spots if each.chainage_m is not None]


def chart(stretch: Stretch, size_in: tuple[float, float]) -> str:
    canvas = Canvas()
    canvas.add(_located(spot for spot in stretch.spots if spot.passed), Marker(colour=ACCENT, size=4), label=_("Pass"))
    for failure in stretch.failures:
        canvas.add(_located([failure.spot, *failure.retests]), Stroke(MUTED, 1, "dotted"))
    for is_made_good, label in ((False, _("Fail")), (True, _("Failed, then passed"))):
        failures = [each for each in stretch.failures if each.is_made_good == is_made_good and not each.is_allowed]
        failed = _located(
            spot for each in failures for spot in (each.spot, *each.retests) if not (spot.passed or spot.conditional)
        )
        canvas.add(failed, Marker("bold-cross", WARNING, 7, is_hollow=is_made_good), label=label)
    for name, colour in ((CONDITIONAL_PASS, ACCENT), (CONDITIONAL_FAIL, WARNING)):
        within = _located(spot for spot in stretch.spots if spot.conditional == name)
        canvas.add(within, Marker("triangle", colour, 7, is_hollow=True), label=str(CONDITIONAL_VERDICTS[name]))
    allowed = _located(spot for each in stretch.failures if each.is_allowed for spot in (each.spot, *each.retests))
    canvas.add(allowed, Marker(colour=WARNING, size=5, is_hollow=True), label=_("Short, but allowed"))
    retests = _located(spot for failure in stretch.failures for spot in failure.retests if spot.passed)
    canvas.add(retests, Marker("triangle", GOOD, 7), label=_("Retest"))
    for required in {spot.required_k_pct for spot in stretch.spots if spot.required_k_pct}:
        canvas.rule(float(required), label=_("Required K"))
    canvas.x.margin, canvas.y.margin, canvas.y.title = 0.04, 0.15, "K (%)"
    canvas.x.mark_chainages(round(size_in[0]))
    return svg_of(canvas, size_in)
