from collections.abc import Callable
from dataclasses import dataclass

from django_stubs_ext import StrOrPromise

from apps.core.charts.plots import Plot, drawn
from apps.core.charts.sketch import Sketch
from apps.core.charts.svg import svg_of
from apps.core.findings import Outcome
from apps.core.schema import Schema

_ON_SCREEN_IN = (4.6, 3.4)


@dataclass(frozen=True)
class Chart:
    """It has a `sketch`, or else it will `draw` with Matplotlib, and then its points do not answer to the pointer."""

    name: str
    title: StrOrPromise
    needs: str  # the trace without which there is nothing to draw
    draw: Callable[[Plot], None] = lambda plot: None
    printed_in: tuple[float, float] = (4.6, 3.0)  # its size on a report, in inches
    sketch: Callable[[Sketch], None] | None = None

    def is_ready(self, outcome: Outcome) -> bool:
        return bool(outcome["traces"].get(self.needs))

    def svg(
        self,
        schema: Schema,
        outcome: Outcome,
        words: Callable[[StrOrPromise], str] = str,
        size_in: tuple[float, float] = _ON_SCREEN_IN,
        *,
        with_tips: bool = False,
    ) -> str:
        """`with_tips` is for a sketch that goes into a sheet's page, whose script shows and follows them."""
        if not self.sketch:
            return drawn(lambda axes: self.draw(Plot(axes, schema, outcome, words)), size_in)
        self.sketch(sketch := Sketch(schema, outcome, words, with_tips=with_tips))
        return svg_of(sketch, size_in)
