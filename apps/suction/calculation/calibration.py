"""A psychrometer's calibration line (AASHTO T 273, clause 6)."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, Decimal

from apps.core.findings import Calculation, Finding, Problem, Severity
from apps.core.fitting import Line, fit_line, trace
from apps.core.messages import phrase as _
from apps.core.numbers import mean, rounded
from apps.suction.calculation.psychrometer import KPA_PER_TSF, Reading, output_at_25_uv, temperature_c

KPA_PER_MOS_KG = Decimal("2.509")
LEAST_STANDARDS = LEAST_READINGS = 3
STABLE_WITHIN_PCT = 5
OFFSET_PLACES = 1
MAX_SLOPE_KPA_UV = 2000  # some eight times that of the usual instrument


@dataclass(frozen=True)
class Solution:
    osmolality_mos_kg: Decimal | None = None
    readings: tuple[Reading | None, ...] = ()

    def last(self, count: int) -> list[tuple[Decimal, Decimal]]:
        """The last complete readings, as thermocouple and output."""
        pairs = [(each.thermocouple_mv, each.output_uv) for each in self.readings if each]
        return [(mv, uv) for mv, uv in pairs if mv is not None and uv is not None][-count:]


@dataclass(frozen=True)
class Readings:
    averaged: Decimal = Decimal(LEAST_READINGS)
    standards: tuple[Solution | None, ...] = ()


@dataclass(frozen=True)
class SolutionResult:
    suction_kpa: Decimal | None = None
    thermocouple_mv: Decimal | None = None
    temperature_c: Decimal | None = None
    output_uv: Decimal | None = None
    output_25_uv: Decimal | None = None


@dataclass(frozen=True)
class Results:
    standards: list[SolutionResult]
    slope_kpa_uv: float | None = None
    offset_kpa: float | None = None
    slope_tsf_uv: float | None = None
    offset_tsf: float | None = None
    r_squared: float | None = None


def validate(readings: Readings) -> Iterator[Problem]:
    if readings.averaged % 1:
        yield Problem("averaged", _("Give a whole number."))


def _reduce(solution: Solution | None, count: int) -> SolutionResult:
    if solution is None:
        return SolutionResult()
    suction_kpa = None if solution.osmolality_mos_kg is None else KPA_PER_MOS_KG * solution.osmolality_mos_kg
    if not (stable := solution.last(count)):
        return SolutionResult(suction_kpa)
    thermocouple_mv, output_uv = (mean(values) for values in zip(*stable, strict=True))
    celsius = temperature_c(thermocouple_mv)
    return SolutionResult(suction_kpa, thermocouple_mv, celsius, output_uv, output_at_25_uv(output_uv, celsius))


def calculate(readings: Readings) -> Calculation[Results]:
    reduced = [_reduce(solution, int(readings.averaged)) for solution in readings.standards]
    points = trace(
        (each.output_25_uv, each.suction_kpa)
        for each in reduced
        if each.output_25_uv is not None and each.suction_kpa is not None
    )
    findings, line = list(_reading_findings(readings)), fit_line(points)
    if error := _no_line(readings, len({suction for _output, suction in points}), line):
        return Calculation(Results(reduced), [error, *findings], traces={"points": points, "line": []})
    assert line is not None
    if (offset := rounded(-line.intercept, OFFSET_PLACES, ROUND_HALF_EVEN)) < 0:
        message = _(
            "The line gives %(offset)s kPa at no output. Clean the psychrometer, and calibrate again.", offset=-offset
        )
        findings.append(Finding("positive_intercept", Severity.DEVIATION, "6.5", message))
    tsf = float(KPA_PER_TSF)
    results = Results(reduced, line.slope, -line.intercept, line.slope / tsf, -line.intercept / tsf, line.r_squared)
    ends = (0, max(output for output, _suction in points))
    return Calculation(results, findings, traces={"points": points, "line": [(end, line.at(end)) for end in ends]})


def _no_line(readings: Readings, concentrations: int, line: Line | None) -> Finding | None:
    if concentrations < LEAST_STANDARDS:
        message = _(
            "The line needs three standards of different strength, and has %(count)s. Read another.",
            count=concentrations,
        )
        return Finding("too_few_standards", Severity.ERROR, "6.1", message)
    stable = [each.last(int(readings.averaged)) for each in readings.standards if each]
    outputs = {mean([uv for _mv, uv in pairs]) for pairs in stable if pairs}
    if line is None or len(outputs) == 1 or line.slope > MAX_SLOPE_KPA_UV:
        message = _("Every standard gives the same output, or nearly, so no line can be drawn. Check the psychrometer.")
    elif line.slope <= 0:
        message = _("The output falls as the standards get stronger. Check which readings belong to which.")
    else:
        return None
    return Finding("slope_not_positive", Severity.ERROR, "6.5", message)


def _reading_findings(readings: Readings) -> Iterator[Finding]:
    for index, solution in enumerate(readings.standards):
        if solution is None:
            continue
        outputs, cell = [uv for _mv, uv in solution.last(int(readings.averaged))], f"standards.{index}.output_uv"
        if len(outputs) < LEAST_READINGS:
            message = _(
                "Standard %(number)s has %(count)s of the three readings that it needs. Read it again.",
                number=index + 1,
                count=len(outputs),
            )
            yield Finding("too_few_readings", Severity.DEVIATION, "6.4", message, cell)
        if any(outputs):
            spread = rounded(100 * (max(outputs) - min(outputs)) / mean(outputs), 1, ROUND_HALF_EVEN)
            if spread > STABLE_WITHIN_PCT:
                message = _(
                    "The last readings of standard %(number)s spread over %(spread)s %% of their mean. "
                    "Go on reading until they settle.",
                    number=index + 1,
                    spread=spread,
                )
                yield Finding("unstable_readings", Severity.DEVIATION, "6.3", message, cell)
