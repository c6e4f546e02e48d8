"""How coarse a file's numbers are beside the pulses that they measure."""

from collections.abc import Iterable

import numpy as np

from apps.resilient_modulus.calculation.coarseness import DECIMAL_STEPS_MM
from apps.resilient_modulus.calculation.record.clock import Array


def least_step(samples: Array) -> float:
    """The least difference among many samples: the recorder's step, or the last decimal kept.

    >>> round(least_step(np.array([0.03, 0.01, 0.04, 0.01])), 9), least_step(np.zeros(3))
    (0.01, 0.0)
    """
    steps = np.diff(np.unique(samples.round(9)))
    return float(steps.min()) if len(steps) else 0.0


def decimal_step_mm(values_mm: Array) -> float:
    """The last decimal that a few lengths were rounded to, or 0 if it is under a micrometre.

    >>> decimal_step_mm(np.array([0.03, 0.14])), decimal_step_mm(np.array([0.0312, 0.14]))
    (0.01, 0.0)
    """
    steps = map(float, DECIMAL_STEPS_MM)
    return next((step for step in steps if np.allclose(values_mm / step, np.rint(values_mm / step))), 0.0)


def step_share(step: float, heights_by_sequence: Iterable[Array]) -> float:
    """Of the lowest sequence's pulses, up to 1. A channel that does not move is another fault."""
    usual = [height for heights in heights_by_sequence if (height := float(np.sort(heights)[len(heights) // 2])) > 0]
    return min(step / min(usual), 1) if usual else 0.0
