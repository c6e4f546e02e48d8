"""The laboratory compaction test of 22 TCN 333-06 and TCVN 12790:2020, from readings to results."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial

from apps.arithmetic.doubt.specimens import SpecimenTable, kept
from apps.arithmetic.fitting import trace
from apps.core.checks import Check
from apps.core.findings import Calculation, Finding, Problem, Severity, Trace, any_given
from apps.core.messages import Message
from apps.core.messages import phrase as _
from apps.core.numbers import rounded
from apps.methods.compaction.calculation import agreement, curve, methods, oversize, peak, points, preparation
from apps.methods.compaction.calculation.curve import Pair
from apps.methods.compaction.calculation.methods import DENSITY_PLACES, MOISTURE_PLACES, SMALL, TCVN, Method, Mould
from apps.methods.compaction.calculation.oversize import Oversize
from apps.methods.compaction.calculation.peak import ManualPeak
from apps.methods.compaction.calculation.points import Point, PointResult
from apps.methods.compaction.calculation.preparation import Plan, Preparation

POINTS_WANTED, WET_POINTS_WANTED = 5, 2
SHARES_WITHIN_PCT = 5  # LabDat's own limit
LEVEL_WITHIN_G_CM3 = Decimal("0.005")  # 5 g in the small mould, which is as near as it can be struck off


@dataclass(frozen=True)
class Graded:
    """The shares that the sample's approved grading left on the two sieves."""

    over_4_75_mm_pct: Decimal | None = None
    over_19_mm_pct: Decimal | None = None


@dataclass(frozen=True)
class Readings:
    method: str | None = None
    curve: str = "makima"
    particle_density_g_cm3: Decimal | None = None
    points: tuple[Point | None, ...] = ()
    oversize: Oversize = field(default_factory=Oversize)
    peak: ManualPeak = field(default_factory=ManualPeak)
    preparation: Preparation = field(default_factory=Preparation)
    standard: str = ""
    graded: Graded = field(default_factory=Graded)

    @property
    def graded_share_pct(self) -> Decimal | None:
        if not (method := methods.method_of(self.standard, self.method)):
            return None
        return self.graded.over_4_75_mm_pct if method.mould.sieve_mm == SMALL.sieve_mm else self.graded.over_19_mm_pct

    @property
    def max_size_mm(self) -> Decimal | None:
        return self.oversize.max_size_mm or self.preparation.max_size_mm

    @property
    def passes_sieve(self) -> bool:
        """Whether the largest grain shows that there is no oversize. One of the sieve's own size may be nominal."""
        method = methods.method_of(self.standard, self.method)
        return bool(method and self.max_size_mm and self.max_size_mm < method.mould.sieve_mm)

    @property
    def coarse(self) -> Oversize:
        """The oversize, with the share from the sample's grading or largest grain if this test has none."""
        own, known = self.oversize, self.graded_share_pct
        if any_given(own, "percent", "fine_wet_g", "fine_moisture_pct", "wet_g"):
            return own
        return replace(own, percent=Decimal(0) if known is None and self.passes_sieve else known)


@dataclass(frozen=True)
class Results:
    points: list[PointResult]
    preparation: Plan
    method: str | None = None
    sieve_mm: Decimal | None = None
    oversize_pct: Decimal | None = None
    optimum_moisture_pct: Decimal | None = None
    max_dry_density_g_cm3: Decimal | None = None
    oversize_moisture_pct: Decimal | None = None
    corrected_optimum_moisture_pct: Decimal | None = None
    corrected_max_dry_density_g_cm3: Decimal | None = None
    # The same values again, for clause 7.1, which has them printed to a whole percent.
    whole_optimum_moisture_pct: Decimal | None = None
    whole_corrected_optimum_moisture_pct: Decimal | None = None


def validate(readings: Readings) -> Iterator[Problem]:
    for index, point in enumerate(readings.points):
        if point:
            yield from points.problems(point, f"points.{index}")
    yield from methods.method_problems(readings.standard, readings.method)
    yield from oversize.problems(readings.coarse)
    yield from peak.problems(readings.curve, readings.peak)


def _pairs(readings: Readings) -> tuple[dict[int, Pair], dict[int, Pair]]:
    """Return the moisture and density of every point, and of those that count."""
    every = SpecimenTable("points", {index: each for index, each in enumerate(readings.points) if each})
    pairs, counted = agreement.pairs_of(every), kept(readings.points)
    return pairs, {index: pair for index, pair in pairs.items() if index in counted}


def _results(readings: Readings, top: Pair | None) -> Results:
    method = methods.method_of(readings.standard, readings.method)
    return Results(
        [points.reduce(point) for point in readings.points],
        preparation.plan(readings.preparation, readings.method),
        readings.method,
        method.mould.sieve_mm if method else None,
        readings.coarse.share_pct,
        **_peaks(top, readings.coarse),
    )


