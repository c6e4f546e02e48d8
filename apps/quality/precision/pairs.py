"""Two results for one sample, and the arithmetic of many such pairs. Nothing here needs the database."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from math import sqrt
from statistics import fmean
from typing import NamedTuple


class Technician(NamedTuple):
    pk: int
    name: str


class Side(NamedTuple):
    """One of a pair's two results."""

    sheet: int  # the revision in force
    test: int  # its first revision, which an amendment does not change
    technician: Technician
    value: float  # unrounded


@dataclass(frozen=True)
class Pair:
    """A result and its repeat.

    Attributes:
        day: The later test's.
        conditions: The cells that the two tests share, and that bear on this result.
        place: The point, for a test on the works.
        is_reversed: One of the two passes that point, and the other fails it.
        is_independent: It enters the standard deviation, in which each test counts once.
    """

    result: str
    sample: str
    day: date
    first: Side
    second: Side
    conditions: Mapping[str, str]
    place: str = ""
    is_reversed: bool = False
    is_independent: bool = True

    @property
    def mean(self) -> float:
        return (self.first.value + self.second.value) / 2

    @property
    def technicians(self) -> set[Technician]:
        return {self.first.technician, self.second.technician}

    @property
    def is_between(self) -> bool:
        return len(self.technicians) == 2

    def difference(self, is_relative: bool, of: Technician | None = None) -> float:
        """Return the repeat less the first result, or `of`'s less the other's. A relative one is in % of their mean."""
        gap = self.second.value - self.first.value
        if is_relative and gap:
            gap *= 200 / (abs(self.first.value) + abs(self.second.value))
        return -gap if self.is_between and of == self.first.technician else gap


@dataclass(frozen=True)
class Scatter:
    """The scatter of some pairs of one result, in its unit or, if `is_relative`, in % of the result."""

    members: Sequence[Pair]
    is_relative: bool

    @property
    def pairs(self) -> int:
        return len(self.members)

    @property
    def standard_deviation(self) -> float | None:
        """That of a single result, √(Σd²/2n)."""
        squares = [each.difference(self.is_relative) ** 2 for each in self.members]
        return sqrt(fmean(squares) / 2) if squares else None

    @property
    def within(self) -> "Scatter":
        """The pairs whose two tests one technician made."""
        return Scatter([each for each in self.members if not each.is_between], self.is_relative)

    @property
    def between(self) -> "Scatter":
        return Scatter([each for each in self.members if each.is_between], self.is_relative)

    @property
    def lowest(self) -> float | None:
        return min((min(each.first.value, each.second.value) for each in self.members), default=None)

    @property
    def highest(self) -> float | None:
        return max((max(each.first.value, each.second.value) for each in self.members), default=None)

    @property
    def sheets(self) -> list[int]:
        return sorted({side.sheet for each in self.members for side in (each.first, each.second)})
