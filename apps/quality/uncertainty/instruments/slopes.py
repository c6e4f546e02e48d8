"""Numerical derivatives of a calculation that may pick a lowest value, fit a curve or switch at a limit."""

from collections.abc import Callable, Mapping
from math import hypot, isclose, sqrt

Values = Mapping[str, float]
Model = Callable[[Values], Values]  # the results, given what is added to some readings

STEP = 1e-5  # of a reading: too small to cross a limit, and large beside the noise of a fit
_NOISE = 1e-11  # of a result


class Slopes:
    """The response of a model's results to errors in its readings."""

    def __init__(self, model: Model, readings: Values) -> None:
        self.model, self.readings, self.results = model, readings, model({})

    def size_of(self, cell: str) -> float:
        return abs(self.readings[cell]) or 1

    def along(self, errors: Values) -> dict[str, float | None]:
        """Return how far each result moves, to first order, when the readings have these errors together.

        At a limit, where the result jumps on one side, the other side counts. It is None if it jumps on both.
        Where two readings tie for the lowest, each moves the result on one side only. The root mean square of the
        sides then makes the two count as one.

        >>> lowest = lambda by: {"lowest": min(5 + by.get("a", 0), 5 + by.get("b", 0))}
        >>> round(Slopes(lowest, {"a": 5, "b": 5}).along({"a": 0.1})["lowest"], 4)
        0.0707
        """
        step = STEP * min(self.size_of(cell) / abs(error) for cell, error in errors.items())
        sides = {each: self.secants(errors, each) for each in (step, -step)}
        halves: dict[float, Values] = {}
        found: dict[str, float | None] = {}
        for path in self.results:
            slopes = {each: side[path] for each, side in sides.items() if path in side}
            if len(slopes) < 2 or not isclose(*slopes.values(), rel_tol=0.05):
                halves = halves or {each: self.secants(errors, each / 2) for each in sides}
                slopes = {each: slope for each, slope in slopes.items() if self._holds(path, slope, halves[each], step)}
            found[path] = hypot(*slopes.values()) / sqrt(len(slopes)) if slopes else None
        return found

    def _holds(self, path: str, slope: float, at_half: Values, step: float) -> bool:
        """Whether half the step gives the same slope. Across a jump it gives twice as much, or nothing."""
        noise = 10 * _NOISE * abs(self.results[path]) / step
        return path in at_half and isclose(slope, at_half[path], rel_tol=0.2, abs_tol=noise)

    def secants(self, errors: Values, step: float) -> dict[str, float]:
        """Return the change of each result for each unit of `step`. One that loses its value is left out."""
        moved = self.model({cell: step * error for cell, error in errors.items()})
        changes = ((path, moved[path] - value, value) for path, value in self.results.items() if path in moved)
        return {path: change / step if abs(change) > _NOISE * abs(value) else 0 for path, change, value in changes}
