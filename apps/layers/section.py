"""A work item's long section: chainage across, layers up. Ramps and named places have their stacks beside it."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from math import ceil
from typing import Any, NamedTuple

from django.db.models import Count, FloatField, Max, Min, Q
from django.db.models.functions import Cast, Floor
from django.urls import reverse
from django.utils.html import escape
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from apps.core.chainage import format_chainage
from apps.core.charts.axes import round_values
from apps.core.guard_band import CONDITIONAL
from apps.core.places import AT, Place
from apps.samples.models import LayerState, Side, WorkItem
from apps.samples.models.layer import LayerQuerySet
from apps.samples.models.placed import AT_CHAINAGE

KM = 1000
WHOLE_UP_TO_KM = 3  # a longer road is shown a kilometre at a time
MARKS = {
    LayerState.ACCEPTED: "✓",
    LayerState.FAILED: "✗",
    LayerState.UNTESTED: "?",
    LayerState.CONDITIONAL_PASS: "(✓)",
    LayerState.CONDITIONAL_FAIL: "(✗)",
}

_TOP, _BELOW, _FOR_FLAGS = 6, 26, 16
_MOST_TICKS = {"line": 9, "ramp": 4, "stack": 0}
_WORST_FIRST = (LayerState.FAILED, *CONDITIONAL, LayerState.UNTESTED, LayerState.ACCEPTED)
_HALVES = {Side.WHOLE: (0, 1), Side.LEFT: (0, 0.5), Side.RIGHT: (0.5, 0.5)}  # its top and height, in rows


class Kilometre(NamedTuple):
    number: int
    state: str  # the worst of its layers, or blank if it has none

    @property
    def mark(self) -> str:
        return MARKS[LayerState(self.state)] if self.state else ""


class Bar(NamedTuple):
    """A layer, as it is drawn."""

    pk: int
    from_m: float | None
    to_m: float | None
    number: int
    side: str
    state: str
    place: str = ""
    place_key: str = ""

    @property
    def is_at_chainage(self) -> bool:
        return AT in self.place_key and self.from_m == self.to_m


class Stack(NamedTuple):
    """The layers of one ramp or named place."""

    name: str
    picture: SafeString


@dataclass(frozen=True)
class Road:
    item: WorkItem
    kilometres: list[Kilometre]  # none, if no layer runs along the main line
    counts: dict[str, int]  # of layers at every place, by state
    span_m: tuple[float, float]
    has_places: bool

    @classmethod
    def of(cls, item: WorkItem) -> "Road":
        """Sum up the layers by kilometre in the database, so that a long road costs little more than a short one."""
        layers = item.layers.laid().order_by().values("state", "place_key", km=Floor(Cast("from_m", FloatField()) / KM))
        groups: list[Any] = list(layers.annotate(count=Count("*"), start=Min("from_m"), end=Max("to_m")))
        counts = {state: sum(each["count"] for each in groups if each["state"] == state) for state in LayerState.values}
        along = [each for each in groups if not each["place_key"]]
        along += [each for each in groups if along and AT in each["place_key"] and each["start"] == each["end"]]
        states: dict[int, set[str]] = {}
        for group in along:
            for km in (first := int(group["km"]), *range(first, ceil(group["end"] / KM))):
                states.setdefault(km, set()).add(group["state"])
        kilometres = [
            Kilometre(km, _worst(states.get(km, ())))
            for km in range(min(states, default=0), max(states, default=-1) + 1)
            if km in states or km - 1 in states  # a long gap shows as one
        ]
        span_m = min((each["start"] for each in along), default=0), max((each["end"] for each in along), default=0)
        has_places = any(each["place_key"] for each in groups)
        return cls(item, kilometres, counts, (float(span_m[0]), float(span_m[1])), has_places)

    @property
    def conditional(self) -> list[tuple[LayerState, str, int]]:
        """The conditional states that some layer has, each with its mark and its count."""
        return [
            (state, MARKS[state], self.counts[state]) for state in map(LayerState, CONDITIONAL) if self.counts[state]
        ]

    @property
    def is_long(self) -> bool:
        return self.span_m[1] - self.span_m[0] > WHOLE_UP_TO_KM * KM

    def most_urgent_km(self) -> int:
        """Return the kilometre of the first failure, or else of the first layer that is still to be tested."""
        return next(each.number for state in _WORST_FIRST for each in self.kilometres if each.state == state)

    def picture(self, km: int | None = None) -> SafeString:
        """Return the SVG of one kilometre of the main line, or of all of it. It is blank if that has no layers."""
        low, high = map(Decimal, self.span_m if km is None else (km * KM, (km + 1) * KM))
        return picture(self.item, Place("", low, high)) if self.kilometres else SafeString()

    def pictures(self) -> list[SafeString]:
        kilometres = [each.number for each in self.kilometres if each.state] if self.is_long else [None]
        return [drawn for km in kilometres if (drawn := self.picture(km))]

    def stacks(self, km: int | None = None) -> list[Stack]:
        """Return the stack of each place. With `km`, those at a chainage of another kilometre are left out."""
        layers = self.item.layers.laid().exclude(place_key="")
        if km is not None:
            layers = layers.exclude(AT_CHAINAGE & (Q(from_m__lt=km * KM) | Q(from_m__gt=(km + 1) * KM)))
        return stacks(bars_of(layers)) if self.has_places else []


def bars_of(layers: LayerQuerySet) -> list[Bar]:
    ends = (Cast(name, FloatField()) for name in ("from_m", "to_m"))
    rows = layers.order_by().values_list("pk", *ends, "number", "side", "state", "place", "place_key")
    return list(map(Bar._make, rows))


def picture(item: WorkItem, place: Place) -> SafeString:
    """Return the SVG of a work item at one place, between its chainages if it has any."""
    bars = bars_of(item.layers.laid().within(place.name, place.from_m, place.to_m))
    if place.from_m is None or place.to_m is None or place.from_m == place.to_m:
        return _alone(bars)
    return svg(bars, float(place.from_m), float(place.to_m))


def stacks(bars: Iterable[Bar]) -> list[Stack]:
    """Return a stack for each place: the main line's by chainage, and then the rest by name."""
    places = [list(own) for _key, own in groupby(sorted(bars, key=_place_then_age), lambda bar: bar.place_key)]
    places.sort(key=lambda own: (0, own[0].from_m) if own[0].is_at_chainage else (1, 0))
    return [Stack(own[0].place, _alone(own)) for own in places if own[0].place]


