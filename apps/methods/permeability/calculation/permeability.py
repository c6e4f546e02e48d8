"""The constant-head test of AASHTO T 215, from readings to results."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_EVEN, Decimal

from apps.arithmetic.doubt.specimens import SpecimenTable, is_left_out, kept
from apps.arithmetic.fitting import trace
from apps.core.checks import Check
from apps.core.findings import Calculation, Finding, Problem, Severity, any_given, blanks
from apps.core.messages import phrase as _
from apps.core.numbers import rounded
from apps.methods.permeability.calculation import agreement, flow, specimen, suitability
from apps.methods.permeability.calculation.flow import Flow, RunResult
from apps.methods.permeability.calculation.readings import Readings, Run

GRADIENT_PLACES = 3
LOOSE_BELOW_PCT = 50
LEAST_LAMINAR_RUNS = 3
M_DAY_PER_CM_S = 864

HEADS = Check(
    "single_gradient",
    _("runs at several heads"),
    "7.2",
    fails_with={
        f"runs.{index}.{name}": text for index in range(7) for name, text in (("upper_cm", "62"), ("volume_cm3", "29"))
    },
)
CHECKS = (
    *(suitability.FINES, suitability.OVERSIZE, suitability.WIDTH, suitability.SPACING),
    *(specimen.FOUR_DEPTHS, specimen.HEIGHT, specimen.DENSITY, HEADS, agreement.PROPORTION, specimen.LAYERING),
)


@dataclass(frozen=True)
class Results(specimen.Specimen):
    runs: list[RunResult]
    laminar_runs: int | None
    k20_cm_s: Decimal | None
    k20_m_s: Decimal | None
    k20_m_day: Decimal | None


def validate(readings: Readings) -> Iterator[Problem]:
    yield from suitability.problems(readings)
    yield from specimen.problems(readings)
    for index, run in enumerate(readings.runs):
        if run:
            yield from flow.problems(run, f"runs.{index}")
    if any_given(readings.laminar, "runs", "reason"):
        yield from blanks(readings.laminar, "laminar", "runs", "reason")
    made = len(kept(readings.runs))
    if (count := readings.laminar.runs) is not None and (count % 1 or count > made):
        yield Problem("laminar.runs", _("Give a whole number of runs, up to the %(made)s that were made.", made=made))


def calculate(readings: Readings) -> Calculation[Results]:
    measured = specimen.measure(readings)
    runs = [flow.reduce(run, measured.area_cm2, readings.manometer_spacing_cm) for run in readings.runs]
    table = SpecimenTable("runs", kept(readings.runs))

    def flow_of(run: Run) -> Flow | None:
        return flow.reduce(run, measured.area_cm2, readings.manometer_spacing_cm).flow

    def divided(some: SpecimenTable[Run]) -> tuple[dict[int, Flow], dict[int, Flow]]:
        """Return the laminar runs, and those beyond them."""
        found = [(index, each) for index, run in some.specimens.items() if (each := flow_of(run))]
        found.sort(key=lambda pair: pair[1].gradient)
        count = int(readings.laminar.runs or flow.laminar_count([each for _index, each in found]))
        return dict(found[:count]), dict(found[count:])

    def result_of(some: SpecimenTable[Run]) -> Decimal | None:
        flows = list(divided(some)[0].values())
        return flow.slope(flows) if flows else None

    (laminar, left_out), k20 = divided(table), result_of(table)
    regimes = {index: "excluded" for index, run in enumerate(readings.runs) if is_left_out(run)}
    regimes |= dict.fromkeys(laminar, "laminar") | dict.fromkeys(left_out, "left-out")
    runs = [replace(run, regime=regimes.get(index)) for index, run in enumerate(runs)]
    results = Results(
        **vars(measured),
        runs=runs,
        laminar_runs=len(laminar) or None,
        k20_cm_s=k20,
        k20_m_s=k20 and k20 / 100,
        k20_m_day=k20 and k20 * M_DAY_PER_CM_S,
    )
    findings = [
        *agreement.findings(table, flow_of, result_of),
        *_run_findings(list(laminar.values()), list(left_out), measured),
        *suitability.findings(readings),
        *specimen.findings(readings, measured),
    ]
    plotted = {index: (run.flow.gradient, run.flow.velocity_20_cm_s) for index, run in enumerate(runs) if run.flow}
    steepest = max((each.gradient for each in (laminar | left_out).values()), default=Decimal(0))
    traces = {
        "laminar": trace(plotted[index] for index in laminar),
        "left_out": trace(plotted[index] for index in left_out),
        "line": trace([(0, 0), (steepest, k20 * steepest)] if k20 else []),
        **table.traces(plotted, findings),
    }
    return Calculation(results, findings, traces=traces)


def _run_findings(laminar: list[Flow], left_out: list[int], measured: specimen.Specimen) -> Iterator[Finding]:
    if not laminar:
        message = _("No run is complete yet. Each needs both manometers, the volume, the time and the temperature.")
        yield Finding("no_runs", Severity.ERROR, "7.1", message)
        return
    if left_out:
        message = _(
            "Flow was not laminar in run %(runs)s, so the result leaves that out.",
            runs=[index + 1 for index in sorted(left_out)],
        )
        yield Finding("non_laminar_runs", Severity.NOTE, "7.2", message)
    gradients = {rounded(each.gradient, GRADIENT_PLACES, ROUND_HALF_EVEN) for each in laminar}
    is_loose = measured.relative_density_pct is not None and measured.relative_density_pct < LOOSE_BELOW_PCT
    if max(gradients) > (limit := Decimal("0.3" if is_loose else "0.5")):
        message = _(
            "The gradient reaches %(gradient)s, above the %(limit)s advised for this specimen. "
            "Add runs at lower heads.",
            gradient=max(gradients),
            limit=limit,
        )
        yield Finding("high_gradient", Severity.NOTE, "7.2", message)
    if len(laminar) < LEAST_LAMINAR_RUNS and left_out:
        message = _("The result rests on %(count)s of the runs. Add runs at lower heads.", count=len(laminar))
        yield Finding("few_laminar_runs", Severity.DEVIATION, "7.2", message)
    elif len(gradients) == 1:
        message = _("Every run is at one head, so nothing shows that the flow is laminar. Add runs at other heads.")
        yield Finding(HEADS.code, Severity.DEVIATION, HEADS.clause, message)
        yield replace(agreement.PROPORTION.not_made("runs.0.upper_cm"), code=HEADS.code)  # under the same reason
