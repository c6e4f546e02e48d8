"""Charts as SVG, drawn alike for the screen and the report."""

from collections.abc import Callable
from dataclasses import dataclass
from io import StringIO
from threading import Lock
from typing import TYPE_CHECKING, Any

from django_stubs_ext import StrOrPromise

from apps.core.evaluation import Outcome
from apps.core.i18n import localize_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ACCENT, INK, MUTED, WARNING = "#0f5c7a", "#1c2730", "#66737e", "#a8480b"

_STYLE: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 8.5,
    "text.parse_math": False,  # a dollar sign is a dollar sign
    "axes.edgecolor": MUTED,
    "axes.linewidth": 0.7,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#dfe4e8",
    "grid.linewidth": 0.6,
    "legend.fontsize": 7.5,
    "legend.frameon": False,
    "legend.borderpad": 0,
    "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.3,
    "svg.hashsalt": "labdat",  # the same chart gives the same bytes
}
_style_lock = Lock()  # Matplotlib's style and font cache belong to the whole process


@dataclass(frozen=True)
class Plot:
    """What a chart is drawn from and on."""

    axes: "Axes"
    outcome: Outcome
    words: Callable[[StrOrPromise], str]  # puts a label into the page's one or two languages

    def trace(self, name: str, *style: str, label: StrOrPromise = "", **options: Any) -> None:
        """Draw one of the calculation's traces, if it has points."""
        if points := self.outcome["traces"].get(name):
            self.axes.plot(*zip(*points, strict=True), *style, label=self.words(label) if label else None, **options)

    def printed(self, path: str) -> str:
        return localize_number(self.outcome["reported"][path])

    def name_axes(self, x: StrOrPromise, x_unit: str, y: StrOrPromise, y_unit: str) -> None:
        self.axes.set_xlabel(f"{self.words(x)} ({x_unit})".removesuffix(" ()"))
        self.axes.set_ylabel(f"{self.words(y)} ({y_unit})".removesuffix(" ()").replace(" / ", "\n"))


@dataclass(frozen=True)
class Chart:
    name: str
    title: StrOrPromise
    needs: str  # the trace without which there is nothing to draw
    draw: Callable[[Plot], None]

    def is_ready(self, outcome: Outcome) -> bool:
        return bool(outcome["traces"].get(self.needs))

    def svg(
        self,
        outcome: Outcome,
        words: Callable[[StrOrPromise], str] = str,
        size_in: tuple[float, float] = (4.6, 3.4),
    ) -> str:
        # Matplotlib takes half a second to import, and most commands draw nothing.
        from matplotlib import rc_context
        from matplotlib.figure import Figure

        with _style_lock, rc_context(_STYLE):
            figure = Figure(figsize=size_in, layout="constrained")
            axes = figure.add_subplot()
            self.draw(Plot(axes, outcome, words))
            _localize_ticks(axes)
            if len(labels := axes.get_legend_handles_labels()[1]) > 1:
                fit_one_line = sum(len(label) + 6 for label in labels) < 19 * size_in[0]
                figure.legend(loc="outside lower center", ncols=len(labels) if fit_one_line else 2)
            output = StringIO()
            figure.savefig(output, format="svg", metadata={"Date": None, "Creator": None})
        return output.getvalue()


def _localize_ticks(axes: "Axes") -> None:
    from matplotlib.ticker import AutoLocator, MaxNLocator, ScalarFormatter

    class Localized(ScalarFormatter):
        def __call__(self, x: float, pos: int | None = None) -> str:
            return localize_number(super().__call__(x, pos))

    for axis in (axes.xaxis, axes.yaxis):
        if isinstance(axis.get_major_locator(), AutoLocator):
            axis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10]))
            axis.set_major_formatter(Localized())
