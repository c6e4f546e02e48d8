from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import cycle

from django.urls import reverse
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from apps.arithmetic.fitting import trace
from apps.core.charts import Canvas, Marker, Stroke, svg_of
from apps.core.charts.canvas import BAD, MUTED, SERIES, WARNING, Tip
from apps.core.i18n import display
from apps.methods.atterberg.charts import plasticity_frame
from apps.methods.grading.charts import frame
from apps.methods.material.sources.results import SourceSample
from apps.methods.material.sources.trends import Trend

_SIZE_IN = (5.2, 3.8)
_EARLIER = Marker("plus", "#8b969f", 3.5)
_IN_DOUBT = Marker("cross", MUTED, 6)
_FAILING = Marker("square", BAD, 6)
_LIMIT_COLOURS = (BAD, "#6b3fa0", WARNING)


def _styled(samples: Sequence[SourceSample]) -> Iterator[tuple[SourceSample, Marker, str]]:
    """Yield each sample with its marker and label. The latest have their own, and are drawn over the rest."""
    samples = [each for each in samples if each.curve or each.sample.liquid_limit_pct]
    yield from ((each, _EARLIER, _("Earlier samples")) for each in samples[len(SERIES) :])
    yield from ((each, marker, each.sample.number[:20]) for each, marker in zip(samples, SERIES, strict=False))


def grading(samples: Sequence[SourceSample]) -> str:
    canvas = Canvas()
    for each, marker, label in _styled(samples):
        canvas.add(trace(each.curve), Stroke(marker.colour, 1.1), marker, label=label)
    frame(canvas)
    return svg_of(canvas, _SIZE_IN) if canvas.series else ""


def plasticity(samples: Sequence[SourceSample]) -> str:
    canvas = Canvas()
    for each, marker, label in _styled(samples):
        if (liquid := each.sample.liquid_limit_pct) and (index := each.sample.plasticity_index):
            canvas.add(trace([(liquid, index)]), replace(marker, size=1.5 * marker.size), label=label)
    if not canvas.series:
        return ""
    plasticity_frame(canvas)
    return svg_of(canvas, _SIZE_IN)


def over_time(trend: Trend) -> str:
    """Return a result's chart against time. Each point is a link, so the picture must stand in the page itself."""
    canvas = Canvas()
    canvas.x.mark_days()
    canvas.y.is_logarithmic, canvas.y.margin = trend.is_logarithmic, 0.12
    canvas.y.title = f"{trend.result.symbol.replace('_', '')} ({trend.result.unit})".removesuffix(" ()").strip()
    plotted = {each: (each.tested_on.toordinal(), float(each.value)) for each in trend.points if each.value is not None}
    if not plotted:
        return ""
    sound = (at for each, at in plotted.items() if not (each.is_in_doubt or each in trend.failing))
    canvas.add(sound, Marker(size=5), label=_("Result"))
    canvas.add((at for each, at in plotted.items() if each in trend.failing), _FAILING, label=_("Outside a limit"))
    canvas.add((at for each, at in plotted.items() if each.is_in_doubt), _IN_DOUBT, label=_("In doubt"))
    canvas.x.low, canvas.x.high = ends = canvas.x.limits()

    def level(value: Decimal | None, stroke: Stroke, label: str) -> None:
        if value is not None:
            canvas.add([(day, float(value)) for day in ends], stroke, label=label)

    level(trend.mean, Stroke(), _("Mean"))
    if trend.mean is not None and (spread := trend.standard_deviation):
        for edge in (trend.mean - spread, trend.mean + spread):
            level(edge, Stroke(width=1, dashes="dotted"), f"{_('Mean')} ± s")
    colours = dict(zip(dict.fromkeys(each.specification for each in trend.limits), cycle(_LIMIT_COLOURS)))
    for specification, *limits in trend.limits:
        for limit in limits:
            level(limit, Stroke(colours[specification], 1.2, "dashed"), Truncator(specification.name).chars(40))
    for each, at in plotted.items():
        lines = [each.sample, display(each.tested_on), f"{trend.result.display(each.reported)} {trend.result.unit}"]
        lines += [each.caution] if each.caution else []
        canvas.tips.append(Tip(at, lines, href=reverse("sheets:sheet", args=[each.sheet])))
    return svg_of(canvas, (5.2, 3.0))
