"""The liquid and plastic limits, and the plasticity index."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass, replace
from decimal import ROUND_HALF_EVEN, Decimal
from math import log10

from apps.arithmetic.doubt.parallels import Parallels
from apps.arithmetic.doubt.specimens import SpecimenTable, kept
from apps.arithmetic.fitting import trace
from apps.arithmetic.soil import Tin
from apps.core.checks import Check
from apps.core.findings import Calculation, Finding, Problem, Severity, Trace
from apps.core.messages import phrase as _
from apps.core.numbers import rounded
from apps.methods.atterberg.calculation import flow, whole_soil
from apps.methods.atterberg.calculation.readings import UNROUNDED, Readings

NON_PLASTIC = "NP"
MAX_TINS = 8
SWAPPED_ABOVE_TIMES = Decimal("1.25")  # PL over so many times LL suggests swapped tables; LabDat's own limit

CONE_SPREAD = Check(
    "parallel_spread", _("the agreement of the cone's moistures"), "", fails_with={"liquid.0.wet_g": "39.02"}, example=1
)
PLASTIC_SPREAD = Check(
    "plastic_spread", _("the agreement of the plastic limit's tins"), "", fails_with={"plastic.0.wet_g": "25.61"}
)
CHECKS = (*flow.CHECKS, CONE_SPREAD, PLASTIC_SPREAD, whole_soil.COARSE)


@dataclass(frozen=True)
class TinResult:
    moisture_pct: Decimal | None


@dataclass(frozen=True)
class Results:
    liquid: list[TinResult]
    plastic: list[TinResult]
    method: str | None
    liquid_limit_pct: Decimal | None
    plastic_limit_pct: Decimal | None
    plasticity_index: Decimal | str | None
    whole_liquid_limit_pct: Decimal | None
    whole_plastic_limit_pct: Decimal | None
    whole_plasticity_index: Decimal | None
    consistency: Decimal | None


def a_line(liquid_limit_pct: Decimal) -> Decimal:
    """Casagrande's A-line, PI = 0.73 (LL − 20), which divides clays from silts.

    >>> a_line(Decimal(50))
    Decimal('21.90')
    """
    return Decimal("0.73") * (liquid_limit_pct - 20)


def _parallel_tins(path: str, tins: Sequence[Tin | None], spread_pct: Decimal) -> Parallels[Tin]:
    return Parallels(SpecimenTable(path, kept(tins)), lambda tin: tin.moisture, "moisture_pct", spread_pct, places=1)


def _tin_results(tins: Sequence[Tin | None]) -> list[TinResult]:
    return [TinResult(each.moisture if each else None) for each in tins]


def calculate(readings: Readings) -> Calculation[Results]:
    trials = SpecimenTable("liquid", kept(readings.liquid))
    traces: dict[str, Trace] = {}
    if readings.method == "cone":
        cone_tins = _parallel_tins("liquid", readings.liquid, readings.tolerances.cone_spread_pct)
        liquid, findings = cone_tins.mean, [*cone_tins.findings(), *cone_tins.lone_findings(Severity.DEVIATION)]
    else:
        liquid, line, findings = flow.find(trials, readings.tolerances)
        plotted = flow.pairs_of(
            SpecimenTable("liquid", {index: each for index, each in enumerate(readings.liquid) if each})
        )
        every = [Decimal(flow.BLOWS), *(blows for blows, _moisture in plotted.values())]
        traces = {
            "points": trace(flow.pairs_of(trials).values()),
            "line": trace((blows, line.at(log10(blows))) for blows in (min(every), max(every))) if line else [],
            "limit": trace([(flow.BLOWS, liquid)] if liquid else []),
            **trials.traces(plotted, findings),
        }
    threads = _parallel_tins("plastic", readings.plastic, readings.tolerances.plastic_spread_pct)
    findings += threads.findings(code="plastic_spread")
    findings += threads.lone_findings(Severity.DEVIATION if readings.method == "cone" else Severity.NOTE)
    plastic = threads.mean
    if liquid is None and readings.not_found != "liquid" and not any(each.severity == "error" for each in findings):
        message = _("There is no liquid limit yet. Make its points, or say that this soil has none.")
        findings.append(Finding("no_liquid_limit", Severity.ERROR, "", message))
    index = plasticity_index(liquid, plastic, readings.places, readings.ties) if not readings.not_found else NON_PLASTIC
    findings += _plausibility_findings(readings, liquid, plastic, index)
    findings += _tare_findings(readings)
    findings += [*_skipped_checks(readings, len(trials.specimens), len(threads.values)), *whole_soil.findings(readings)]
    if liquid and isinstance(index, Decimal) and readings.method == "casagrande":
        traces["plasticity"] = trace([(rounded(liquid, readings.places, readings.ties), index)])
    whole = whole_soil.find(readings, liquid, plastic) if isinstance(index, Decimal) else whole_soil.WholeSoil()
    tins = _tin_results(readings.liquid), _tin_results(readings.plastic)
    results = Results(*tins, readings.method or None, liquid, plastic, index, *astuple(whole))
    return Calculation(results, findings, traces=traces)


def unrounded(readings: Readings) -> Results:
    """Return the results with the index taken from the limits as they are, and not as they print."""
    return calculate(replace(readings, precision=UNROUNDED)).results


def _skipped_checks(readings: Readings, points: int, threads: int) -> Iterator[Finding]:
    """Yield the checks of either limit that do not apply, or that lack their tins."""
    is_cone, non_plastic = readings.method == "cone", _("The soil is recorded as non-plastic.")
    lone = _("There is only one determination, which is a deviation by itself.")
    if readings.not_found == "liquid":
        yield from (each.not_applicable(non_plastic) for each in (*flow.CHECKS, CONE_SPREAD))
    elif is_cone:
        yield from (each.not_applicable(_("The liquid limit is by the cone.")) for each in flow.CHECKS)
        yield from [CONE_SPREAD.not_applicable(lone)] if points == 1 else ()
    else:
        yield CONE_SPREAD.not_applicable(_("The liquid limit is by Casagrande's cup."))
    if threads > 1:
        return
    if readings.not_found:
        yield PLASTIC_SPREAD.not_applicable(non_plastic)
    elif is_cone and threads:
        yield PLASTIC_SPREAD.not_applicable(lone)
    elif points:
        free = next(index for index, tin in enumerate([*readings.plastic, None]) if not (tin and tin.moisture))
        yield PLASTIC_SPREAD.not_made(f"plastic.{min(free, MAX_TINS - 1)}.wet_g")


def _tare_findings(readings: Readings) -> Iterator[Finding]:
    """Yield a deviation if only some tins weigh 0 g. A tared balance would make them all 0 g."""
    tins = {
        f"{table}.{at}": tin for table in ("liquid", "plastic") for at, tin in kept(getattr(readings, table)).items()
    }
    if any(tin.tin_g for tin in tins.values()) and (empty := [cell for cell, tin in tins.items() if tin.tin_g == 0]):
        message = _("Some tins are given as 0 g, and others have a mass. Give the mass of each.")
        yield Finding("zero_tare", Severity.DEVIATION, "", message, f"{empty[0]}.tin_g")


def plasticity_index(
    liquid: Decimal | None, plastic: Decimal | None, places: int, ties: str = ROUND_HALF_EVEN
) -> Decimal | str | None:
    """Plasticity index, PI = LL − PL of the limits as they print, or NP if that is not above zero.

    >>> plasticity_index(Decimal("32.6"), Decimal("23.4"), 0), plasticity_index(Decimal(20), Decimal("20.2"), 0)
    (Decimal('10'), 'NP')
    """
    if liquid is None or plastic is None:
        return None
    index = rounded(liquid, places, ties) - rounded(plastic, places, ties)
    return index if index > 0 else NON_PLASTIC


def _plausibility_findings(
    readings: Readings, liquid: Decimal | None, plastic: Decimal | None, index: Decimal | str | None
) -> Iterator[Finding]:
    if (liquid is not None and not 5 <= liquid <= 1000) or (plastic is not None and not 1 <= plastic <= 500):
        yield Finding("impossible_limit", Severity.ERROR, "", _("No soil has such a limit. Check the weighings."))
    elif liquid and index is None:
        message = _("There is no plastic limit, and so no plasticity index. If no thread can be rolled, say so.")
        yield Finding("no_plastic_limit", Severity.NOTE, "", message, "not_found")
    elif liquid and plastic and plastic > SWAPPED_ABOVE_TIMES * liquid:
        message = _("The plastic limit is far above the liquid limit. Were the two tables swapped?")
        yield Finding("limits_swapped", Severity.DEVIATION, "", message)
    elif liquid and plastic and index == NON_PLASTIC:
        message = _("The plastic limit is not below the liquid limit, so the soil counts as non-plastic.")
        yield Finding("limits_cross", Severity.NOTE, "", message)
    elif liquid and readings.method == "casagrande" and isinstance(index, Decimal) and 10 * index > 9 * (liquid - 8):
        message = _("The limits plot above the U-line, where few natural soils do. Check the plastic limit.")
        yield Finding("above_u_line", Severity.NOTE, "", message)


def index_problems(values: Mapping[str, Decimal], prefix: str = "") -> Iterator[Problem]:
    """Refuse a typed or imported PI that is not LL − PL, allowing for each having been rounded on its own."""
    names = ("liquid_limit_pct", "plastic_limit_pct", "plasticity_index")
    liquid, plastic, index = (values.get(prefix + name) for name in names)
    if liquid is None or index is None:
        return
    if index >= liquid or (plastic is not None and abs(max(liquid - plastic, Decimal(0)) - index) > 1):
        yield Problem(f"{prefix}plasticity_index", _("This is not the liquid limit less the plastic limit."))
