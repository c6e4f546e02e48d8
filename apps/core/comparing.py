"""What a kind declares about setting its tests side by side, as repeats of one sample or in a source's trends."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from apps.core.numbers import plain


class Spot(NamedTuple):
    """One point of a test on the works, with an unrounded result."""

    name: str
    value: float
    day: str
    verdict: str

    def reverses(self, other: "Spot") -> bool:
        """Whether one of the two passes, and the other plainly fails."""
        return {self.verdict, other.verdict} in ({"pass", "fail"}, {"conditional-pass", "fail"})


@dataclass(frozen=True)
class RepeatLimit:
    """The most by which the standard lets two results of one sample differ.

    Attributes:
        is_relative: `most` is a percentage of their mean.
        where: It holds only for tests with these cells.
        is_for_one_technician: It says nothing of two technicians.
    """

    result: str
    most: Decimal
    is_relative: bool = False
    where: Mapping[str, str] = field(default_factory=dict)
    is_for_one_technician: bool = False


@dataclass(frozen=True, kw_only=True)
class Comparing:
    """When two tests of a kind can be compared, and how their results scatter.

    Attributes:
        conditions: The cells that must agree.
        only_for: The cells among those that bear on one result alone, each with that result.
        calculation: It is the same in the versions of an own method that calculate alike.
        relative: The results whose scatter grows with them.
        unmeasured: The headline results that describe the test and not the soil, such as R².
        by_point: The result that is compared point by point, in place of the headline.
        spots: Returns that result by place, given a sheet's cells and its unrounded results.
    """

    conditions: Sequence[str] = ()
    only_for: Mapping[str, str] = field(default_factory=dict)
    calculation: str = ""
    relative: Sequence[str] = ()
    unmeasured: Sequence[str] = ()
    limits: Sequence[RepeatLimit] = ()
    by_point: str = ""
    spots: Callable[[Mapping[str, str], Mapping[str, Any]], Mapping[Hashable, Spot]] = lambda cells, results: {}

    def bearing_on(self, result: str, conditions: Mapping[str, str]) -> dict[str, str]:
        return {cell: text for cell, text in conditions.items() if self.only_for.get(cell, result) == result}


def spelt(value: object) -> str:
    """Return a condition as text, in which 95 and 95.0 are the same."""
    return plain(value.normalize()) if isinstance(value, Decimal) else str(value or "")
