"""The ground of a stretch that no layer covers, by layer number and side."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from apps.layers.calculation.rules import Extent

Span = tuple[Decimal, Decimal]

MOST_LOTS_APART = 2  # a point in every lot can leave two lots between neighbours, and no more
_NO_LENGTH = Decimal(0), Decimal(1)  # stands for all of a place without chainages


class Uncovered(NamedTuple):
    first: int  # the numbers of the layers that are missing there
    last: int
    side: str
    span: Span | None


def _left_of(span: Span, covers: Iterable[Span]) -> Iterator[Span]:
    """Yield the pieces of `span` that none of `covers` has.

    >>> list(_left_of((0, 9), [(5, 7), (-2, 3)]))
    [(3, 5), (7, 9)]
    """
    reached, end = span
    for start, stop in [*sorted(covers), (end, end)]:
        if reached < min(start, end):
            yield reached, min(start, end)
        reached = max(reached, stop)


def untested(chainages: Iterable[Decimal], layer: Span, piece: Span, lot_m: Decimal) -> Iterator[Span]:
    """Yield what a `piece` of a layer has of each run without a point that is too long for lots of `lot_m`.

    >>> list(untested([10, 90, 290], (0, 1000), (80, 900), 100))
    [(290, 900)]
    """
    for start, end in pairwise(sorted([*layer, *(each for each in chainages if layer[0] < each < layer[1])])):
        if end - start > MOST_LOTS_APART * lot_m and (low := max(start, piece[0])) < (high := min(end, piece[1])):
            yield low, high


def uncovered(layers: Sequence[Extent], span: Span | None, side: str, first: int) -> list[Uncovered]:
    """Return where each number from `first` up to the highest of `layers` is missing. Like gaps are joined."""
    covers: dict[tuple[int, str], list[Span]] = defaultdict(list)
    for layer in layers:
        ends = (layer.from_m or Decimal(0), layer.to_m or Decimal(0)) if span else _NO_LENGTH
        covers[layer.number, layer.side].append(ends)
    found: dict[tuple[int, str, Span], int] = {}  # the first number of each gap, by its last
    for number in range(first, max((layer.number for layer in layers), default=first) + 1):
        halves = {
            half: list(_left_of(span or _NO_LENGTH, covers[number, half] + covers[number, "whole"]))
            for half in ("left", "right")
            if side in (half, "whole")
        }
        both = [
            (start, stop)
            for left in halves.get("left", ())
            for right in halves.get("right", ())
            if (start := max(left[0], right[0])) < (stop := min(left[1], right[1]))
        ]
        alone = [(half, rest) for half, pieces in halves.items() for piece in pieces for rest in _left_of(piece, both)]
        for half, piece in [*(("whole", piece) for piece in both), *alone]:
            found[number, half, piece] = found.pop((number - 1, half, piece), number)
    return [Uncovered(start, last, half, piece if span else None) for (last, half, piece), start in found.items()]
