"""The stresses that a test covered, beyond which its model is an extrapolation."""

from collections.abc import Iterable
from itertools import pairwise, product
from math import atan2, pi

from apps.methods.resilient_modulus.calculation.models import State

_MARGINS = (0.95, 1.05)  # a rig may miss a nominal stress by 5 %


def is_within(chosen: State, tested: Iterable[State]) -> bool:
    """Whether `chosen` lies in the convex hull of the states tested, each widened by 5 % in both stresses.

    It does if they surround it, which leaves no gap of over half a turn between their bearings.

    >>> tested = [State(20, 20), State(20, 60), State(140, 100), State(140, 280)]
    >>> is_within(State(80, 150), tested), is_within(State(20, 280), tested)
    (True, False)
    """
    bearings = sorted(
        atan2(up * each.max_stress_kpa - chosen.max_stress_kpa, across * each.confining_kpa - chosen.confining_kpa)
        for each, across, up in product(tested, _MARGINS, _MARGINS)
    )
    return bool(bearings) and all(b - a <= pi + 1e-9 for a, b in pairwise([*bearings, bearings[0] + 2 * pi]))
