"""Stress-dependent models for pavement design. They go beyond AASHTO T 307."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import exp, log, sqrt
from typing import NamedTuple

from apps.core.fitting import fit_line

PA_KPA = 101.325
LEAST_SEQUENCES = 4
_WILD = 50  # no soil has an exponent like this: the stresses cannot tell the two terms apart


class State(NamedTuple):
    confining_kpa: float
    max_stress_kpa: float

    @property
    def bulk_kpa(self) -> float:
        return 3 * self.confining_kpa + self.max_stress_kpa

    @property
    def terms(self) -> tuple[float, float]:
        return log(self.bulk_kpa / PA_KPA), log(sqrt(2) / 3 * self.max_stress_kpa / PA_KPA + 1)


@dataclass(frozen=True)
class Universal:
    """Mr = k₁·Pa·(θ/Pa)^k₂·(τoct/Pa + 1)^k₃, with θ = 3·S₃ + Smax and τoct = (√2/3)·Smax."""

    k1: float
    k2: float
    k3: float
    r_squared: float = 1

    def modulus_mpa(self, state: State) -> float:
        """
        >>> round(Universal(1000, 0.5, 0).modulus_mpa(State(101.325, 101.325)), 2)
        202.65
        """
        bulk, shear = state.terms
        return self.k1 * PA_KPA * exp(self.k2 * bulk + self.k3 * shear) / 1000


def fit_universal(states: Sequence[State], moduli_mpa: Sequence[float]) -> Universal | None:
    """By least squares on logarithms."""
    import numpy as np

    if len(states) < LEAST_SEQUENCES:
        return None
    terms, logs = np.array([(1, *state.terms) for state in states]), np.log(np.array(moduli_mpa) * 1000 / PA_KPA)
    solution, _residual, rank, _singular = np.linalg.lstsq(terms, logs, rcond=1e-6)
    if rank < 3 or np.abs(solution).max() > _WILD:
        return None
    spread = float(((logs - logs.mean()) ** 2).sum())
    r_squared = 1 - float(((logs - terms @ solution) ** 2).sum()) / spread if spread > 1e-18 else 1.0
    return Universal(exp(solution[0]), float(solution[1]), float(solution[2]), r_squared)


def fit_k_theta(states: Sequence[State], moduli_mpa: Sequence[float]) -> tuple[float, float, float] | None:
    """K₁, K₂ and R² of Mr = K₁·θ^K₂, with Mr in MPa and θ in kPa."""
    line = fit_line([(log(state.bulk_kpa), log(modulus)) for state, modulus in zip(states, moduli_mpa, strict=True)])
    if line is None or len(states) < 3 or max(abs(line.slope), abs(line.intercept)) > _WILD:
        return None
    return exp(line.intercept), line.slope, line.r_squared
