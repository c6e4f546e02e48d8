"""A sensor at the end of its range, or a recorder that overflows, repeats one value while the specimen goes on."""

import numpy as np

from apps.resilient_modulus.calculation.record.clock import Array
from apps.resilient_modulus.calculation.record.resolution import least_step

LEAST_IN_A_PULSE, LEAST_IN_A_SHEAR = 3, 10  # equal samples; a shear that is read off a dial may well repeat a few
# Rounding also flattens a smooth peak. But if n samples of a parabola round alike, the n before are within five steps.
_ABRUPT_STEPS = 8


def first_stuck(samples: Array, least: int) -> int | None:
    """Where `samples` first run into their greatest value and stay on it, as no smooth peak does.

    >>> peak = 400 - (np.arange(41) - 20.3) ** 2
    >>> first_stuck(peak, 3), first_stuck(np.round(peak / 50), 3), first_stuck(np.minimum(peak, 380), 3)
    (None, None, 16)
    """
    starts = np.flatnonzero(np.diff(samples, prepend=np.nan))
    if len(starts) < 2:
        return None
    lengths, top = np.diff(starts, append=len(samples)), samples.max()
    # A recorder that is quicker than its sensor repeats every value.
    is_long = lengths >= max(least, 3 * np.median(lengths))
    for run in np.flatnonzero(is_long & (samples[starts] == top) & (starts > 0)):
        before = samples[max(starts[run] - lengths[run], 0) : starts[run]]
        if top - np.median(before) > _ABRUPT_STEPS * least_step(samples):
            return int(np.argmax(samples == top))
    return None
