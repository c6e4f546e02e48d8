from django.utils.translation import gettext_lazy as _

from apps.core.charts import ACCENT, LIMIT, WARNING, Chart, Marker, Sketch, Stroke
from apps.core.charts.parallels import parallels_chart
from apps.core.guard_band import CONDITIONAL_FAIL, CONDITIONAL_PASS
from apps.samples.models.layer import CONDITIONAL_VERDICTS


def _curve(sketch: Sketch) -> None:
    sketch.trace("curve", Stroke(width=1.6))
    sketch.trace("points", Marker(), label=_("Test points"))
    sketch.mark_doubts()
    sketch.trace("peak", Marker("diamond", WARNING, 7, is_hollow=True), label=_("Peak"))
    # The limits are fixed on the points first, since the saturation line climbs far above them.
    (left, right), (bottom, top) = sketch.x.limits(), sketch.y.limits()
    bottom, top = bottom - 0.01, top + max(0.2 * (top - bottom), 0.02)
    if line := sketch.traces["zero_air_voids"]:
        right += 0.5
        top = max(top, min((density + 0.03 for moisture, density in line if moisture <= right), default=top))
    sketch.x.low, sketch.x.high, sketch.y.low, sketch.y.high = left, right, bottom, top
    sketch.trace("zero_air_voids", LIMIT, label=_("Zero air voids"))
    for moisture, density in sketch.traces["peak"]:
        sketch.add([(left, density), (moisture, density), (moisture, bottom)], Stroke(WARNING, 0.9, "dotted"))
        text = f"{sketch.printed('optimum_moisture_pct')} %; {sketch.printed('max_dry_density_g_cm3')} g/cm³"
        sketch.notes.append(((moisture, density), text))
    sketch.name_axes(_("Moisture"), "%", _("Dry density"), "g/cm³")
    sketch.point_out("points", "moisture_pct", "dry_density_g_cm3")


def _along_road(sketch: Sketch) -> None:
    has_chainages = sketch.outcome["results"]["has_chainages"]
    sketch.trace("passed", Marker(colour=ACCENT, size=5), label=_("Pass"))
    sketch.trace("failed", Marker("bold-cross", WARNING, 7), label=_("Fail"))
    if "short" in sketch.traces:
        sketch.trace("short", Marker(colour=WARNING, size=5, is_hollow=True), label=_("Short, judged by layer"))
    for name, colour in ((CONDITIONAL_PASS, ACCENT), (CONDITIONAL_FAIL, WARNING)):
        if name in sketch.traces:
            sketch.trace(name, Marker("triangle", colour, 7, is_hollow=True), label=CONDITIONAL_VERDICTS[name])
    sketch.trace("points", Marker(size=1))
    sketch.mark_doubts()
    for _x, required in sketch.traces["required"]:
        sketch.rule(required, label=sketch.words(_("Required K")))
    sketch.x.margin, sketch.y.margin, sketch.x.least_step = 0.06, 0.15, 1
    if has_chainages:
        sketch.x.mark_chainages()
    sketch.name_axes(_("Chainage") if has_chainages else _("Point"), "", "K", "%")
    sketch.point_out("points", "dry_density_g_cm3", "k_pct", "verdict", with_x=has_chainages)


GRAVITY = parallels_chart("bulk_gravity", _("Bulk gravity"))
ALONG_ROAD = Chart("k", _("K along the road"), needs="points", sketch=_along_road, printed_in=(7.2, 1.7))
CURVE = Chart("curve", _("Moisture against dry density"), needs="points", sketch=_curve, printed_in=(3.8, 2.3))
