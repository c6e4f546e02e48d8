from django.utils.translation import gettext_lazy as _

from apps.core.charts import ACCENT, WARNING, Chart, Marker, Sketch, Stroke
from apps.core.charts.canvas import SERIES


def _loads(sketch: Sketch) -> None:
    for index in dict.fromkeys(round(point[2]) for point in sketch.traces["loads"]):
        marker = SERIES[index]
        sketch.add(sketch.traces[f"curve_{index}"], Stroke(marker.colour, 1.2), marker, label=str(index + 1))
        sketch.trace(f"tangent_{index}", Stroke(WARNING, 1, "dashed"), label=_("Corrected origin"))
        sketch.trace(f"marks_{index}", Marker("circle", WARNING, 8, is_hollow=True))
    sketch.x.low = sketch.y.low = 0
    sketch.name_axes(_("Penetration"), "mm", _("Load"), "kN")
    for x, y, mould, step in sketch.traces["loads"] if sketch.with_tips else ():
        sketch.tip((x, y), f"specimens.{mould:.0f}.readings.{step:.0f}", "force_kn", with_x=True)


def _density(sketch: Sketch) -> None:
    sketch.trace("series", Stroke(width=1.6))
    sketch.trace("moulds", Marker(colour=ACCENT, size=5), label=_("Moulds"))
    sketch.mark_doubts()
    sketch.trace("required", Marker("diamond", WARNING, 7, is_hollow=True), label=_("Required K"))
    sketch.x.margin, sketch.y.margin, sketch.y.low = 0.1, 0.15, 0
    if sketch.traces["required"]:
        sketch.caption(f"CBR = {sketch.printed('cbr_at_required_pct')} %")
    sketch.name_axes(_("Dry density"), "g/cm³", "CBR", "%")
    sketch.point_out("specimens", "dry_density_g_cm3", "k_pct", "cbr_pct")


LOADS = Chart("loads", _("Load against penetration"), needs="loads", sketch=_loads, printed_in=(3.1, 1.8))
DENSITY = Chart("density", _("CBR against dry density"), needs="moulds", sketch=_density, printed_in=(3.1, 1.8))
