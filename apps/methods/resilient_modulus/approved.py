"""Reading the modulus at any stress from an approved test's snapshot."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from math import isclose
from typing import Any, NamedTuple

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from apps.core.limits import Caution, Limitable
from apps.methods.resilient_modulus.calculation import fitting, region
from apps.methods.resilient_modulus.calculation.models import State, Universal
from apps.methods.resilient_modulus.schema.modulus import MODULUS, MR, STRESSES

_ABOUT = 0.1  # a sequence is at about a stress if both of its stresses are within this share of it


class Measured(NamedTuple):
    state: State
    modulus_mpa: float


@dataclass(frozen=True)
class ApprovedFit:
    """A test's unrounded constants, if it has any, and the modulus of each sequence that counted in them."""

    model: Universal | None
    measured: list[Measured]

    @classmethod
    def of(cls, snapshot: Mapping[str, Any]) -> "ApprovedFit":
        results, left_out = snapshot["outcome"]["results"], MODULUS.left_out(snapshot["cells"])
        measured = [
            Measured(State(each["confining_kpa"], each["mean"]["max_stress_kpa"]), each["modulus_mpa"])
            for index, each in enumerate(results["sequences"])
            if each["number"] and each["modulus_mpa"] and each["mean"]["max_stress_kpa"] > 0
            if f"sequences.{index}" not in left_out
        ]
        return cls(Universal(results["k1"], results["k2"], results["k3"]) if results["k1"] else None, measured)

    def modulus_mpa(self, state: State) -> float | None:
        return fitting.design_modulus_mpa(self.model, state) if self.model else None

    def covers(self, state: State) -> bool:
        return region.is_within(state, (each.state for each in self.measured))

    def measured_at(self, state: State) -> float | None:
        """Return the modulus of the sequence that was run at about these stresses, if any was."""
        near = [
            each
            for each in self.measured
            if isclose(each.state.confining_kpa, state.confining_kpa, rel_tol=_ABOUT)
            and isclose(each.state.max_stress_kpa, state.max_stress_kpa, rel_tol=_ABOUT)
        ]
        nearest = min(near, key=lambda each: abs(each.state.bulk_kpa - state.bulk_kpa), default=None)
        return nearest.modulus_mpa if nearest else None


def _modulus_within_tested(
    snapshot: Mapping[str, Any], confining_kpa: Decimal, max_stress_kpa: Decimal
) -> float | None:
    """Return the modulus that a limit is judged on. An extrapolation is none."""
    fit, state = ApprovedFit.of(snapshot), State(float(confining_kpa), float(max_stress_kpa))
    return fit.modulus_mpa(state) if fit.covers(state) else None


def _measured(snapshot: Mapping[str, Any], *stresses: Decimal) -> float | None:
    return ApprovedFit.of(snapshot).measured_at(State(*map(float, stresses)))


def _poor_r_squared(snapshot: Mapping[str, Any], *_stresses: Decimal) -> float | None:
    outcome = snapshot["outcome"]
    return outcome["results"]["r_squared"] if any(each["code"] == "poor_fit" for each in outcome["findings"]) else None


_JUDGED = replace(MR, label=format_lazy("{} Mr", MR.label), plausible=(1, 5000))
_EVIDENCE = [
    Limitable(replace(MR, name="measured"), _measured, STRESSES),
    Limitable(replace(MODULUS.results["r_squared"], name="poor_fit"), _poor_r_squared, STRESSES),
]
LIMITABLE = Limitable(_JUDGED, _modulus_within_tested, STRESSES, _EVIDENCE)
CAUTIONS = [
    Caution("extrapolated", _("Mr at the chosen stress is extrapolated"), ["design_modulus_mpa"]),
    Caution("poor_fit", _("Poor fit"), ["design_modulus_mpa", MR.name, "k1", "k2", "k3"]),
]
