"""Each technician against the others, and the runs of differences that show one of them drifting."""

from dataclasses import dataclass
from datetime import date
from itertools import groupby, takewhile
from statistics import fmean

from apps.quality.precision.pairs import Scatter, Technician

LEAST_RUN = 8  # by chance alone, the last eight fall on one side once in 128 times


@dataclass(frozen=True)
class Run:
    """A technician's latest tests, all above or all below those of the `others` who tested the same samples."""

    technician: Technician
    others: frozenset[Technician]
    length: int
    since: date
    mean_difference: float
    mean_share: float  # the same, in % of each pair's mean


@dataclass(frozen=True)
class Share(Scatter):
    """The pairs that one technician had a part in."""

    technician: Technician

    @property
    def mean_difference(self) -> float | None:
        """Their result less the other technician's, on average."""
        differences = [each.difference(self.is_relative, self.technician) for each in self.between.members]
        return fmean(differences) if differences else None

    @property
    def run(self) -> Run | None:
        """The run that their latest test belongs to, if it is long. The points of one field test count as one."""
        tests = [list(points) for _test, points in groupby(self.between.members, lambda each: each.second.test)]
        means = [fmean(each.difference(self.is_relative, self.technician) for each in points) for points in tests]
        latest = list(takewhile(lambda each: each * means[-1] > 0, reversed(means)))
        if len(latest) < LEAST_RUN:
            return None
        pairs = [points[0] for points in tests[-len(latest) :]]
        others = frozenset(person for each in pairs for person in each.technicians) - {self.technician}
        share = fmean(fmean(each.difference(True, self.technician) for each in some) for some in tests[-len(latest) :])
        return Run(self.technician, others, len(latest), pairs[0].day, fmean(latest), share)


def shares_of(scatter: Scatter) -> list[Share]:
    people = sorted({person for each in scatter.members for person in each.technicians}, key=lambda each: each[::-1])
    return [
        Share([each for each in scatter.members if person in each.technicians], scatter.is_relative, person)
        for person in people
    ]


def runs_in(scatter: Scatter) -> list[Run]:
    """Return the runs, leaving out any that only mirrors another: one against a single person who has a run."""
    found: list[Run] = []
    runs = filter(None, (each.run for each in shares_of(scatter)))
    for run in sorted(runs, key=lambda each: (-len(each.others), -each.length, -each.mean_difference)):
        if not any(run.others == {each.technician} for each in found):
            found.append(run)
    return found
