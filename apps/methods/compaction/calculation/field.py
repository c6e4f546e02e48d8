"""A layer's degree of compaction in the field, from its points (22 TCN 333-06, B.2.5 and B.3)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from apps.arithmetic.doubt.specimens import SpecimenTable, is_left_out, kept
from apps.arithmetic.fitting import trace
from apps.core.findings import Calculation, Problem, Trace, needed
from apps.core.guard_band import CONDITIONAL, CONDITIONAL_FAIL, CONDITIONAL_PASS, GuardBand
from apps.core.messages import phrase as _
from apps.core.numbers import mean, rounded
from apps.methods.compaction.calculation import field_checks, field_point, methods, oversize, retests
from apps.methods.compaction.calculation.degree import K_PLACES, PointResult, Readings, measure

_WORST_FIRST = ("fail", None, "doubtful", CONDITIONAL_FAIL, CONDITIONAL_PASS, "short", "pass")


@dataclass(frozen=True)
class Results:
    points: list[PointResult]
    has_chainages: bool
    lowest_k_pct: Decimal | None
    mean_k_pct: Decimal | None
    failed_points: int | None
    verdict: str | None
    judged_points: int | None = None


def validate(readings: Readings) -> Iterator[Problem]:
    yield from methods.method_problems(readings.standard, readings.method)
    if readings.blank_share == "laboratory" and readings.laboratory_oversize_pct is None:
        yield needed("laboratory_oversize_pct")
    for index, point in enumerate(readings.points):
        if point:
            yield from field_point.problems(point, readings.apparatus, f"points.{index}")
    shares = [readings.share_of(point) or Decimal(0) for point in kept(readings.points).values()]
    if readings.bulk_gravity is None and any(map(oversize.calls_for_correction, shares)):
        yield needed("bulk_gravity")


def strictly(readings: Readings) -> Readings:
    """Return the readings as a stored sheet judges them, where a blank share has still to be measured."""
    return replace(readings, blank_share=readings.blank_share or "measure")


def _layer_verdict(verdicts: list[str | None]) -> str | None:
    """Return the worst verdict: one failure fails the layer, and else a point without one withholds it."""
    return next((worst for worst in _WORST_FIRST if worst in verdicts), None)


def _guarded(point: PointResult, path: str, readings: Readings, band: GuardBand) -> PointResult:
    """Return a point judged with a guard band, which takes the place of the contract's allowance."""
    if point.k_pct is None or point.verdict in (None, "doubtful"):
        return point
    return replace(point, verdict=band.judge(path, rounded(point.k_pct, K_PLACES), readings.required_k_pct))


def results_of(readings: Readings) -> Results:
    return _judged(readings, [measure(point, readings) for point in readings.points])


def _judged(readings: Readings, measured: list[PointResult]) -> Results:
    holes = kept(readings.points)
    points = [
        replace(point, verdict="left-out") if is_left_out(given) else point
        for given, point in zip(readings.points, measured, strict=True)
    ]
    retested = retests.among(holes, {index: points[index].verdict for index in holes})
    for earlier, later in retested.items():
        points[earlier] = replace(points[earlier], retested_by=later + 1)
    counted = holes.keys() - retested.keys()
    every_k = _every_k(points)
    degrees = [k_pct for index, k_pct in every_k.items() if index in counted]
    verdicts = [points[index].verdict for index in counted]
    return Results(
        points,
        bool(every_k) and every_k.keys() <= _chainages(readings).keys(),
        min(degrees, default=None),
        mean(degrees) if degrees else None,
        verdicts.count("fail") if any(verdicts) else None,
        _layer_verdict(verdicts),
        sum(map(bool, verdicts)) or None,
    )


def _every_k(points: list[PointResult]) -> dict[int, Decimal]:
    return {index: point.k_pct for index, point in enumerate(points) if point.k_pct is not None}


def _chainages(readings: Readings) -> dict[int, Decimal]:
    return {index: each.chainage for index, each in enumerate(readings.points) if each and each.chainage is not None}


def calculate(readings: Readings, band: GuardBand | None = None) -> Calculation[Results]:
    holes = SpecimenTable("points", kept(readings.points))
    measured = [measure(point, readings) for point in readings.points]
    findings = list(field_checks.findings(readings, holes, measured))
    if band:
        paths = [f"points.{index}.k_pct" for index in range(len(measured))]
        measured = [_guarded(point, path, readings, band) for point, path in zip(measured, paths, strict=True)]
        findings += band.findings((paths[index], measured[index].verdict) for index in holes.specimens)
    results = _judged(readings, measured)
    points, chainages = results.points, _chainages(readings)
    retested = retests.among(holes.specimens, {index: points[index].verdict for index in holes.specimens})
    findings += retests.findings(holes.specimens, retested)
    plotted = {
        index: (chainages[index] if results.has_chainages else index + 1, k_pct)
        for index, k_pct in _every_k(points).items()
    }

    def those(*wanted: str | None) -> Trace:
        return trace(pair for index, pair in plotted.items() if points[index].verdict in wanted)

    traces = {
        "points": those("pass", "short", "fail", "doubtful", *CONDITIONAL, None),
        "passed": those("pass"),
        "failed": those("fail"),
        **{name: those(name) for name in ("short", *CONDITIONAL) if those(name)},
        "required": trace([(0, readings.required_k_pct)] if readings.required_k_pct else []),
        **holes.traces(plotted, findings),
    }
    traces["doubted"] = list(dict.fromkeys([*traces["doubted"], *those("doubtful")]))
    guidance = []
    if any(each.cell == "blank_share" for each in findings):
        guidance.append(_("Measure each point's oversize share, or say once for the sheet that there was none."))
    return Calculation(results, methods.cited_by(readings.standard, findings), guidance, traces)
