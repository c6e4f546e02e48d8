"""Drawing on Matplotlib's axes. It can draw anything, but takes a hundred times as long as a sketch."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from io import StringIO
from threading import Lock
from typing import TYPE_CHECKING, Any, Literal

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core.cells import pattern_of
from apps.core.chainage import format_chainage
from apps.core.charts.canvas import ACCENT, BAD, GRID, MUTED
from apps.core.findings import Outcome
from apps.core.i18n import localize_number
from apps.core.schema import Schema

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STYLE: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 8.5,
    "text.parse_math": False,  # a dollar sign is a dollar sign
    "axes.edgecolor": MUTED,
    "axes.linewidth": 0.7,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": GRID,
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
    schema: Schema
    outcome: Outcome
    words: Callable[[StrOrPromise], str]  # puts a label into the page's one or two languages

    def trace(self, name: str, *style: str, label: StrOrPromise = "", **options: Any) -> None:
        """Draw one of the calculation's traces, if it has points."""
        if points := self.outcome["traces"].get(name):
            self.axes.plot(*zip(*points, strict=True), *style, label=self.words(label) if label else None, **options)

    def mark_doubts(self, suffix: str = "") -> None:
        """Ring the specimens of the trace `doubted`, and cross those of `excluded`."""
        ring = {"markerfacecolor": "none", "markersize": 13, "markeredgewidth": 1.3}
        self.trace(f"doubted{suffix}", "o", color=BAD, label=_("In doubt"), **ring)
        self.trace(f"excluded{suffix}", "x", color=MUTED, markersize=6.5, label=_("Excluded"))

    def printed(self, path: str) -> str:
        return self.schema.results[pattern_of(path)].display(self.outcome["reported"][path])

    def caption(self, text: str, *, right: bool = False) -> None:
        """Write an equation or a result in a top corner."""
        x, side = (0.97, "right") if right else (0.03, "left")
        self.axes.text(x, 0.96, text, transform=self.axes.transAxes, ha=side, va="top", color=ACCENT)

    def make_logarithmic(self, axis_name: Literal["x", "y"]) -> None:
        from matplotlib.ticker import LogLocator, NullFormatter

        self.axes.set(**{f"{axis_name}scale": "log"})
        axis = self.axes.xaxis if axis_name == "x" else self.axes.yaxis
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(lambda value, _pos: localize_number(f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())

    def name_axes(self, x: StrOrPromise, x_unit: str, y: StrOrPromise, y_unit: str) -> None:
        self.axes.set_xlabel(f"{self.words(x)} ({x_unit})".removesuffix(" ()"))
        self.axes.set_ylabel(f"{self.words(y)} ({y_unit})".removesuffix(" ()").replace(" / ", "\n"))


def drawn(draw: Callable[["Axes"], None], size_in: tuple[float, float]) -> str:
    # Matplotlib takes half a second to import, and most commands draw nothing.
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with _style_lock, rc_context(_STYLE):
        figure = Figure(figsize=size_in, layout="constrained")
        axes = figure.add_subplot()
        draw(axes)
        _localize_ticks(axes)
        if len(labels := axes.get_legend_handles_labels()[1]) > 1:
            fit_one_line = sum(len(label) + 6 for label in labels) < 19 * size_in[0]
            figure.legend(loc="outside lower center", ncols=len(labels) if fit_one_line else 2)
        output = StringIO()
        figure.savefig(output, format="svg", metadata={"Date": None, "Creator": None})
    return output.getvalue()


def mark_chainages(axes: "Axes", most: int = 5) -> None:
    """Label a horizontal axis of metres as chainages."""
    from matplotlib.ticker import MaxNLocator

    axes.xaxis.set_major_locator(MaxNLocator(most, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.xaxis.set_major_formatter(lambda x, _pos: format_chainage(Decimal(round(x))) if x >= 0 else "")


def _localize_ticks(axes: "Axes") -> None:
    from matplotlib.ticker import AutoLocator, MaxNLocator, ScalarFormatter

    class Localized(ScalarFormatter):
        def __call__(self, x: float, pos: int | None = None) -> str:
            return localize_number(super().__call__(x, pos))

    for axis in (axes.xaxis, axes.yaxis):
        if isinstance(axis.get_major_locator(), AutoLocator):
            axis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10]))
            axis.set_major_formatter(Localized())
