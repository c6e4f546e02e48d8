"""Numerical derivatives of a calculation that may pick a lowest value, fit a curve or switch at a limit."""

from collections.abc import Callable, Mapping
from math import hypot, inf, isclose, sqrt

Values = Mapping[str, float]
Model = Callable[[Values], Values]  # the results, given what is added to some readings

_NOISE = 1e-11  # of a result


class Slopes:
    """The response of a model's results to errors in its readings."""

    def __init__(self, model: Model, readings: Values) -> None:
        self.model, self.readings, self.results = model, readings, model({})

    def size_of(self, cell: str) -> float:
        return abs(self.readings[cell]) or 1

    def along(self, errors: Values) -> dict[str, float]:
        """Return how far each result moves when the readings have these errors together.

        The step is the error itself, each way, so a jump is never divided by a tiny step. A side that crosses a limit
        is dropped, since the result is on this side of it. Where two readings tie for the lowest, each moves the
        result one way only, and the root mean square of the sides makes the two count as one.

        >>> lowest = lambda by: {"lowest": min(5 + by.get("a", 0), 5 + by.get("b", 0))}
        >>> round(Slopes(lowest, {"a": 5, "b": 5}).along({"a": 0.1})["lowest"], 4)
        0.0707
        """
        sides = {step: self.secants(errors, step) for step in (1, -1)}
        halves: dict[int, Values] = {}
        found = {}
        for path in self.results:
            slopes = {step: side[path] for step, side in sides.items() if path in side}
            if len(slopes) == 2 and not isclose(*slopes.values(), rel_tol=0.1):
                halves = halves or {step: self.secants(errors, step / 2) for step in sides}
                # Across a jump, half the step gives another slope.
                straight = [step for step in sides if isclose(slopes[step], halves[step].get(path, inf), rel_tol=0.1)]
                slopes = {step: slopes[step] for step in straight} or slopes
            if slopes:
                found[path] = hypot(*slopes.values()) / sqrt(len(slopes))
        return found

    def secants(self, errors: Values, step: float) -> dict[str, float]:
        """Return the change of each result for each unit of `step`. One that loses its value is left out."""
        moved = self.model({cell: step * error for cell, error in errors.items()})
        changes = ((path, moved[path] - value, value) for path, value in self.results.items() if path in moved)
        return {path: change / step if abs(change) > _NOISE * abs(value) else 0 for path, change, value in changes}
