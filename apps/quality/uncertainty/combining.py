"""Putting the parts of a budget together, and rounding U with its result."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_HALF_UP, Decimal
from math import hypot

from apps.core.numbers import exact, plain

COVERAGE_FACTOR = 2
FEWEST_PAIRS = 10

_MOST_ROUNDED_DOWN = Decimal("0.05")
_REACH = 2  # a scatter is trusted from half the least result that showed it to twice the greatest


@dataclass(frozen=True)
class Parts:
    """The standard uncertainties of one result, in its unit."""

    calibration: float
    resolution: float
    scatter: float
    reference: float = 0

    @property
    def standard(self) -> float:
        """The combined standard uncertainty. Repeats already hold the resolution, so only the larger of the two counts.

        >>> Parts(calibration=3, resolution=1, scatter=4).standard, Parts(0, 4, 1, reference=3).standard
        (5.0, 5.0)
        """
        return hypot(self.calibration, max(self.resolution, self.scatter), self.reference)

    @property
    def expanded(self) -> float:
        return COVERAGE_FACTOR * self.standard


def last_place(result: str, figures: int = 0) -> Decimal:
    """Return one unit of a printed result's last digit."""
    printed = Decimal(result)
    return Decimal(1).scaleb(printed.adjusted() + 1 - figures if figures and printed else printed.as_tuple().exponent)  # type: ignore[arg-type]


def rounded_with(expanded: float, result: str, figures: int = 0) -> str:
    """Return U to the last place of the printed `result`. It rounds up where rounding down would take over 5 % off.

    >>> [rounded_with(each, "12.3") for each in (0.001, 0.14, 0.62, 0.64, 1.24)]
    ['0.1', '0.2', '0.6', '0.7', '1.2']
    >>> rounded_with(0.0000213, "0.000150", figures=3), rounded_with(234, "1200", figures=2)
    ('0.000021', '300')
    """
    value, place = exact(expanded), last_place(result, figures)
    nearest = value.quantize(place, ROUND_HALF_UP)
    return plain(nearest if nearest >= value * (1 - _MOST_ROUNDED_DOWN) else value.quantize(place, ROUND_CEILING))


def is_covered(value: float, low: float, high: float) -> bool:
    """Whether a scatter that was found between `low` and `high` says anything about `value`.

    >>> [is_covered(each, 10, 20) for each in (4, 5, 40, 41)], is_covered(-30, -20, -10)
    ([False, True, True, False], True)
    """
    return min(low / _REACH, low * _REACH) <= value <= max(high / _REACH, high * _REACH)
