"""The resilient modulus test of AASHTO T 307, from readings to results."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial
from typing import Any

from apps.arithmetic import soil
from apps.arithmetic.doubt.specimens import SpecimenTable, kept
from apps.arithmetic.fitting import trace
from apps.core.checks import NOT_MADE_ENDING, Skipped, State
from apps.core.findings import Calculation, Finding, Problem, Severity, Trace, any_given, blanks
from apps.core.messages import phrase as _
from apps.methods.resilient_modulus.calculation import (
    agreement,
    checks,
    fitting,
    loading,
    mould,
    permanent,
    programme,
    quick_shear,
    recorder,
    specimen,
    storage,
)
from apps.methods.resilient_modulus.calculation.cycles import SequenceResult, reduce_cycle, reduce_sequence
from apps.methods.resilient_modulus.calculation.readings import Readings

_OF_THE_SEQUENCES = (programme.SEQUENCES, programme.CYCLES, checks.FIVE_CYCLES, checks.LOAD, checks.CONTACT)
CHECKS = (
    *(mould.SIZE, specimen.MOISTURE, specimen.DENSITY, storage.STORAGE),
    *(specimen.TRANSDUCERS, programme.DAILY, checks.TWO_LVDTS, recorder.PULSE, recorder.REST, recorder.SAMPLING),
    *(programme.CONDITIONING, checks.RATIO, programme.PRESSURE, *_OF_THE_SEQUENCES),
    *(permanent.STRAIN, quick_shear.RATE, quick_shear.END),
)

# The checks that one missing record leaves unmade together.
_RESTING_ON = {
    "specimen": (mould.SIZE, specimen.MOISTURE, specimen.DENSITY, storage.STORAGE),
    "rig_settings": (
        *(specimen.TRANSDUCERS, checks.CONTACT),
        *(recorder.PULSE, recorder.REST, recorder.SAMPLING, quick_shear.RATE),
    ),
    "test_log": (programme.DAILY, programme.CONDITIONING, checks.RATIO, programme.PRESSURE, programme.CYCLES),
}
_CODES = {check.code: f"{record}{NOT_MADE_ENDING}" for record, resting in _RESTING_ON.items() for check in resting}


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
    conditioning_cycles: Decimal | None = None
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
    shear_rate_pct_min: Decimal | None = None
    shear_strength_kpa: Decimal | None = None
    failed_in_shear: str | None = None


def validate(readings: Readings) -> Iterator[Problem]:
    yield from specimen.problems(readings)
    seen = set()
    for index, (number, sequence) in readings.numbered.items():
        if (sequence.number or 0) % 1 or number in seen or number > loading.LAST_SEQUENCE:
            message = _("Each sequence needs a whole number of its own, from the table.")
            yield Problem(f"sequences.{index}.number", message)
        seen.add(number)
        for turn, cycle in enumerate(sequence.cycles):
            if cycle and cycle.max_load_n is not None and (cycle.contact_load_n or 0) > cycle.max_load_n:
                message = _("The contact load is above the maximum load. Are the two swapped?")
                yield Problem(f"sequences.{index}.cycles.{turn}.contact_load_n", message)
    yield from _second_lvdt_problems(readings)
    if any_given(readings.design, "confining_kpa", "max_stress_kpa"):
        yield from blanks(readings.design, "design", "confining_kpa", "max_stress_kpa")


def _second_lvdt_problems(readings: Readings) -> Iterator[Problem]:
    """Require a second LVDT in every cycle or in none."""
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
    findings = list(specimen.findings(readings, measured))
    layer, area, length = readings.layer, measured.area_mm2, measured.length_mm
    found: dict[str, Any] = dict(vars(measured))
    if layer and area:
        found["schedule"] = _schedule(readings, layer, measured.material_type, area)
    if not (layer and area and length):
        message = _("Give the specimen's diameter and length.")
        if not layer:
            message = _("Choose the loading table, and give the specimen's diameter and length.")
        findings = [each for each in findings if not isinstance(each, Skipped)]  # it is too soon to ask for more
        findings = [Finding("no_sequences", Severity.ERROR, "10.1", message), *findings]
        return Calculation(Results(**found), [*findings, *recorder.findings(readings.signal)])

    strain = permanent.PermanentStrain(readings, length)
    sequences, doubts = _reduced(readings, layer, area, strain)
    table = SpecimenTable("sequences", kept(readings.sequences))
    counted = {index: sequences[index] for index in table.specimens if sequences[index].counted}
    run = sorted(each.number for each in sequences if each.number and each.counted)
    plotted = {
        index: (each.mean.max_stress_kpa, each.modulus_mpa)
        for index, each in enumerate(sequences)
        if each.number and each.modulus_mpa and each.mean.max_stress_kpa and each.mean.max_stress_kpa > 0
    }
    sound = {index: each for index, each in counted.items() if index in plotted}
    undoubted = table.undoubted(doubts).specimens
    findings += [
        *recorder.findings(readings.signal, strain.stopped_in),
        *doubts,
        *agreement.sequence_findings({index: each for index, each in sound.items() if index in undoubted}),
        *checks.sequence_findings(readings, list(counted.values())),
        *strain.findings(run),
        *_programme_findings(readings, measured.material_type, run, counted, strain.stopped_in),
    ]
    found |= {"sequences": sequences, "sequences_run": len(run), **strain.results(run)}
    found["conditioning_cycles"] = programme.conditioning_cycles(readings)
    traces: dict[str, Trace] = {"permanent": trace(strain.strains_pct.items()), **table.traces(plotted, findings)}
    for part in (
        fitting.fit(readings, list(sound.values()), is_granular=measured.material_type == "1" or layer == "base"),
        _shear(readings, layer, area, strain),
    ):
        found |= part.results
        findings += part.findings
        traces |= part.traces
    findings = [_with_shared_reason(checks.for_layer(each, layer)) for each in findings]
    return Calculation(Results(**found), findings, traces=traces)


def _with_shared_reason(finding: Finding) -> Finding:
    """Give an unmade check the code of its group, so that one reason covers the group.

    Two checks that share a code must name different cells, or one of them is lost.
    """
    if isinstance(finding, Skipped) and finding.state == State.NOT_MADE:
        return replace(finding, code=_CODES.get(finding.check, finding.code))
    return finding


def _programme_findings(
    readings: Readings,
    material_type: str | None,
    run: list[int],
    counted: dict[int, SequenceResult],
    stopped_in: int | None,
) -> Iterator[Finding]:
    """Check that the rig ran the whole programme.

    `run` numbers the sequences up to the end of the test, and `counted` has those not left out, by position.
    """
    if not counted and stopped_in is None:
        if readings.signal.fault != "dead-load":
            message = _("No cycle is complete yet. Drop the rig's file on the sheet, or type the cycles.")
            yield Finding("no_sequences", Severity.ERROR, "10.1", message)
        yield from (each for each in programme.conditioning_findings(readings, None) if not isinstance(each, Skipped))
        return
    given = dict(each for index, each in readings.numbered.items() if index in counted)
    yield from recorder.unmade(readings.signal)
    yield from programme.daily_findings(readings)
    yield from programme.conditioning_findings(readings, stopped_in)
    yield from programme.pressure_findings(readings, given, has_shear=stopped_in is None and _has_shear(readings))
    yield from programme.missing_findings(loading.sequences_due(readings.layer or "", material_type), run, stopped_in)
    yield from programme.cycle_findings(readings, given, stopped_in)
    if stopped_in == 0:
        evidence = _("Permanent strain ended the test in the conditioning.")
        yield from (check.not_applicable(evidence) for check in (checks.TWO_LVDTS, *_OF_THE_SEQUENCES))


def _reduced(
    readings: Readings, layer: str, area_mm2: Decimal, strain: permanent.PermanentStrain
) -> tuple[list[SequenceResult], list[Finding]]:
    """Return each sequence's results up to the end of the test, and the findings for outlying cycles."""
    sequences, doubts = [SequenceResult() for _each in readings.sequences], list[Finding]()
    has_one_lvdt, length_mm = readings.has_one_lvdt, strain.length_mm
    for index, (number, given) in readings.numbered.items():
        if number <= loading.LAST_SEQUENCE and strain.counts(number):
            step = loading.TABLES[layer][number]
            uplift_n = _measured_uplift_n(readings, step.confining_kpa)
            reduce = partial(
                reduce_cycle, area_mm2=area_mm2, length_mm=length_mm, uplift_n=uplift_n, has_one_lvdt=has_one_lvdt
            )
            result = reduce_sequence(number, given, step, reduce)
            sequences[index] = replace(result, permanent_strain_pct=strain.strains_pct.get(number))
            if not given.excluded_because:
                doubts += agreement.cycle_findings(index, given, sequences[index], reduce)
    return sequences, doubts


