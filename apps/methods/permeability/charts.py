from django.utils.translation import gettext_lazy as _

from apps.core.charts import WARNING, Chart, Marker, Sketch, Stroke


def _flow(sketch: Sketch) -> None:
    sketch.trace("line", Stroke())
    sketch.trace("laminar", Marker(), label=_("Laminar"))
    sketch.trace("left_out", Marker("triangle", WARNING, 5), label=_("Not laminar"))
    sketch.mark_doubts()
    sketch.x.low = sketch.y.low = 0
    sketch.caption(f"k₂₀ = {sketch.printed('k20_cm_s')} cm/s")
    sketch.name_axes(_("Gradient"), "h/L", _("Velocity at 20 °C"), "cm/s")
    sketch.point_out("runs", "gradient", "k20_cm_s", "regime")


FLOW = Chart("flow", _("Velocity against gradient"), needs="laminar", sketch=_flow, printed_in=(4.6, 1.9))
