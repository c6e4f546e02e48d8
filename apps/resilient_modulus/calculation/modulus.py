"""The resilient modulus test of AASHTO T 307, from readings to results."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import ROUND_HALF_EVEN, Decimal
from functools import partial
from typing import Any

from apps.core import soil
from apps.core.doubt.fellows import Fellows, kept
from apps.core.findings import Calculation, Finding, Problem, Severity, Trace, any_given, blanks
from apps.core.fitting import trace
from apps.core.messages import phrase as _
from apps.core.numbers import rounded
from apps.resilient_modulus.calculation import agreement, checks, fitting, loading, quick_shear, specimen
from apps.resilient_modulus.calculation.cycles import SequenceResult, reduce_cycle, reduce_sequence
from apps.resilient_modulus.calculation.readings import Readings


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
    yield from _second_lvdt_problems(readings)
    if any_given(readings.design, "confining_kpa", "max_stress_kpa"):
        yield from blanks(readings.design, "design", "confining_kpa", "max_stress_kpa")


def _second_lvdt_problems(readings: Readings) -> Iterator[Problem]:
    """Every cycle has a second LVDT, or none has."""
    if readings.has_one_lvdt:
        return
    for path, cycle in readings.cycles.items():
        if readings.signal.lvdts != 1:
            yield from blanks(cycle, path, "lvdt2_mm")
        elif cycle.lvdt2_mm is not None:
            yield Problem(f"{path}.lvdt2_mm", _("The rig's file was read with one LVDT. Leave this blank."))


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

    sequences, doubts = _reduced(readings, layer, area, length)
    fellows = Fellows("sequences", kept(readings.sequences))
    counted = {index: sequences[index] for index in fellows.specimens if sequences[index].counted}
    run = sorted(each.number for each in sequences if each.number and each.counted)
    strains = _permanent_strains(readings, sequences, length)
    stopped_in = next(
        (n for n, strain in strains.items() if rounded(strain, 1, ROUND_HALF_EVEN) >= loading.STRAIN_LIMIT_PCT), None
    )
    plotted = {
        index: (each.mean.max_stress_kpa, each.modulus_mpa)
        for index, each in enumerate(sequences)
        if each.number and each.modulus_mpa and each.mean.max_stress_kpa and each.mean.max_stress_kpa > 0
    }
    sound = {index: each for index, each in counted.items() if index in plotted}
    undoubted = fellows.undoubted(doubts).specimens
    findings += [
        *doubts,
        *agreement.sequence_findings({index: each for index, each in sound.items() if index in undoubted}),
        *checks.sequence_findings(readings, list(counted.values())),
        *checks.extent_findings(readings, measured.material_type, run if counted else [], stopped_in),
        *quick_shear.rig_findings(readings.shear, loading.SHEAR_CONFINING_KPA[layer]),
    ]
    found |= {"sequences": sequences, "sequences_run": len(run), **_strain_results(strains, stopped_in, run)}
    traces: dict[str, Trace] = {"permanent": trace(strains.items()), **fellows.marks(plotted, findings)}
    for part in (
        fitting.fit(readings, list(sound.values()), is_granular=measured.material_type == "1" or layer == "base"),
        _shear(readings, layer, area, length),
    ):
        found |= part.results
        findings += part.findings
        traces |= part.traces
    return Calculation(Results(**found), [checks.for_layer(each, layer) for each in findings], traces=traces)


def _reduced(
    readings: Readings, layer: str, area_mm2: Decimal, length_mm: Decimal
) -> tuple[list[SequenceResult], list[Finding]]:
    """Each sequence's columns, and the cycles that disagree with their fellows."""
    sequences, doubts = [SequenceResult() for _each in readings.sequences], list[Finding]()
    has_one_lvdt = readings.has_one_lvdt
    for index, (number, given) in readings.numbered.items():
        if number <= loading.LAST_SEQUENCE:
            step = loading.TABLES[layer][number]
            uplift_n = _measured_uplift_n(readings, step.confining_kpa)
            sequences[index] = reduce_sequence(
                number, given, step, area_mm2, length_mm, uplift_n, has_one_lvdt=has_one_lvdt
            )
            if not given.excluded_because:
                reduce = partial(
                    reduce_cycle, area_mm2=area_mm2, length_mm=length_mm, uplift_n=uplift_n, has_one_lvdt=has_one_lvdt
                )
                doubts += agreement.cycle_findings(index, given, sequences[index], reduce)
    return sequences, doubts


def _permanent_strains(readings: Readings, sequences: list[SequenceResult], length_mm: Decimal) -> dict[int, Decimal]:
    strains = {
        each.number or 0: each.permanent_strain_pct for each in sequences if each.permanent_strain_pct is not None
    }
    if readings.conditioning.permanent_mm is not None:
        strains[0] = 100 * readings.conditioning.permanent_mm / length_mm
    return dict(sorted(strains.items()))


def _strain_results(strains: dict[int, Decimal], stopped_in: int | None, run: list[int]) -> dict[str, Any]:
    """Each yes or no only where a reading shows it. Strain adds up, so a small one later clears the stages before."""
    if not strains:
        return {}
    found: dict[str, Any] = {"permanent_strain_pct": max(strains.values())}
    if stopped_in == 0:
        return found | {"failed_in_conditioning": "yes"}
    if stopped_in != min(strains):
        found["failed_in_conditioning"] = "no"
    if stopped_in or (run and max(strains) >= run[-1]):
        found["failed_in_testing"] = "yes" if stopped_in else "no"
    return found


def _shear(readings: Readings, layer: str, area_mm2: Decimal, length_mm: Decimal) -> fitting.Part:
    if (confining_kpa := readings.shear.confining_kpa) is None:
        confining_kpa = loading.SHEAR_CONFINING_KPA[layer]
    uplift_n = _measured_uplift_n(readings, confining_kpa)
    points = {
        index: (100 * point.deformation_mm / length_mm, 1000 * (point.load_n - uplift_n) / area_mm2)
        for index, point in enumerate(readings.shear_points)
        if point and point.deformation_mm is not None and point.load_n is not None
    }
    return quick_shear.evaluate(points, confining_kpa)
