"""The design models of a test, where its sequences can determine them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import ROUND_HALF_EVEN, Decimal
from typing import Any

from apps.core.findings import Finding, Severity, Trace
from apps.core.messages import phrase as _
from apps.core.numbers import rounded
from apps.methods.resilient_modulus.calculation import loading, models, region
from apps.methods.resilient_modulus.calculation.agreement import state_of
from apps.methods.resilient_modulus.calculation.cycles import SequenceResult
from apps.methods.resilient_modulus.calculation.models import State, Universal
from apps.methods.resilient_modulus.calculation.readings import Readings

GOOD_FIT = Decimal("0.90")


@dataclass
class Part:
    """What one part of the test adds to its calculation."""

    results: dict[str, Any] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    traces: dict[str, Trace] = field(default_factory=dict)


def fit(readings: Readings, sound: Sequence[SequenceResult], *, is_granular: bool) -> Part:
    if not sound:
        return Part()
    table = loading.TABLES[readings.layer or ""]
    states, moduli = list(map(state_of, sound)), [float(each.modulus_mpa or 0) for each in sound]
    groups: dict[Decimal, list[tuple[float, float]]] = {}
    for each, state, modulus in zip(sound, states, moduli, strict=True):
        groups.setdefault(table[each.number or 0].confining_kpa, []).append((state.max_stress_kpa, modulus))
    model = models.fit_universal(states, moduli)
    part = Part({"lowest_modulus_mpa": min(moduli), "highest_modulus_mpa": max(moduli)}, traces=_traces(groups, model))
    if is_granular and (k_theta := models.fit_k_theta(states, moduli)):
        part.results |= dict(zip(("granular_k1", "granular_k2", "granular_r_squared"), k_theta, strict=True))
    if model is None:
        message = _(
            "The sequences cannot determine the model, so it has no constants. "
            "It takes several stresses at each of two cell pressures, and moduli that follow them. The table stands."
        )
        part.findings.append(Finding("no_fit", Severity.NOTE, "10.1", message))
        return part
    part.results |= vars(model)
    if (r_squared := rounded(model.r_squared, 3, ROUND_HALF_EVEN)) < GOOD_FIT:
        message = _(
            "The model fits poorly: R² is %(r)s. Look for a stray sequence, and else prefer the table.", r=r_squared
        )
        part.findings.append(Finding("poor_fit", Severity.NOTE, "10.1", message))
    if readings.design.confining_kpa is not None and readings.design.max_stress_kpa is not None:
        design = State(float(readings.design.confining_kpa), float(readings.design.max_stress_kpa))
        part.results["design_modulus_mpa"] = design_modulus_mpa(model, design)
        if not region.is_within(design, states):
            message = _("The chosen stress lies outside those tested, so its modulus is an extrapolation.")
            part.findings.append(Finding("extrapolated", Severity.NOTE, "10.1", message, "design.max_stress_kpa"))
    return part


def design_modulus_mpa(model: Universal, state: State) -> float | None:
    """Return the modulus at a chosen stress, unless the model runs wild there."""
    return modulus if 0.01 < (modulus := model.modulus_mpa(state)) < 10**6 else None


def _traces(groups: dict[Decimal, list[tuple[float, float]]], model: Universal | None) -> dict[str, Trace]:
    traces: dict[str, Trace] = {"moduli": [point for points in groups.values() for point in points]}
    for pressure, points in groups.items():
        low, high = min(points)[0], max(points)[0]
        stresses = [low + (high - low) * step / 12 for step in range(13)]
        traces[f"measured {pressure}"] = points
        traces[f"model {pressure}"] = (
            [(stress, model.modulus_mpa(State(float(pressure), stress))) for stress in stresses] if model else []
        )
    return traces
