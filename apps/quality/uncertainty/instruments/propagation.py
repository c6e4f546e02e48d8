"""What each instrument and input adds to the uncertainty of each result, and what is not known."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from math import hypot
from random import Random
from typing import Any, Literal

from apps.core.cells import indexes_in
from apps.quality.uncertainty.instruments.slopes import Slopes, Values

Part = Literal["calibration", "resolution", "source"]
# Besides a part without its figure: a value that no named instrument read, and a result that moves in jumps.
Lack = Part | Literal["instrument", "slope"]

MOST_ALONE, BATCHES = 100, 32
_TINY = 1e-5  # of a reading: too little to cross a limit, and much beside the noise of a fit
_REACH, _UNKNOWN_REACH = 3, 0.05  # how far to look for a jump: in standard uncertainties, or else as a share


@dataclass(frozen=True)
class Influence:
    """An instrument or an input, with the errors that it may put into cells.

    Attributes:
        errors: For each part that is known, its independent errors. Each holds the standard uncertainty of the cells
            that it moves together.
        lacks: The parts that are not known.
    """

    name: str
    label: Any
    cells: Sequence[str]
    errors: dict[Part, list[Values]] = field(default_factory=dict)
    lacks: Sequence[Lack] = ()


@dataclass(frozen=True)
class Contribution:
    """A standard uncertainty in the result's unit. It is zero where an error cancels, as in a difference."""

    name: str  # an instrument's code, or the pattern of an input's cells
    label: Any  # text, which may be lazily translated
    part: Part
    standard: float


@dataclass(frozen=True)
class Missing:
    """Something that the result depends on, and whose uncertainty is not known."""

    name: str
    label: Any
    part: Lack


@dataclass(frozen=True)
class Propagated:
    """One result, unrounded, with its contributions from the largest down."""

    value: float
    contributions: list[Contribution] = field(default_factory=list)
    missing: list[Missing] = field(default_factory=list)

    @property
    def standard(self) -> float:
        """The known contributions together."""
        return hypot(*(each.standard for each in self.contributions))


def propagate(slopes: Slopes, influences: Iterable[Influence]) -> dict[str, Propagated]:
    """Return each result with the influences that it depends on."""
    found = {path: Propagated(value) for path, value in slopes.results.items()}
    for each in influences:
        smooth, jumping = _dependants(slopes, each)
        for part, errors in each.errors.items() if smooth else ():
            moves = [slopes.along(batch) for batch in _batches(errors)]
            for path in smooth:
                if all(path in move for move in moves):
                    standard = hypot(*(move[path] for move in moves))
                    found[path].contributions.append(Contribution(each.name, each.label, part, standard))
                else:
                    jumping.add(path)
        for path in smooth | jumping:
            lacks = each.lacks or (["slope"] if path in jumping else [])
            found[path].missing.extend(Missing(each.name, each.label, lack) for lack in lacks)
    for result in found.values():
        result.contributions.sort(key=lambda each: -each.standard)
    return found


def _dependants(slopes: Slopes, influence: Influence) -> tuple[set[str], set[str]]:
    """Return the results that follow an influence's cells smoothly, and those that only jump, as from a table."""
    random = Random(0)
    uneven = {cell: random.uniform(0.5, 1) for cell in influence.cells}  # so that nothing cancels
    near = {cell: share * slopes.size_of(cell) for cell, share in uneven.items()}
    sides = [slopes.secants(near, step) for step in (_TINY, -_TINY)]
    moving = {path for side in sides for path, move in side.items() if move}
    smooth = {path for path in moving if all(side.get(path, True) for side in sides)}
    jumping = moving - smooth | {path for path in slopes.results if not any(path in side for side in sides)}
    if len(smooth) < len(slopes.results):
        reach = {cell: _UNKNOWN_REACH * slopes.size_of(cell) if influence.lacks else 0 for cell in uneven}
        for cell, error in (pair for errors in influence.errors.values() for each in errors for pair in each.items()):
            reach[cell] += _REACH * abs(error)
        far = {cell: share * reach[cell] for cell, share in uneven.items()}
        jumping |= {path for side in (1, -1) for path, move in slopes.secants(far, side).items() if move} - smooth
    return smooth, jumping


def _batches(errors: Sequence[Values]) -> Iterator[Values]:
    """Yield the errors one by one. If they are many, deal those of single cells in tables into batches.

    Neighbours never share a batch, so the result of one point stays exact. The signs are random, so for a result of
    all points the squares still add up on average, and its figure is good to about a tenth.
    """
    dealt = []
    for each in errors:
        if len(errors) > MOST_ALONE and len(each) == 1 and indexes_in(*each):
            dealt.append(each)
        else:
            yield each
    random = Random(0)
    for first in range(min(len(dealt), BATCHES)):
        yield {cell: random.choice((1, -1)) * error for each in dealt[first::BATCHES] for cell, error in each.items()}
