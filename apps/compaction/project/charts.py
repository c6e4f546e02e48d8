from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _

from apps.compaction.calculation.trends import Spot
from apps.compaction.project.results import Source, Stretch
from apps.core.charts import ACCENT, GOOD, MUTED, WARNING, drawn, mark_chainages


def _plot(axes: Any, spots: Iterable[Spot], marker: str, **style: Any) -> None:
    if located := [(float(each.chainage_m), float(each.k_pct)) for each in spots if each.chainage_m is not None]:
        axes.plot(*zip(*located, strict=True), marker, **style)


def along_road(stretch: Stretch, size_in: tuple[float, float]) -> str:
    def draw(axes: Any) -> None:
        retests = [spot for failure in stretch.failures for spot in failure.retests if spot.passed]
        _plot(axes, (spot for spot in stretch.spots if spot.passed), "o", color=ACCENT, markersize=4, label=_("Pass"))
        for failure in stretch.failures:
            _plot(axes, [failure.spot, *failure.retests], ":", color=MUTED, linewidth=1)
        for is_made_good, label in ((False, _("Fail")), (True, _("Failed, then passed"))):
            spots = [
                spot
                for each in stretch.failures
                if each.is_made_good == is_made_good
                for spot in (each.spot, *each.retests)
                if not spot.passed
            ]
            _plot(
                axes,
                spots,
                "X",
                color=WARNING,
                markersize=7,
                markerfacecolor="none" if is_made_good else None,
                label=label,
            )
        _plot(axes, retests, "^", color=GOOD, markersize=7, label=_("Retest"))
        for turn, required in enumerate({spot.required_k_pct for spot in stretch.spots if spot.required_k_pct}):
            axes.axhline(
                float(required), color=MUTED, linestyle="--", linewidth=1, label=None if turn else _("Required K")
            )
        axes.margins(x=0.04, y=0.15)
        axes.set_ylabel("K (%)")
        mark_chainages(axes, round(size_in[0]))

    return drawn(draw, size_in)


def over_time(source: Source, name: str, label: str) -> str:
    def draw(axes: Any) -> None:
        from matplotlib.dates import AutoDateLocator, DateFormatter

        for peaks, style in (
            (source.peaks, {"marker": "o", "color": ACCENT, "markersize": 4, "linewidth": 0.6}),
            (
                source.outliers,
                {"marker": "o", "color": WARNING, "markersize": 11, "linewidth": 0, "markerfacecolor": "none"},
            ),
        ):
            axes.plot([each.tested_on for each in peaks], [float(getattr(each, name)) for each in peaks], **style)
        axes.xaxis.set_major_locator(AutoDateLocator(minticks=2, maxticks=5))
        axes.xaxis.set_major_formatter(DateFormatter("%d/%m/%y"))
        axes.margins(y=0.15)
        axes.set_ylabel(label)

    return drawn(draw, (5.2, 2.1))
