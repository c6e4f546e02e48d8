"""A budget's second part: the scatter of repeats, or a figure that the laboratory enters."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from math import isclose, sqrt

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.numbers import plain, significant
from apps.quality.precision.pairs import Pair, Scatter
from apps.quality.uncertainty.combining import COVERAGE_FACTOR, FEWEST_PAIRS, is_covered


class Meaning(models.TextChoices):
    STANDARD = "standard_deviation", _("Standard deviation")
    EXPANDED = "expanded", _("Expanded uncertainty, k = 2")
    DIFFERENCE = "difference_limit", _("Limit on the difference of two results")
    BOUNDS = "bounds", _("Greatest error either way")


_DIVISORS = {Meaning.STANDARD: 1, Meaning.EXPANDED: COVERAGE_FACTOR, Meaning.DIFFERENCE: 2.8, Meaning.BOUNDS: sqrt(3)}


def as_text(value: float) -> str:
    """Return a figure to be stored. Four digits are the same on every processor and database."""
    return plain(significant(value, 4))


@dataclass(frozen=True)
class Figure:
    """A figure for a result or a reading, in its unit or, if `is_relative`, in % of it."""

    quantity: str
    value: str
    meaning: str
    source: str
    is_relative: bool = False

    @property
    def wording(self) -> str:
        return str(Meaning(self.meaning).label)

    def at(self, value: float) -> float:
        """Return the standard deviation that it gives this value."""
        return float(self.value) / _DIVISORS[Meaning(self.meaning)] * (abs(value) / 100 if self.is_relative else 1)


@dataclass(frozen=True)
class Repeats:
    """The pairs of one result by one method, as a budget keeps them.

    Attributes:
        conditions: The cells that make the method.
        sheets: The ids of each pair's two sheets.
        identical: How many pairs do not differ at all.
        between: How many are between technicians.
    """

    result: str
    conditions: Mapping[str, str]
    standard_deviation: str
    is_relative: bool
    is_between_technicians: bool
    low: str
    high: str
    sheets: Sequence[Sequence[int]]
    identical: int = 0
    between: int = 0

    @property
    def pairs(self) -> int:
        return len(self.sheets)

    @property
    def is_enough(self) -> bool:
        """Whether it may be used. Repeats that mostly do not differ were copied, or read too coarsely."""
        return (
            self.pairs >= FEWEST_PAIRS and bool(Decimal(self.standard_deviation)) and 2 * self.identical <= self.pairs
        )

    def among(self, standing: Container[int]) -> "Repeats":
        """Return it with only those pairs whose sheets both still stand."""
        return replace(self, sheets=[pair for pair in self.sheets if all(each in standing for each in pair)])

    def covers(self, value: float) -> bool:
        return is_covered(value, float(self.low), float(self.high))

    def at(self, value: float) -> float:
        return float(self.standard_deviation) * (abs(value) / 100 if self.is_relative else 1)


def by_method(pairs: Iterable[Pair], is_relative: bool) -> Iterator[Repeats]:
    """Yield one scatter for each method: of all its pairs, or of those between technicians if enough show more."""
    alike: dict[tuple[tuple[str, str], ...], list[Pair]] = {}
    for pair in pairs:
        alike.setdefault(tuple(sorted(pair.conditions.items())), []).append(pair)
    for conditions, some in sorted(alike.items()):
        every = Scatter(some, is_relative)
        rivals = [every, every.between] if every.between.pairs >= FEWEST_PAIRS else [every]
        used = max(rivals, key=lambda each: each.standard_deviation or 0)
        yield Repeats(
            result=some[0].result,
            conditions=dict(conditions),
            standard_deviation=as_text(used.standard_deviation or 0),
            is_relative=is_relative,
            is_between_technicians=not used.within.pairs,
            low=as_text(used.lowest or 0),
            high=as_text(used.highest or 0),
            sheets=[[each.first.sheet, each.second.sheet] for each in used.members],
            identical=sum(isclose(each.first.value, each.second.value) for each in used.members),
            between=used.between.pairs,
        )


def second_part(value: float, repeats: Repeats | None, figure: Figure | None) -> Repeats | Figure | None:
    """Return what gives this result its scatter. Both tell of the same scatter, so only the larger counts."""
    usable = [repeats if repeats and repeats.is_enough and repeats.covers(value) else None, figure]
    return max((each for each in usable if each and each.at(value)), key=lambda each: each.at(value), default=None)
