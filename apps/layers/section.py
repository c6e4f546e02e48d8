"""A work item's long section: chainage across, layers up."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import ceil
from typing import Any, NamedTuple

from django.db.models import Count, FloatField, Max, Min
from django.db.models.functions import Cast, Floor
from django.urls import reverse
from django.utils.html import escape
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from apps.core.chainage import format_chainage
from apps.core.charts.axes import round_values
from apps.samples.models import LayerState, Side, WorkItem

KM = 1000
WHOLE_UP_TO_KM = 3  # a longer road is shown a kilometre at a time
MARKS = {LayerState.ACCEPTED: "✓", LayerState.FAILED: "✗", LayerState.UNTESTED: "?"}

_WIDTH, _LEFT, _RIGHT, _TOP, _BELOW = 1000, 34, 44, 6, 26
_WORST_FIRST = (LayerState.FAILED, LayerState.UNTESTED, LayerState.ACCEPTED)
_HALVES = {Side.WHOLE: (0, 1), Side.LEFT: (0, 0.5), Side.RIGHT: (0.5, 0.5)}  # its top and height, in rows


class Kilometre(NamedTuple):
    number: int
    state: str  # the worst of its layers, or blank if it has none

    @property
    def mark(self) -> str:
        return MARKS[LayerState(self.state)] if self.state else ""


@dataclass(frozen=True)
class Road:
    item: WorkItem
    kilometres: list[Kilometre]
    counts: dict[str, int]  # of layers, by state
    span_m: tuple[float, float]

    @classmethod
    def of(cls, item: WorkItem) -> "Road":
        """Sum up the layers by kilometre in the database, so that a long road costs little more than a short one."""
        layers = item.layers.laid().at("").order_by().values("state", km=Floor(Cast("from_m", FloatField()) / KM))
        worst: dict[int, set[str]] = {}
        counts = dict.fromkeys(LayerState.values, 0)
        groups: list[Any] = list(layers.annotate(count=Count("*"), start=Min("from_m"), end=Max("to_m")))
        for group in groups:
            counts[group["state"]] += group["count"]
            for km in range(int(group["km"]), ceil(group["end"] / KM)):
                worst.setdefault(km, set()).add(group["state"])
        kilometres = [
            Kilometre(km, next((state for state in _WORST_FIRST if state in worst.get(km, ())), ""))
            for km in range(min(worst, default=0), max(worst, default=-1) + 1)
            if km in worst or km - 1 in worst  # a long gap shows as one
        ]
        span_m = min((each["start"] for each in groups), default=0), max((each["end"] for each in groups), default=0)
        return cls(item, kilometres, counts, (float(span_m[0]), float(span_m[1])))

    @property
    def is_long(self) -> bool:
        return self.span_m[1] - self.span_m[0] > WHOLE_UP_TO_KM * KM

    def most_urgent_km(self) -> int:
        """Return the kilometre of the first failure, or else of the first layer that is still to be tested."""
        return next(each.number for state in _WORST_FIRST for each in self.kilometres if each.state == state)

    def picture(self, km: int | None = None) -> SafeString:
        """Return the SVG of one kilometre, or of the whole road."""
        low, high = self.span_m if km is None else (km * KM, (km + 1) * KM)
        layers = self.item.layers.laid().at("").filter(from_m__lt=high, to_m__gt=low).order_by()
        ends = (Cast(name, FloatField()) for name in ("from_m", "to_m"))
        return _svg(list(layers.values_list("pk", *ends, "number", "side", "state")), low, high)

    def pictures(self) -> list[SafeString]:
        return (
            [self.picture(each.number) for each in self.kilometres if each.state] if self.is_long else [self.picture()]
        )


def _chainage(metres: float) -> str:
    return format_chainage(Decimal(round(metres)))


def _svg(layers: Sequence[tuple[int, float, float, int, str, str]], low: float, high: float) -> SafeString:
    numbers = range(min((row[3] for row in layers), default=1), max((row[3] for row in layers), default=1) + 1)
    row_px = min(30, max(16, 420 // len(numbers)))
    bottom, rate = _TOP + row_px * len(numbers), (_WIDTH - _LEFT - _RIGHT) / (high - low)

    def x_of(metres: float) -> float:
        return _LEFT + rate * (min(max(metres, low), high) - low)

    def frame() -> Iterable[str]:
        yield f'<rect class="ground" x="{_LEFT}" y="{_TOP}" width="{x_of(high) - _LEFT:.1f}" height="{bottom - _TOP}"/>'
        for metres, _digits in round_values(low, high, 10, least_step=1):
            yield f'<path d="M{x_of(metres):.1f} {_TOP}V{bottom + 5}"/>'
            yield f'<text x="{x_of(metres):.1f}" y="{bottom + 19}">{_chainage(metres)}</text>'
        for number in numbers:
            yield f'<text x="{_LEFT / 2}" y="{bottom - row_px * (number - numbers[0] + 0.5) + 4:.0f}">{number}</text>'

    def bars() -> Iterable[str]:
        address, word = reverse("layers:sheet", args=[0]), escape(_("Layer"))
        labels = {value: escape(label) for value, label in (*LayerState.choices, *Side.choices)}
        for pk, start, end, number, side, state in layers:
            (top, share), x, width = _HALVES[Side(side)], x_of(start), max(x_of(end) - x_of(start), 2)
            y, height = bottom - row_px * (number - numbers[0] + 1 - top), row_px * share
            mark = MARKS[LayerState(state)] if width > 10 or state == LayerState.FAILED else ""
            yield (
                f'<a class="{state}" href="{address.replace("/0/", f"/{pk}/")}">'
                f"<title>{word} {number}, {_chainage(start)} – {_chainage(end)}, "
                f"{labels[side]}: {labels[state]}</title>"
                f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}"/>'
                f'<text x="{x + width / 2:.1f}" y="{y + height / 2 + 4:.1f}">{mark}</text></a>'
            )

    body = "".join([*frame(), *bars()])
    return SafeString(f'<svg class="long-section" viewBox="0 0 {_WIDTH} {bottom + _BELOW}">{body}</svg>')
