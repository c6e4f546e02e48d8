from django.utils.translation import gettext_lazy as _

from apps.core.charts import ACCENT, MUTED, Chart, Marker, Sketch, Stroke


def _calibration(sketch: Sketch) -> None:
    sketch.trace("line", Stroke())
    sketch.trace("points", Marker())
    sketch.mark_doubts()
    sketch.x.low = 0
    if sketch.traces["line"]:
        slope, offset = sketch.printed("slope_kpa_uv"), sketch.printed("offset_kpa")
        sketch.caption(f"τ = {slope} E₂₅ − {offset}".replace("− -", "+ "))
    sketch.name_axes(_("Output at 25 °C"), "µV", _("Soil suction"), "kPa")
    sketch.point_out("standards", "output_25_uv", "suction_kpa")


def _cubes(sketch: Sketch, name: str) -> None:
    sketch.trace(name, Marker(size=4), label=_("Cube"))
    sketch.trace(f"natural_{name}", Marker("square", ACCENT, 8, is_hollow=True), label=_("Natural"))
    sketch.mark_doubts(f"_{name}")


def _suction(sketch: Sketch) -> None:
    sketch.trace("suction_line", Stroke())
    _cubes(sketch, "suctions")
    sketch.trace("left_out", Marker("plus", MUTED, 10), label=_("Outside the range"))
    sketch.y.is_logarithmic = True
    if sketch.traces["suction_line"]:
        sketch.caption(f"log τ = {sketch.printed('a_kpa')} − {sketch.printed('b')} w", right=True)
    sketch.name_axes(_("Moisture"), "%", _("Soil suction"), "kPa")
    sketch.point_out("specimens", "moisture_pct", "suction_kpa", suffix="_suctions")


def _volume(sketch: Sketch) -> None:
    sketch.trace("volume_line", Stroke())
    _cubes(sketch, "volumes")
    if sketch.traces["volume_line"]:
        sketch.caption(f"α = {sketch.printed('alpha')}")
    sketch.name_axes(_("Moisture"), "%", _("Specific volume"), "cm³/g")
    sketch.point_out("specimens", "moisture_pct", "specific_volume_cm3_g", suffix="_volumes")


CALIBRATION = Chart("line", _("Calibration line"), needs="points", sketch=_calibration, printed_in=(4.6, 2.4))
SUCTION = Chart("suction", _("Suction against moisture"), needs="suctions", sketch=_suction, printed_in=(3.6, 2.4))
VOLUME = Chart("volume", _("Specific volume against moisture"), needs="volumes", sketch=_volume, printed_in=(3.6, 2.4))
