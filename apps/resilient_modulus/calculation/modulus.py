"""The resilient modulus test of AASHTO T 307, from readings to results."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import ROUND_HALF_EVEN, Decimal
from typing import Any

from apps.core import soil
from apps.core.findings import Calculation, Finding, Problem, Severity, Trace, any_given, blanks
from apps.core.fitting import trace
from apps.core.messages import phrase as _
from apps.core.numbers import rounded
from apps.resilient_modulus.calculation import checks, loading, models, specimen
from apps.resilient_modulus.calculation.cycles import SequenceResult, reduce_sequence
from apps.resilient_modulus.calculation.models import State
from apps.resilient_modulus.calculation.readings import Readings

GOOD_FIT = Decimal("0.90")
FAILED_BELOW = Decimal("0.98")  # of the greatest load: a fall that noise does not explain


@dataclass(frozen=True)
class Setting:
    """What the operator sets on the rig for one sequence."""

    confining_kpa: Decimal
    max_stress_kpa: Decimal
    max_load_n: Decimal
    cyclic_load_n: Decimal
    contact_load_n: Decimal


@dataclass(frozen=True)
class Results(specimen.Specimen):
    schedule: list[Setting] = field(default_factory=list)
    sequences: list[SequenceResult] = field(default_factory=list)
    sequences_run: int | None = None
    failed_in_conditioning: str | None = None
    failed_in_testing: str | None = None
    permanent_strain_pct: Decimal | None = None
    lowest_modulus_mpa: Decimal | None = None
    highest_modulus_mpa: Decimal | None = None
    k1: float | None = None
    k2: float | None = None
    k3: float | None = None
    r_squared: float | None = None
    granular_k1: float | None = None
    granular_k2: float | None = None
    granular_r_squared: float | None = None
    design_modulus_mpa: float | None = None
    shear_confining_kpa: Decimal | None = None
    shear_strength_kpa: Decimal | None = None
    failed_in_shear: str | None = None


def validate(readings: Readings) -> Iterator[Problem]:
    yield from specimen.problems(readings)
    seen = set()
    for index, (number, sequence) in readings.numbered.items():
        if (sequence.number or 0) % 1 or number in seen or number > loading.LAST_SEQUENCE:
            yield Problem(
                f"sequences.{index}.number", _("Each sequence needs a whole number of its own, from the table.")
            )
        seen.add(number)
        for turn, cycle in enumerate(sequence.cycles):
            if cycle and cycle.max_load_n is not None and (cycle.contact_load_n or 0) > cycle.max_load_n:
                message = _("The contact load is above the maximum load. Are the two swapped?")
                yield Problem(f"sequences.{index}.cycles.{turn}.contact_load_n", message)
    if any_given(readings.design, "confining_kpa", "max_stress_kpa"):
        yield from blanks(readings.design, "design", "confining_kpa", "max_stress_kpa")


def _uplift_n(readings: Readings, confining_kpa: Decimal) -> Decimal:
    if readings.piston_diameter_mm is None or readings.piston_weight_n is None:
        return Decimal(0)
    return loading.piston_uplift_n(
        soil.circle_area(readings.piston_diameter_mm), confining_kpa, readings.piston_weight_n
    )


def _measured_uplift_n(readings: Readings, confining_kpa: Decimal) -> Decimal:
    return _uplift_n(readings, confining_kpa) if readings.loads_on == "piston" else Decimal(0)


def _schedule(readings: Readings, layer: str, material_type: str | None, area_mm2: Decimal) -> list[Setting]:
    settings = []
    for step in loading.TABLES[layer][: loading.sequences_due(layer, material_type).stop]:
        load, uplift = step.max_stress_kpa * area_mm2 / 1000, _uplift_n(readings, step.confining_kpa)
        settings.append(Setting(*step, load + uplift, load * 9 / 10, load / 10 + uplift))
    return settings


def calculate(readings: Readings) -> Calculation[Results]:
    measured = specimen.measure(readings)
    findings = [*specimen.findings(readings, measured), *checks.signal_findings(readings.signal)]
    layer, area, length = readings.layer, measured.area_mm2, measured.length_mm
    found: dict[str, Any] = dict(vars(measured))
    if layer and area:
        found["schedule"] = _schedule(readings, layer, measured.material_type, area)
    if not (layer and area and length):
        message = _("Choose the loading table, and give the specimen's diameter and length.")
        return Calculation(Results(**found), [Finding("no_sequences", Severity.ERROR, "10.1", message), *findings])

    sequences = [SequenceResult() for _each in readings.sequences]
    for index, (number, given) in readings.numbered.items():
        if number <= loading.LAST_SEQUENCE:
            step = loading.TABLES[layer][number]
            sequences[index] = reduce_sequence(
                number, given, step, area, length, _measured_uplift_n(readings, step.confining_kpa)
            )
    run = sorted(each.number for each in sequences if each.number and each.counted)
    strains = _permanent_strains(readings, sequences, length)
    stopped_in = next(
        (n for n, strain in strains.items() if rounded(strain, 1, ROUND_HALF_EVEN) >= loading.STRAIN_LIMIT_PCT), None
    )
    findings += checks.sequence_findings(readings, sequences)
    findings += checks.extent_findings(readings, measured.material_type, run, stopped_in)
    found |= {"sequences": sequences, "sequences_run": len(run)}
    if strains:
        found["permanent_strain_pct"] = max(strains.values())
        found["failed_in_conditioning"] = "yes" if stopped_in == 0 else "no"
        found["failed_in_testing"] = "yes" if stopped_in else "no"

    traces: dict[str, Trace] = {"permanent": trace(strains.items())}
    sound = [each for each in sequences if each.number and each.modulus_mpa and (each.mean.max_stress_kpa or 0) > 0]
    findings += _fit(readings, sound, measured.material_type == "1" or layer == "base", found, traces)
    _shear(readings, layer, area, length, found, traces)
    return Calculation(Results(**found), findings, traces=traces)


def _permanent_strains(readings: Readings, sequences: list[SequenceResult], length_mm: Decimal) -> dict[int, Decimal]:
    strains = {
        each.number or 0: each.permanent_strain_pct for each in sequences if each.permanent_strain_pct is not None
    }
    if readings.conditioning.permanent_mm is not None:
        strains[0] = 100 * readings.conditioning.permanent_mm / length_mm
    return dict(sorted(strains.items()))


def _fit(
    readings: Readings, sound: list[SequenceResult], is_granular: bool, found: dict[str, Any], traces: dict[str, Trace]
) -> list[Finding]:
    """Add the models to `found`, and the moduli by cell pressure to `traces`."""
    if not sound:
        return []
    table = loading.TABLES[readings.layer or ""]
    states = [State(float(each.confining_kpa or 0), float(each.mean.max_stress_kpa or 0)) for each in sound]
    moduli = [float(each.modulus_mpa or 0) for each in sound]
    found |= {"lowest_modulus_mpa": min(moduli), "highest_modulus_mpa": max(moduli)}
    model = models.fit_universal(states, moduli)
    groups: dict[Decimal, list[tuple[float, float]]] = {}
    for each, state, modulus in zip(sound, states, moduli, strict=True):
        groups.setdefault(table[each.number or 0].confining_kpa, []).append((state.max_stress_kpa, modulus))
    traces["moduli"] = [point for points in groups.values() for point in points]
    for pressure, points in groups.items():
        traces[f"measured {pressure}"] = points
        low, high = min(points)[0], max(points)[0]
        stresses = [low + (high - low) * step / 12 for step in range(13)]
        traces[f"model {pressure}"] = (
            [(s, model.modulus_mpa(State(float(pressure), s))) for s in stresses] if model else []
        )
    if is_granular and (k_theta := models.fit_k_theta(states, moduli)):
        found |= dict(zip(("granular_k1", "granular_k2", "granular_r_squared"), k_theta, strict=True))
    if model is None:
        return [
            Finding(
                "no_fit", Severity.NOTE, "10.1", _("There are too few sequences to fit the model. The table stands.")
            )
        ]
    found |= vars(model)
    findings = []
    if (r_squared := rounded(model.r_squared, 3, ROUND_HALF_EVEN)) < GOOD_FIT:
        findings.append(
            Finding(
                "poor_fit",
                Severity.NOTE,
                "10.1",
                _("The model fits poorly: R² is %(r)s. Prefer the table.", r=r_squared),
            )
        )
    if readings.design.confining_kpa is not None and readings.design.max_stress_kpa is not None:
        design = State(float(readings.design.confining_kpa), float(readings.design.max_stress_kpa))
        if 0.01 < (modulus := model.modulus_mpa(design)) < 10**6:
            found["design_modulus_mpa"] = modulus
        if not all(
            0.95 * min(tested) <= chosen <= 1.05 * max(tested) for chosen, *tested in zip(design, *states, strict=True)
        ):
            message = _("The chosen stress lies outside those tested, so its modulus is an extrapolation.")
            findings.append(Finding("extrapolated", Severity.NOTE, "10.1", message, "design.max_stress_kpa"))
    return findings


def _shear(
    readings: Readings,
    layer: str,
    area_mm2: Decimal,
    length_mm: Decimal,
    found: dict[str, Any],
    traces: dict[str, Trace],
) -> None:
    """The quick shear (8.3.9, 9.3.9). It fails if the load falls after a peak that came before 5 % strain."""
    confining = loading.SHEAR_CONFINING_KPA[layer]
    curve = [
        (
            100 * point.deformation_mm / length_mm,
            1000 * (point.load_n - _measured_uplift_n(readings, confining)) / area_mm2,
        )
        for point in readings.shear_points
        if point and point.deformation_mm is not None and point.load_n is not None
    ]
    if not curve:
        return
    strain, strength = max(curve, key=lambda point: point[1])
    falls = any(later > strain and stress < FAILED_BELOW * strength for later, stress in curve)
    has_failed = falls and rounded(strain, 1, ROUND_HALF_EVEN) < loading.STRAIN_LIMIT_PCT
    found |= {
        "shear_confining_kpa": confining,
        "shear_strength_kpa": strength,
        "failed_in_shear": "yes" if has_failed else "no",
    }
    traces |= {"shear": trace(curve), "shear_peak": trace([(strain, strength)])}
