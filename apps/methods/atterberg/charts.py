from collections.abc import Callable
from decimal import Decimal

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core.charts import ACCENT, LIMIT, MUTED, WARNING, Canvas, Chart, Marker, Sketch, Stroke
from apps.methods.atterberg.calculation.limits import a_line


def _flow(sketch: Sketch) -> None:
    sketch.trace("line", Stroke(width=1.6))
    sketch.trace("points", Marker(), label=_("Test points"))
    sketch.mark_doubts()
    sketch.trace("limit", Marker("diamond", WARNING, 7, is_hollow=True), label=_("Liquid limit"))
    sketch.rule(25, is_upright=True)
    sketch.x.values += [14, 37]
    sketch.x.is_logarithmic, sketch.x.ticks, sketch.y.margin = True, [5, 10, 15, 20, 25, 30, 35, 40, 50, 70, 100], 0.2
    if sketch.traces["limit"]:
        sketch.caption(f"LL = {sketch.printed('liquid_limit_pct')} %", right=True)
    sketch.name_axes(_("Number of blows"), "", _("Moisture"), "%")
    sketch.point_out("liquid", "moisture_pct", with_x=True)


def plasticity_frame(canvas: Canvas, words: Callable[[StrOrPromise], str] = str) -> None:
    """Draw Casagrande's plasticity chart around the points that the canvas already has."""
    right, top = max([80, *(1.1 * x for x in canvas.x.values)]), max([50, *(1.15 * y for y in canvas.y.values)])
    canvas.x.low, canvas.x.high, canvas.y.low, canvas.y.high = 0, right, 0, top
    canvas.add(
        [(4, 4), (25.5, 4), (right, float(a_line(Decimal(right))))], Stroke(MUTED, 1.1), label=words(_("A-line"))
    )
    canvas.add([(7, 7), (29.6, 7)], Stroke(MUTED, 0.7, "dotted"))
    canvas.add([(50, 0), (50, top)], LIMIT)
    canvas.notes += [((33, 20), "CL"), ((58, 38), "CH"), ((42, 0), "ML"), ((68, 8), "MH")]
    canvas.name_axes_in(words, _("Liquid limit"), "%", _("Plasticity index"), "")


def _plasticity(sketch: Sketch) -> None:
    sketch.trace("plasticity", Marker(colour=ACCENT, size=7))
    plasticity_frame(sketch, sketch.words)


FLOW = Chart("flow", _("Flow line"), needs="points", sketch=_flow, printed_in=(3.1, 2.0))
PLASTICITY = Chart("plasticity", _("Plasticity chart"), needs="plasticity", sketch=_plasticity, printed_in=(3.1, 2.0))
