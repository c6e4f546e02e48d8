"""The quick shear in a record: one slow push, alone in its file or after the last cycle."""

import numpy as np

from apps.resilient_modulus.calculation.loading import SHEAR_POINTS
from apps.resilient_modulus.calculation.record.clock import Array
from apps.resilient_modulus.calculation.record.pulses import median5

_LEAST_PUSH_MM = 0.3
_LEAST_PUSH_S = 10


def curve(time: Array, load: Array, lvdts: list[Array]) -> list[tuple[float, float]]:
    """Deformation and load at even steps and at the greatest load, or nothing if there is no such push."""
    if len(time) < 10 or time[-1] - time[0] < _LEAST_PUSH_S:
        return []
    size = len(time) // 2000 + 1

    def smoothed(values: Array) -> Array:
        if size == 1 and len(values) < 200:
            return values  # too few to tell a spike from a peak
        return np.asarray(median5(values)[: len(values) // size * size].reshape(-1, size).mean(axis=1))

    def from_start(values: Array) -> Array:
        moved = values - values[0]
        return np.asarray(moved * np.sign(moved[np.abs(moved).argmax()]))

    moved = np.mean([from_start(smoothed(lvdt)) for lvdt in lvdts], axis=0)
    force = smoothed(load)
    force = force * np.sign(force[np.abs(force).argmax()])
    end = int(moved.argmax())
    moved, force = np.maximum.accumulate(moved[: end + 1]), force[: end + 1]
    if moved[-1] < _LEAST_PUSH_MM or force.max() < 2 * abs(force[0]):
        return []
    rows = np.unique(
        [*np.searchsorted(moved, np.linspace(0, moved[-1], SHEAR_POINTS - 1)).clip(0, end), force.argmax()]
    )
    return [(float(moved[row]), float(max(force[row], 0))) for row in rows]
