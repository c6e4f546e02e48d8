"""Each pair against its limit: the standard's, or else the laboratory's own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import sqrt

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.comparing import RepeatLimit
from apps.core.numbers import significant
from apps.quality.precision.pairs import Pair, Scatter

LEAST_BASELINE, MOST_BASELINE = 10, 30  # earlier pairs. The limit then stays, or a slow drift would widen it.
_NOISE = 1e-9  # of floats, which must not put a difference that equals its limit beyond it
_THREE_SIGMA = 3 * sqrt(2)  # a difference scatters √2 times as much as one result


class Basis(models.TextChoices):
    STANDARD = "standard", _("The standard's limit")
    TYPED = "typed", _("The laboratory's limit")
    PAIRS = "pairs", _("Limit from earlier pairs")


@dataclass(frozen=True)
class Judged:
    """A pair with its limit, if it has one yet. If `is_relative`, both it and the difference are in % of the mean."""

    pair: Pair
    is_relative: bool
    limit: Decimal | None = None
    basis: Basis | None = None

    @property
    def difference(self) -> float:
        return self.pair.difference(self.is_relative)

    @property
    def is_out(self) -> bool:
        return self.is_beyond_limit or self.pair.is_reversed

    @property
    def is_beyond_limit(self) -> bool:
        return self.limit is not None and abs(self.difference) > float(self.limit) * (1 + _NOISE)


def _holds(limit: RepeatLimit, pair: Pair) -> bool:
    is_meant = limit.result == pair.result and limit.where.items() <= pair.conditions.items()
    return is_meant and not (limit.is_for_one_technician and pair.is_between)


def judge(scatter: Scatter, standards: Sequence[RepeatLimit], typed: Decimal | None) -> Iterator[Judged]:
    """Yield each pair with its limit. One that comes from pairs rests on earlier tests that were within theirs."""
    baseline: list[Pair] = []
    for pair in scatter.members:
        judged = Judged(pair, scatter.is_relative)
        earlier = Scatter([each for each in baseline if each.second.test != pair.second.test], scatter.is_relative)
        if standard := next((each for each in standards if _holds(each, pair)), None):
            judged = Judged(pair, standard.is_relative, standard.most, Basis.STANDARD)
        elif typed is not None:
            judged = Judged(pair, scatter.is_relative, typed, Basis.TYPED)
        elif earlier.pairs >= LEAST_BASELINE and (spread := earlier.standard_deviation):
            judged = Judged(pair, scatter.is_relative, significant(_THREE_SIGMA * spread, 2), Basis.PAIRS)
        if pair.is_independent and not judged.is_out and len(baseline) < MOST_BASELINE:
            baseline.append(pair)
        yield judged