def results_of(readings: Readings) -> Results:
    fitted, _findings = peak.find(curve.merge(_pairs(readings)[1].values()), readings.curve, readings.peak)
    return _results(readings, fitted.peak)


def calculate(readings: Readings) -> Calculation[Results]:
    method, coarse = methods.method_of(readings.standard, readings.method), readings.coarse
    moulds = SpecimenTable("points", kept(readings.points))
    pairs, used = _pairs(readings)
    merged = curve.merge(used.values())
    fitted, findings = peak.find(merged, readings.curve, readings.peak)

    findings += agreement.findings(moulds, partial(_peak_of, readings.curve))
    findings += _series_findings(merged, len(used))
    findings += _wet_side_findings(merged, fitted.peak, readings.standard)
    findings += _graded_findings(readings)
    if method:
        findings += points.apparatus_findings(dict(moulds.specimens), method.mould)
        findings += _share_findings(readings, method.mould)
    findings += _saturation_findings(used, fitted.peak, readings.particle_density_g_cm3)
    if (share_pct := coarse.share_pct) is not None:
        findings += oversize.findings(share_pct, method.mould if method else None, "oversize.percent")
        has_stones = bool(method and (readings.max_size_mm or 0) > method.mould.sieve_mm)
        findings += oversize.fraction_findings(readings.oversize, has_stones=has_stones)
        if oversize.calls_for_correction(share_pct):
            findings += oversize.gravity_findings(readings.oversize.bulk_gravity, "oversize.bulk_gravity")
            findings += oversize.water_findings(readings.oversize.moisture_pct, "oversize.moisture_pct")

    results = _results(readings, fitted.peak)
    traces: dict[str, Trace] = {
        "points": trace(used.values()),
        **moulds.traces(pairs, findings),
        "curve": fitted.trace,
        "peak": trace([fitted.peak] if fitted.peak else []),
        "zero_air_voids": _saturation_line(merged, readings.particle_density_g_cm3),
    }
    guidance = [*preparation.guidance(readings.preparation, results.preparation)]
    if method and len(used) < POINTS_WANTED:
        guidance.insert(0, _how_to_compact(method))
    return Calculation(results, methods.cited_by(readings.standard, findings), guidance, traces)


def _peaks(top: Pair | None, coarse: Oversize) -> dict[str, Decimal]:
    if top is None:
        return {}
    optimum, density = top
    peaks = {
        "optimum_moisture_pct": optimum,
        "whole_optimum_moisture_pct": optimum,
        "max_dry_density_g_cm3": density,
    }
    share_pct = coarse.share_pct
    if share_pct is None or coarse.bulk_gravity is None or not oversize.calls_for_correction(share_pct):
        return peaks
    corrected = oversize.corrected_moisture(optimum, share_pct, coarse.moisture_used_pct)
    return peaks | {
        "oversize_moisture_pct": coarse.moisture_used_pct,
        "corrected_optimum_moisture_pct": corrected,
        "whole_corrected_optimum_moisture_pct": corrected,
        "corrected_max_dry_density_g_cm3": oversize.corrected_density(density, share_pct, coarse.bulk_gravity),
    }


def _peak_of(shape: str, moulds: SpecimenTable[Point]) -> Pair | None:
    """Return the curve's own peak, since one that the engineer set would not show what a point does to it."""
    merged = curve.merge(agreement.pairs_of(moulds).values())
    return peak.find(merged, "makima" if shape == "manual" else shape, ManualPeak())[0].peak


COUNT = Check(
    "too_few_points",
    _("the number of points"),
    "4.4",
    fails_with={f"points.0.{name}": "" for name in ("mould_no", "tin_no", *points.WEIGHED)},
)
END = Check(
    "wet_density_still_rising",
    _("that wet density has stopped rising"),
    "5.5",
    fails_with={"points.4.mould_soil_g": "10100"},
)


def _series_findings(merged: list[Pair], made: int) -> Iterator[Finding]:
    if len(merged) < 3:
        return  # there is no series to judge yet, and `peak` says so
    if len(merged) < POINTS_WANTED:
        message = _("The test has %(count)s points, and needs five. Compact another mould.", count=len(merged))
        if made > len(merged):
            message = _(
                "Points of the same moisture count as one, which leaves %(count)s of the five needed. "
                "Check their moistures, or compact another mould.",
                count=len(merged),
            )
        yield Finding("too_few_points", Severity.DEVIATION, "4.4", message)
    before, last = (dry * (100 + moisture) / 100 for moisture, dry in merged[-2:])
    if last - before > LEVEL_WITHIN_G_CM3:
        places = DENSITY_PLACES + (rounded(before, DENSITY_PLACES) == rounded(last, DENSITY_PLACES))
        message = _(
            "Wet density still rises at the wettest point, from %(before)s to %(last)s g/cm³. Compact a wetter mould.",
            before=rounded(before, places),
            last=rounded(last, places),
        )
        yield Finding("wet_density_still_rising", Severity.DEVIATION, "5.5", message)


