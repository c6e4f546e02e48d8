"""An axis: how far it reaches, and where its ticks stand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from math import ceil, floor, log10

from apps.core.chainage import format_chainage
from apps.core.i18n import localize_number

_SLACK = 1e-9  # of a step, so that a tick right at a limit is kept


def round_values(low: float, high: float, most: int, least_step: float = 0) -> list[tuple[float, str]]:
    """Return the multiples of 1, 2 or 5 that cut a range into `most` parts or fewer, each with its digits.

    >>> [digits for _value, digits in round_values(1.62, 1.81, 6)]
    ['1.65', '1.70', '1.75', '1.80']
    """
    wanted = max((high - low) / most, least_step)
    power = floor(log10(wanted))
    step = next(each for lead in (1, 2, 5, 10) if (each := lead * 10.0**power) >= wanted * (1 - _SLACK))
    places = max(0, -floor(log10(step) + _SLACK))
    turns = range(ceil(low / step - _SLACK), floor(high / step + _SLACK) + 1)
    return [(turn * step, f"{turn * step:.{places}f}") for turn in turns]


def _round_logarithms(low: float, high: float, most: int) -> list[tuple[float, str]]:
    powers = range(floor(log10(low)), ceil(log10(high)) + 1)
    for leads in ((1, 2, 5), (1,)):
        values = [each for power in powers for lead in leads if low <= (each := Decimal(lead).scaleb(power)) <= high]
        if len(values) <= most + 2:
            break
    if len(values) < 2:
        return round_values(low, high, most)
    return [(float(each), f"{each:f}") for each in values[:: ceil(len(values) / (most + 2))]]


def _round_days(low: float, high: float, most: int) -> list[tuple[float, str]]:
    """Return ticks among days' ordinals: the first of each few months, or over a short time each few days.

    >>> [text for _day, text in _round_days(date(2025, 11, 20).toordinal(), date(2026, 9, 2).toordinal(), 4)]
    ['01/2026', '04/2026', '07/2026']
    """
    if high - low < 75:
        return [(day, f"{date.fromordinal(round(day)):%d/%m/%y}") for day, _digits in round_values(low, high, most, 1)]
    first, last = (12 * day.year + day.month - 1 for day in (date.fromordinal(floor(end)) for end in (low, high)))
    wanted = (last - first) / most
    step = next((each for each in (1, 2, 3, 6) if each >= wanted), 12 * ceil(wanted / 12))
    days = [date(month // 12, month % 12 + 1, 1) for month in range(first + 1, last + 1) if month % step == 0]
    return [(day.toordinal(), f"{day:%m/%Y}") for day in days]


def _as_chainage(metres: float) -> str:
    return format_chainage(Decimal(round(metres))) if metres >= 0 else ""


@dataclass
class Axis:
    title: str = ""
    low: float | None = None  # an end that is not set follows the values
    high: float | None = None
    margin: float = 0.05  # beyond the values, as a share of their range
    is_logarithmic: bool = False
    is_reversed: bool = False
    is_time: bool = False
    most_ticks: int = 8
    least_step: float = 0
    ticks: Sequence[float] = ()  # where none are given, they stand at round values
    label: Callable[[float], str] | None = None
    values: list[float] = field(default_factory=list)  # those that the axis must reach

    def mark_chainages(self, most: int = 5) -> None:
        self.most_ticks, self.least_step, self.label = most, 1, _as_chainage

    def mark_days(self, most: int = 6) -> None:
        """Make it an axis of time, whose values are days as `date.toordinal` gives them."""
        self.most_ticks, self.least_step, self.is_time = most, 1, True

    def limits(self) -> tuple[float, float]:
        """Return the axis's low and high ends, which differ even around a single value."""
        fixed = [each for each in (self.low, self.high) if each is not None]
        values = [self._scaled(each) for each in self.values if self.can_show(each)] or [0]
        least, most = min(values), max(values)
        if most - least <= _SLACK * abs(most):
            around = self.least_step or 0.05 * abs(most) or 0.5
            least, most = least - around, most + around
        beyond = self.margin * (most - least)
        least, most = (10**each if self.is_logarithmic else each for each in (least - beyond, most + beyond))
        low, high = (least if self.low is None else self.low), (most if self.high is None else self.high)
        return (low, high) if low < high else (min([least, *fixed]), max([most, *fixed]))

    def can_show(self, value: float) -> bool:
        return value > 0 or not self.is_logarithmic

    def _scaled(self, value: float) -> float:
        return log10(value) if self.is_logarithmic else value

    def placing(self, start: float, end: float) -> Callable[[float], float]:
        """Return the function that turns a value into a coordinate, where the axis runs from `start` to `end`."""
        low, high = map(self._scaled, self.limits())
        if self.is_reversed:
            start, end = end, start
        rate = (end - start) / (high - low)
        return lambda value: start + rate * (self._scaled(value) - low)

    def labelled_ticks(self, most: int) -> list[tuple[float, str]]:
        (low, high), most = self.limits(), max(2, min(most, self.most_ticks))
        if self.ticks:
            found = [(each, f"{each:g}") for each in self.ticks if low <= each <= high]
        elif self.is_time:
            found = _round_days(low, high, most)
        elif self.is_logarithmic:
            found = _round_logarithms(low, high, most)
        else:
            found = round_values(low, high, most, self.least_step)
        return [(value, self.label(value) if self.label else localize_number(digits)) for value, digits in found]
