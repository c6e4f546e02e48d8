from itertools import cycle

from django.utils.translation import gettext_lazy as _

from apps.core.charts import ACCENT, INK, WARNING, Chart, Marker, Sketch, Stroke
from apps.core.i18n import localize_number

_MARKERS = [
    Marker("circle", ACCENT, 4),
    Marker("square", WARNING, 4),
    Marker("triangle", INK, 4),
    Marker("diamond", "#2f7d4f", 4),
    Marker("wedge", "#7a3f8f", 4),
]


def _moduli(sketch: Sketch) -> None:
    pressures = sorted((name.split()[1] for name in sketch.traces if name.startswith("measured ")), key=float)
    for pressure, marker in zip(pressures, cycle(_MARKERS), strict=False):
        sketch.trace(f"model {pressure}", Stroke(marker.colour, 1))
        sketch.trace(f"measured {pressure}", marker, label=f"S₃ {localize_number(pressure)} kPa")
    sketch.mark_doubts()
    sketch.name_axes(_("Maximum stress"), "kPa", _("Resilient modulus"), "MPa")
    sketch.point_out("sequences", "confining_kpa", "mean.max_stress_kpa", "modulus_mpa")


def _permanent(sketch: Sketch) -> None:
    sketch.trace("permanent", Stroke(width=1.2), Marker(colour=ACCENT, size=3.5))
    sketch.x.ticks, sketch.x.low, sketch.x.high = range(0, 16, 3), -0.3, 15.7
    sketch.name_axes(_("Sequence"), "", _("Permanent strain"), "%")
    if sketch.with_tips:
        indexes = {each["number"]: index for index, each in enumerate(sketch.outcome["results"]["sequences"])}
        for number, strain in sketch.traces["permanent"]:
            if number in indexes:
                sketch.tip((number, strain), f"sequences.{indexes[number]}", "permanent_strain_pct")


def _shear(sketch: Sketch) -> None:
    sketch.trace("shear", Stroke())
    sketch.trace("shear_peak", Marker("diamond", WARNING, 7, is_hollow=True))
    sketch.y.low, sketch.y.margin = 0, 0.15
    sketch.caption(f"{sketch.printed('shear_strength_kpa')} kPa")
    sketch.name_axes(_("Axial strain"), "%", _("Axial stress"), "kPa")


def _trials(sketch: Sketch) -> None:
    sketch.trace("trials", Marker(size=5), label=_("Trials"))
    sketch.mark_doubts()
    for _x, level in sketch.traces["limits"]:
        sketch.rule(level, label="± 3 %")
    sketch.name_axes(_("Compaction pressure"), "kPa", _("Wet density"), "kg/m³")
    sketch.point_out("trials", "wet_density_kg_m3", "verdict", with_x=True)


def _rings(sketch: Sketch) -> None:
    sketch.trace("rings", Stroke(width=1), Marker(colour=ACCENT, size=5), label=_("Layer"))
    sketch.mark_doubts()
    for level, _y in sketch.traces["limits"]:
        sketch.rule(level, is_upright=True, label="± 1 %")
    sketch.y.ticks, sketch.y.low, sketch.y.high, sketch.y.is_reversed = range(1, 6), 0.6, 5.4, True
    sketch.name_axes(_("Wet density"), "kg/m³", _("Layer"), "")
    sketch.point_out("rings", "wet_density_kg_m3", "off_mean_pct")


MODULI = Chart("moduli", _("Modulus against stress"), needs="moduli", sketch=_moduli, printed_in=(4.4, 4.1))
PERMANENT = Chart("permanent", _("Permanent strain"), needs="permanent", sketch=_permanent, printed_in=(2.6, 1.9))
SHEAR = Chart("shear", _("Quick shear"), needs="shear", sketch=_shear, printed_in=(2.6, 1.9))
TRIALS = Chart("trials", _("Density against pressure"), needs="trials", sketch=_trials, printed_in=(4.6, 1.8))
RINGS = Chart("rings", _("Density down the specimen"), needs="rings", sketch=_rings, printed_in=(4.6, 1.9))
