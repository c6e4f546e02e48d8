from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import cycle
from operator import attrgetter
from typing import Literal

from django.utils.translation import gettext as _

from apps.core.charts import Canvas, Stroke, svg_of
from apps.core.charts.canvas import SERIES
from apps.methods.resilient_modulus.calculation.models import State
from apps.methods.resilient_modulus.comparison.specimens import Specimen

_SIZE_IN = (5.2, 4.0)
_DASHES: Sequence[Literal["solid", "dashed", "dotted"]] = ("solid", "dashed", "dotted")


def _pressures_of(specimen: Specimen) -> list[str]:
    return [name.split()[1] for name in specimen.snapshot["outcome"]["traces"] if name.startswith("measured ")]


def pressures(specimens: Sequence[Specimen]) -> list[str]:
    """Return the nominal cell pressures at which any specimen was tested, from the lowest."""
    return sorted({pressure for each in specimens for pressure in _pressures_of(each)}, key=float)


def _chart(specimens: Sequence[Specimen], along: Callable[[State], float], title: str, only: str = "") -> str:
    """Draw each specimen's points and curves as its report has them. Marker and dashes tell specimens apart."""
    canvas, samples = Canvas(), Counter(each.sheet.sample_id for each in specimens)
    for specimen, marker, dashes in zip(specimens, SERIES, cycle(_DASHES), strict=False):
        traces, stroke = specimen.snapshot["outcome"]["traces"], Stroke(marker.colour, 1, dashes)
        marker, label = replace(marker, size=1.2 * marker.size), specimen.snapshot["sample"]["number"]
        if samples[specimen.sheet.sample_id] > 1:
            label += f" · {specimen.report}"
        for pressure in (each for each in _pressures_of(specimen) if only in ("", each)):
            curve, points = (
                [(along(State(float(pressure), stress)), modulus) for stress, modulus in traces[f"{name} {pressure}"]]
                for name in ("model", "measured")
            )
            canvas.add(curve, stroke)
            canvas.add(points, marker)
            canvas.key(label, *([stroke] if curve else []), marker)
    if not canvas.series:
        return ""
    if state := specimens[0].state:
        canvas.rule(along(state), is_upright=True, label=_("Chosen stress"))
    canvas.name_axes_in(str, title, "kPa", _("Resilient modulus"), "MPa")
    return svg_of(canvas, _SIZE_IN)


def by_deviator_stress(specimens: Sequence[Specimen], pressure: str) -> str:
    return _chart(specimens, attrgetter("max_stress_kpa"), _("Maximum deviator stress Smax"), pressure)


def by_bulk_stress(specimens: Sequence[Specimen]) -> str:
    return _chart(specimens, attrgetter("bulk_kpa"), _("Bulk stress θ"))