WET_SIDE = Check(
    "too_few_wet_points",
    _("two points wetter than the optimum"),
    "",
    example=3,
    fails_with={"points.3.mould_soil_g": "10800", "points.4.mould_soil_g": "10860"},
)


def _wet_side_findings(merged: list[Pair], top: Pair | None, standard: str) -> Iterator[Finding]:
    if standard != TCVN:
        yield WET_SIDE.not_applicable(_("Only TCVN 12790 asks for them."))
        return
    optimum = top and rounded(top[0], MOISTURE_PLACES)
    if optimum and sum(rounded(moisture, MOISTURE_PLACES) > optimum for moisture, _dry in merged) < WET_POINTS_WANTED:
        message = _("Fewer than two points are wetter than the optimum. Compact a wetter mould.")
        yield Finding("too_few_wet_points", Severity.DEVIATION, "", message)


def _graded_findings(readings: Readings) -> Iterator[Finding]:
    own, graded = readings.oversize.share_pct, readings.graded_share_pct
    if own is not None and graded is not None and abs(own - graded) > SHARES_WITHIN_PCT:
        message = _(
            "The oversize share is %(own)s %% here, and %(graded)s %% in the sample's grading. Check both.",
            own=rounded(own, 1),
            graded=graded,
        )
        yield Finding("unlike_grading", Severity.DEVIATION, "", message, "oversize.percent")


SHARE = Check("oversize_above_method_limit", _("the oversize share"), "1.3", fails_with={"oversize.percent": "35"})


def _share_findings(readings: Readings, mould: Mould) -> Iterator[Finding]:
    given, share_pct = readings.preparation, readings.coarse.share_pct
    if share_pct is None:
        yield SHARE.not_made("oversize.percent")
    elif readings.oversize.share_pct is None and readings.graded_share_pct is None:
        evidence = _("The largest grain, of %(size)s mm, passes the sieve.", size=readings.max_size_mm)
        yield SHARE.not_applicable(evidence)
    elif readings.oversize.share_pct == 0 and readings.max_size_mm:
        yield from oversize.largest_grain_findings(readings.max_size_mm, mould, "oversize.percent")
    retained_pct = given.over_4_75_mm_pct if mould.sieve_mm == SMALL.sieve_mm else given.over_19_mm_pct
    if not share_pct and (retained_pct or 0) > oversize.NO_CORRECTION_UP_TO_PCT:
        message = _(
            "%(share)s %% stays on the %(sieve)s mm sieve, and the result is not corrected for it. "
            "Give the oversize share.",
            share=retained_pct,
            sieve=mould.sieve_mm,
        )
        yield Finding("oversize_not_corrected", Severity.DEVIATION, "1.5.2", message, "oversize.percent")


def _saturation_findings(
    used: dict[int, Pair], top: Pair | None, particle_density: Decimal | None
) -> Iterator[Finding]:
    for index, (moisture, density) in used.items():
        if limit := points.saturated_density(moisture, density, particle_density):
            message = _(
                "Point %(number)s is denser than saturated soil can be at %(moisture)s %% (%(limit)s g/cm³). "
                "Check its weighings and the particle density.",
                number=index + 1,
                moisture=rounded(moisture, MOISTURE_PLACES),
                limit=limit,
            )
            cell = f"points.{index}.dry_density_g_cm3"
            yield Finding("above_zero_air_voids", Severity.DEVIATION, "6.4", message, cell)
    if top and (limit := points.saturated_density(*top, particle_density)):
        message = _(
            "The peak is denser than saturated soil can be at %(moisture)s %% (%(limit)s g/cm³). "
            "Check the peak and the particle density.",
            moisture=rounded(top[0], MOISTURE_PLACES),
            limit=limit,
        )
        yield Finding("above_zero_air_voids", Severity.DEVIATION, "6.4", message)


def _saturation_line(merged: list[Pair], particle_density: Decimal | None) -> Trace:
    if not particle_density or not merged:
        return []
    driest, span = merged[0][0], merged[-1][0] - merged[0][0] + 2
    moistures = [driest + span * step / 24 for step in range(25)]
    return trace((moisture, points.zero_air_voids(particle_density, moisture)) for moisture in moistures)


def _how_to_compact(method: Method) -> Message:
    return _(
        "Compact %(layers)s layers of %(blows)s blows, with the %(rammer)s kg rammer falling %(drop)s mm. "
        "Use soil passing %(sieve)s mm, and take %(portion)s g for moisture.",
        layers=method.effort.layers,
        blows=method.mould.blows,
        rammer=method.effort.rammer_kg,
        drop=method.effort.drop_mm,
        sieve=method.mould.sieve_mm,
        portion=method.mould.moisture_portion_g,
    )


CHECKS = (SHARE, points.VOLUME, points.PORTION, COUNT, END, WET_SIDE)
