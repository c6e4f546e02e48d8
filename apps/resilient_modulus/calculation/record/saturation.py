"""A sensor at the end of its range, or a recorder that overflows, repeats one value while the specimen goes on."""

import numpy as np

from apps.resilient_modulus.calculation.record.clock import Array
from apps.resilient_modulus.calculation.record.pulses import noise_of
from apps.resilient_modulus.calculation.record.resolution import least_step

_LEAST_EQUAL = 3  # samples
# Rounding also flattens a smooth peak or plateau. But the slope that leads into that would gain only a few steps.
_ABRUPT_STEPS = 40


def stuck_runs(samples: Array, step: float) -> tuple[Array, Array]:
    """The starts and ends of the runs of one value that `samples` enter abruptly. `step` is the recorder's.

    >>> peak = 400 - (np.arange(41) - 20.3) ** 2
    >>> stuck_runs(np.minimum(peak, 380), 0.1), stuck_runs(np.round(peak / 50), 1)[0].size
    ((array([16]), array([25])), 0)
    """
    starts = np.flatnonzero(np.diff(samples, prepend=np.nan))
    lengths = np.diff(starts, append=len(samples))
    # A recorder that is quicker than its sensor repeats every value.
    usual = int(np.median(lengths))
    lead = np.maximum(lengths // 10, 2 * usual)
    gain = np.abs(samples[starts] - samples[np.maximum(starts - lead, 0)]) / lead * lengths
    is_stuck = (lengths >= _LEAST_EQUAL * usual) & (gain > _ABRUPT_STEPS * step)
    return starts[is_stuck], (starts + lengths)[is_stuck]


def has_flat_top(pulses: Array) -> bool:
    """Whether one sequence's pulses, which point up, stick at their greatest value."""
    samples = pulses.ravel()
    starts, _ends = stuck_runs(samples, least_step(samples))
    return bool((samples[starts] == samples.max()).any())


def where_load_sticks(load: Array) -> int | None:
    """In a quick shear. A load that is held before the push begins is not stuck."""
    size = np.abs(load)
    # Among thousands of noisy samples a few are equal by chance.
    step = max(least_step(load), float(noise_of(np.diff(load, 2))))
    # A shear that is read every half minute has too few values to show the recorder's step or its noise.
    starts, ends = stuck_runs(load, np.clip(step, size.max() / 2000, size.max() / 100))
    starts = starts[ends > np.argmax(size > size.max() / 2)]
    return int(starts[0]) if len(starts) else None
