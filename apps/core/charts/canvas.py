"""What is to be drawn, in the units of the data. Sizes are in points."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import isfinite
from typing import Any, Literal, NamedTuple

from apps.core.charts.axes import Axis

ACCENT, INK, MUTED, WARNING, GOOD = "#0f5c7a", "#1c2730", "#66737e", "#a8480b", "#17653a"
BAD, GRID = "#b0231b", "#dfe4e8"

Point = tuple[float, float]


@dataclass(frozen=True)
class Stroke:
    colour: str = ACCENT
    width: float = 1.4
    dashes: Literal["solid", "dashed", "dotted"] = "solid"


@dataclass(frozen=True)
class Marker:
    shape: Literal["circle", "square", "diamond", "triangle", "wedge", "cross", "bold-cross", "plus"] = "circle"
    colour: str = INK
    size: float = 4.5
    is_hollow: bool = False


LIMIT = Stroke(MUTED, 1, "dashed")
# For several curves on one chart. They differ in shape too, for a copy in black and white.
SERIES = [
    Marker("circle", ACCENT, 4),
    Marker("square", INK, 3.5),
    Marker("triangle", GOOD, 4.5),
    Marker("diamond", "#6b3fa0", 3.5),
    Marker("wedge", BAD, 4.5),
    Marker("cross", MUTED, 4.5),
    Marker("circle", GOOD, 4.5, is_hollow=True),
    Marker("square", "#6b3fa0", 4, is_hollow=True),
]


class Series(NamedTuple):
    points: list[Point]
    styles: Sequence[Stroke | Marker]
    label: str


class Rule(NamedTuple):
    """A line across the whole chart."""

    at: float
    is_upright: bool
    label: str


class Tip(NamedTuple):
    """What pointing at a point shows."""

    at: Point
    lines: Sequence[str]
    leads_to: str = ""  # the path of a specimen
    href: str = ""  # another page, which makes the point a link that needs no script


class Canvas:
    def __init__(self) -> None:
        self.x, self.y = Axis(), Axis()
        self.series: list[Series] = []
        self.rules: list[Rule] = []
        self.tips: list[Tip] = []
        self.notes: list[tuple[Point, str]] = []  # each stands above its point
        self.captions: list[tuple[str, bool]] = []

    def add(self, points: Iterable[Sequence[float]], *styles: Stroke | Marker, label: str = "") -> None:
        if kept := [(x, y) for x, y in points if isfinite(x) and isfinite(y)]:
            self.series.append(Series(kept, styles, label))
            self.x.values += [x for x, _y in kept]
            self.y.values += [y for _x, y in kept]

    def key(self, label: str, *styles: Stroke | Marker) -> None:
        """Give one entry in the legend to series that were added apart, such as a curve and its points."""
        self.series.append(Series([], styles, label))

    def rule(self, at: float, *, is_upright: bool = False, label: str = "") -> None:
        self.rules.append(Rule(at, is_upright, label))
        (self.x if is_upright else self.y).values.append(at)

    def name_axes_in(self, words: Callable[[Any], str], x: object, x_unit: str, y: object, y_unit: str) -> None:
        """Title both axes. `words` puts a label into the page's one or two languages."""
        self.x.title = f"{words(x)} ({x_unit})".removesuffix(" ()")
        self.y.title = f"{words(y)} ({y_unit})".removesuffix(" ()").replace(" / ", "\n")

    def caption(self, text: str, *, right: bool = False) -> None:
        """Write an equation or a result in a top corner."""
        self.captions.append((text, right))

    def legend(self) -> dict[str, Sequence[Stroke | Marker]]:
        """Return the styles of each label, or nothing if there is only one label."""
        entries = [*((each.label, each.styles) for each in self.series), *((r.label, [LIMIT]) for r in self.rules)]
        labelled = {label: styles for label, styles in entries if label}
        return labelled if len(labelled) > 1 else {}
