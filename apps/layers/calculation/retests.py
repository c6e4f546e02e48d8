"""The points (spots) of field density tests, and pairing those that failed with their retests."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import groupby

from apps.core.guard_band import CONDITIONAL
from apps.core.text import fold

RETEST_WITHIN_M = 10


@dataclass(frozen=True)
class Spot:
    sheet: int
    sample: str
    tested_on: date
    chainage_m: Decimal | None
    layer: str
    offset: str
    k_pct: Decimal
    required_k_pct: Decimal | None
    passed: bool
    number: int = 0  # on its sheet
    retested_by: int | None = None  # the number of a later point of its sheet
    first_revision: int = 0  # the id of the sheet that its own amends, if it amends one
    max_dry_density_g_cm3: Decimal | None = None
    goes_by_offset: bool = False  # its layer has no length, so its offset is what tells it from the other points
    # If it falls short by no more than the contract allows: the share of its layer's places that may do so.
    allowed_share_pct: Decimal | None = None
    conditional: str = ""  # its verdict, if it lies within a guard band. It has then not `passed`.
    unrounded_k_pct: Decimal | None = field(default=None, compare=False)  # for statistics, which are rounded once

    @property
    def turn(self) -> tuple[date, int]:
        """The point's place in time, for sorting. An amendment keeps its original's."""
        return self.tested_on, self.first_revision or self.sheet


@dataclass(frozen=True)
class Failure:
    """A failed point, with its retests in the order they were made."""

    spot: Spot
    retests: list[Spot]
    is_allowed: bool = False  # its latest test falls short, but within the contract's allowance for the layer

    @property
    def latest(self) -> Spot:
        return self.retests[-1] if self.retests else self.spot

    @property
    def is_made_good(self) -> bool:
        return self.latest.passed

    @property
    def is_open(self) -> bool:
        """Whether it still keeps its layer from being accepted."""
        return not (self.is_made_good or self.is_allowed)


def state_of(failures: Sequence[Failure]) -> str:
    """Return the state of a layer that has points: the worst that its open failures leave, or else accepted."""
    left = {each.latest.conditional or "failed" for each in failures if each.is_open}
    return next((state for state in ("failed", *CONDITIONAL) if state in left), "accepted")


def _distance(later: Spot, failed: Spot) -> tuple[bool, Decimal] | None:
    """Return how far a later point is from a failed one, as a sort key, or None if it is another place."""
    offsets = fold(later.offset), fold(failed.offset)
    if fold(later.layer) != fold(failed.layer) or (all(offsets) and offsets[0] != offsets[1]):
        return None
    if failed.goes_by_offset and offsets[0] != offsets[1]:
        return None
    if later.chainage_m is None or failed.chainage_m is None:
        is_named = failed.goes_by_offset and all(offsets)
        is_same = later.sample == failed.sample and (later.chainage_m == failed.chainage_m or is_named)
        return (offsets[0] != offsets[1], Decimal(0)) if is_same else None
    apart_m = abs(later.chainage_m - failed.chainage_m)
    return (offsets[0] != offsets[1], apart_m) if apart_m <= RETEST_WITHIN_M else None


def _may_follow(later: Spot, failure: Failure) -> bool:
    """Whether `later` may retest the failure. Within one sheet, only that sheet says which retests which."""
    own = [spot for spot in (failure.spot, *failure.retests) if spot.sheet == later.sheet]
    return not own or own[-1].retested_by == later.number


def _runs(spots: Sequence[Spot]) -> list[list[Spot]]:
    """Group one sheet's points of one day by place, each first test followed by its retests."""
    by_number, retests = {spot.number: spot for spot in spots}, {spot.retested_by for spot in spots}
    runs = [[spot] for spot in spots if spot.number not in retests]
    for run in runs:
        while (later := run[-1].retested_by) in by_number:
            run.append(by_number[later or 0])
    return runs


def failures_among(spots: Sequence[Spot]) -> list[Failure]:
    """Return the failures of one layer, or of a work item's points that belong to none.

    Each has its retests up to the first that passed, and one retest answers one failure.
    """
    failures: list[Failure] = []
    for _turn, of_sheet in groupby(sorted(spots, key=lambda spot: spot.turn), lambda spot: spot.turn):
        runs, waiting = dict(enumerate(_runs(list(of_sheet)))), [each for each in failures if not each.is_made_good]
        # A point that fails again is matched first, so that a pass beside it does not outweigh it.
        pairs = sorted(
            (run[-1].passed, distance, index, place)
            for index, run in runs.items()
            for place, failure in enumerate(waiting)
            if (distance := _distance(run[0], failure.spot)) and _may_follow(run[0], failure)
        )
        answered = set()
        for _passed, _distance_of, index, place in pairs:
            if index in runs and place not in answered:
                waiting[place].retests.extend(runs.pop(index))
                answered.add(place)
        failures += [Failure(run[0], run[1:]) for run in runs.values() if not run[0].passed]
    return failures


def places_among(spots: Sequence[Spot]) -> list[list[Spot]]:
    """Return the tests of each place in the order they were made. Only a place's last test counts.

    A failure is followed by its retests. A pass is followed by a later sheet's test at its chainage and offset.
    Which of one sheet's points share a place is for that sheet to say, so its own figures are never contradicted.
    """
    retests = {each.spot: each.retests for each in failures_among(spots)}
    later = {spot for each in retests.values() for spot in each}
    places: list[list[Spot]] = []
    known = defaultdict[object, list[list[Spot]]](list)
    for spot in sorted((each for each in spots if each not in later), key=lambda each: each.turn):
        run = [spot, *retests.get(spot, ())]
        place = next((each for each in known[position_of(spot)] if _is_repeated(each[-1], by=spot)), [])
        if not place:
            places.append(place)
        place += run
        for position in set(map(position_of, run)) - {None}:
            known[position].append(place)
    return places


def position_of(spot: Spot) -> tuple[Decimal | None, str, str] | None:
    """Return what tells a point's place from the others, or None if nothing does."""
    is_told = spot.offset if spot.goes_by_offset else spot.chainage_m is not None
    return (spot.chainage_m, fold(spot.offset), fold(spot.layer)) if is_told else None


def _is_repeated(last: Spot, by: Spot) -> bool:
    return last.passed and last.sheet != by.sheet and last.turn < by.turn


def count_apart(spots: Sequence[Spot]) -> int:
    """Return how many of the points lie apart: at other offsets, or a retest's reach or more along the road."""
    apart: list[Spot] = []
    for spot in sorted(spots, key=lambda each: (not each.offset, each.chainage_m or 0)):
        is_placed = spot.chainage_m is not None and position_of(spot)
        near = filter(None, (_distance(spot, each) for each in apart if is_placed))
        if all(apart_m >= RETEST_WITHIN_M for _offset, apart_m in near):
            apart.append(spot)
    return len(apart)