def _place_then_age(bar: Bar) -> tuple[str, int]:
    return bar.place_key, bar.pk


def _alone(bars: Sequence[Bar]) -> SafeString:
    """Draw one place's layers: a small section if they have a length, or else a plain stack."""
    ends = {end for bar in bars for end in (bar.from_m, bar.to_m) if end is not None}
    if len(ends) > 1:
        return svg(bars, min(ends), max(ends), "ramp" if max(ends) - min(ends) <= KM else "line")
    return svg(bars, 0, 0, "stack")


def _worst(states: Collection[str]) -> str:
    return next((state for state in _WORST_FIRST if state in states), "")


def _chainage(metres: float) -> str:
    return format_chainage(Decimal(round(metres)))


def _where(bar: Bar) -> str:
    ends = [] if bar.is_at_chainage else [_chainage(end) for end in (bar.from_m, bar.to_m) if end is not None]
    return ", ".join(filter(None, [escape(bar.place) if bar.place else "", " – ".join(dict.fromkeys(ends))]))


def _upright(x_pct: float, top: float, bottom: float) -> str:
    return f'<line x1="{x_pct:.2f}%" x2="{x_pct:.2f}%" y1="{top}" y2="{bottom}"/>'


def svg(bars: Sequence[Bar], low: float, high: float, shape: str = "line") -> SafeString:
    """Draw layers between two chainages, with a flag for each place at one of them. With no length, draw a stack.

    Chainages are drawn as shares of the width, so that the whole road shows on any screen, with text of one size.
    """
    flagged = sorted((bar for bar in bars if bar.is_at_chainage and low < high), key=_place_then_age)
    bars = [bar for bar in bars if not (bar.is_at_chainage and low < high)]
    numbers = range(min((bar.number for bar in bars), default=1), max((bar.number for bar in bars), default=1) + 1)
    row_px = min(30 if shape == "line" else 24, max(16, 420 // len(numbers)))
    top = _TOP + _FOR_FLAGS * bool(flagged)
    bottom = top + row_px * len(numbers)

    def x_of(metres: float) -> float:
        return 100 * (min(max(metres, low), high) - low) / (high - low)

    def frame() -> Iterable[str]:
        yield f'<rect class="ground" y="{top}" width="100%" height="{bottom - top}"/>'
        for metres, _digits in round_values(low, high, _MOST_TICKS[shape], least_step=1) if low < high else ():
            yield _upright(x_of(metres), top, bottom + 5)
            yield f'<text class="tick" x="{x_of(metres):.2f}%" y="{bottom + 19}">{_chainage(metres)}</text>'
        for number in numbers:
            yield f'<text x="-14" y="{bottom - row_px * (number - numbers[0] + 0.5) + 4:.0f}">{number}</text>'

    def layers() -> Iterable[str]:
        address, word = reverse("layers:sheet", args=[0]), escape(_("Layer"))
        labels = {value: escape(label) for value, label in (*LayerState.choices, *Side.choices)}
        for bar in bars:
            x, length = 0.0, 100.0
            if low < high and bar.from_m is not None and bar.to_m is not None:
                x, length = x_of(bar.from_m), max(x_of(bar.to_m) - x_of(bar.from_m), 0.4)
            above, share = _HALVES[Side(bar.side)]
            y, height = bottom - row_px * (bar.number - numbers[0] + 1 - above), row_px * share
            mark = MARKS[LayerState(bar.state)] if length > 2 or bar.state == LayerState.FAILED else ""
            yield (
                f'<a class="{bar.state}" href="{address.replace("/0/", f"/{bar.pk}/")}">'
                f"<title>{word} {bar.number}, {_where(bar)}, {labels[bar.side]}: {labels[bar.state]}</title>"
                f'<rect x="{x:.2f}%" y="{y:.1f}" width="{length:.2f}%" height="{height:.1f}"/>'
                f'<text x="{x + length / 2:.2f}%" y="{y + height / 2 + 4:.1f}">{mark}</text></a>'
            )

    def flags() -> Iterable[str]:
        for own in (list(each) for _key, each in groupby(flagged, lambda bar: bar.place_key)):
            state, x = LayerState(_worst({bar.state for bar in own})), x_of(own[0].from_m or 0)
            yield (
                f'<g class="flag {state}"><title>{_where(own[0])}: {escape(state.label)}</title>'
                f'{_upright(x, top - 4, bottom)}<circle cx="{x:.2f}%" cy="10" r="8"/>'
                f'<text x="{x:.2f}%" y="14">{MARKS[state]}</text></g>'
            )

    body = "".join([*frame(), *layers(), *flags()])
    return SafeString(f'<svg class="long-section {shape}" height="{bottom + _BELOW}">{body}</svg>')
