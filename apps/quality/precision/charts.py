from collections.abc import Iterator, Sequence
from itertools import groupby

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.charts import Canvas, Marker, Stroke, svg_of
from apps.core.charts.canvas import ACCENT, BAD, MUTED, Tip
from apps.core.i18n import display
from apps.quality.precision import wording
from apps.quality.precision.limits import Judged
from apps.quality.precision.pairs import Technician

_BETWEEN, _WITHIN = Marker(colour=ACCENT, size=5), Marker(colour=MUTED, size=5, is_hollow=True)
_OUT = Marker("square", BAD, 6)
_LIMIT = Stroke(BAD, 1.1, "dashed")


def control_chart(judged: Sequence[Judged], unit: str, of: Technician | None, size_in: tuple[float, float]) -> str:
    """Return the differences against time, which must share one unit. Each point is a link to a sheet."""
    canvas = Canvas()
    canvas.x.mark_days(round(size_in[0]) + 1)
    canvas.y.title, canvas.y.margin = f"d ({unit})".removesuffix(" ()"), 0.1
    times = list(_times(judged))
    plotted = [(each, (x, each.pair.difference(each.is_relative, of))) for each, x in zip(judged, times, strict=True)]
    canvas.x.values += times
    canvas.x.low, canvas.x.high = start, end = canvas.x.limits()
    canvas.add([(start, 0), (end, 0)], Stroke(MUTED, 0.8))
    _draw_limits(canvas, judged, times, start, end)
    if of:
        canvas.add((at for each, at in plotted if each.pair.is_between), Stroke(ACCENT, 0.7))
    sound = [(each.pair, at) for each, at in plotted if not each.is_out]
    canvas.add((at for pair, at in sound if not pair.is_between), _WITHIN, label=_("One technician"))
    canvas.add((at for pair, at in sound if pair.is_between), _BETWEEN, label=_("Between technicians"))
    canvas.add((at for each, at in plotted if each.is_out), _OUT, label=_("Out of limits"))
    for each, at in plotted:
        pair = each.pair
        sides = (
            (pair.first, pair.second) if pair.is_between and of == pair.first.technician else (pair.second, pair.first)
        )
        lines = [
            f"{pair.sample} {pair.place}".strip(),
            display(pair.day),
            " − ".join(side.technician.name for side in sides),
        ]
        lines.append(f"{wording.difference_of(each, at[1])} {unit}")
        lines += wording.remarks_on(pair)
        canvas.tips.append(Tip(at, lines, href=reverse("sheets:sheet", args=[sides[0].sheet])))
    return svg_of(canvas, size_in)


def _times(judged: Sequence[Judged]) -> Iterator[float]:
    """Yield each pair's place on the axis of days. Those of one day stand side by side, in their order."""
    for day, some in groupby(judged, lambda each: each.pair.day.toordinal()):
        count = len(list(some))
        yield from (day + 0.9 * ((index + 0.5) / count - 0.5) for index in range(count))


def _draw_limits(canvas: Canvas, judged: Sequence[Judged], times: Sequence[float], start: float, end: float) -> None:
    """Draw each limit from its first pair to the first pair that has another."""
    runs = groupby(zip(judged, times, strict=True), lambda row: (row[0].basis, row[0].limit))
    spans = [next(some) for _limit, some in runs]
    days = [start, *(time for _each, time in spans[1:]), end]
    for (each, _time), since, until in zip(spans, days, days[1:], strict=False):
        if each.basis and each.limit:
            for edge in (float(each.limit), -float(each.limit)):
                canvas.add([(since, edge), (until, edge)], _LIMIT, label=str(each.basis.label))