def _has_shear(readings: Readings) -> bool:
    return any(readings.shear_points) or any_given(readings.shear, "confining_kpa", "rate_mm_min", "fault")


def _shear(readings: Readings, layer: str, area_mm2: Decimal, strain: permanent.PermanentStrain) -> fitting.Part:
    if strain.stopped_in is not None:
        return quick_shear.not_run(_("Permanent strain ended the test before the quick shear."))
    if not _has_shear(readings):
        return quick_shear.not_run(_("The quick shear is optional, and the sheet gives no strength."))
    given, wanted_kpa, length_mm = readings.shear, loading.SHEAR_CONFINING_KPA[layer], strain.length_mm
    confining_kpa = wanted_kpa if given.confining_kpa is None else given.confining_kpa
    uplift_n = _measured_uplift_n(readings, confining_kpa)
    zeros = dict(quick_shear.zeros(readings.shear_points))
    points = {
        index: (100 * point.deformation_mm / length_mm, 1000 * (point.load_n - uplift_n) / area_mm2)
        for index, point in enumerate(readings.shear_points)
        if point and point.deformation_mm is not None and point.load_n is not None and index not in zeros
    }
    part = quick_shear.evaluate(points, confining_kpa)
    part.results["shear_rate_pct_min"] = rate = given.rate_mm_min and 100 * given.rate_mm_min / length_mm
    part.findings += [*zeros.values(), *quick_shear.rig_findings(given, wanted_kpa), *quick_shear.rate_findings(rate)]
    part.findings += quick_shear.overload_findings(readings.shear_points, readings.load_cell_kn)
    return part
