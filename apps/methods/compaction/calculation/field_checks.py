"""Whether each point of a field density test can be believed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from statistics import median_low

from apps.arithmetic.doubt.diagnosis import OutlierCheck
from apps.arithmetic.doubt.specimens import SpecimenTable
from apps.core.checks import Check
from apps.core.findings import Finding, Severity
from apps.core.messages import phrase as _
from apps.core.numbers import exact, rounded
from apps.methods.compaction.calculation import degree, oversize
from apps.methods.compaction.calculation.degree import K_PLACES, PointResult, Readings
from apps.methods.compaction.calculation.field_point import FieldPoint
from apps.methods.compaction.calculation.methods import MOISTURE_PLACES, SHARE_PLACES, method_of

# The least hole for grains up to each size. The standard gives none, so these are LabDat's own limits.
LEAST_CM3_UP_TO_MM = {Decimal("4.75"): 710, Decimal("12.5"): 1415, Decimal(25): 2125, Decimal(50): 2830}
K_WITHIN_PCT, MOISTURE_WITHIN_PCT = 6, 3
SHARE_TIMES = 7  # shares vary from hole to hole, but one so many times too small suggests a misplaced decimal mark

SHARE = Check(
    "oversize_above_method_limit",
    _("the oversize share"),
    "B.2.1",
    fails_with={"points.0.oversize_pct": "45", "bulk_gravity": "2.65", "laboratory_oversize_pct": ""}
    | {f"points.{index}.oversize_pct": "0" for index in range(1, 6)},
    stops=True,
)
METHOD = Check(
    "hole_too_small",
    _("the field method and the size of the hole"),
    "B.2.5",
    fails_with={"points.0.sand_after_g": "4800", "points.0.soil_g": "1245"},
)
CHECKS = (SHARE, METHOD)


def findings(readings: Readings, holes: SpecimenTable[FieldPoint], points: Sequence[PointResult]) -> Iterator[Finding]:
    if not any(points[index].dry_density_g_cm3 for index in holes.specimens):
        message = _("No point is complete yet. Each needs its wet density and its moisture.")
        yield Finding("no_points", Severity.ERROR, "B.2.5", message)
    for index, given in holes.specimens.items():
        yield from _share_findings(readings, index, points[index])
        yield from _moisture_findings(readings, index, given, points[index])
        yield from _hole_findings(readings, index, points[index])
        yield from _credibility_findings(index, points[index])
        yield from _small_share_findings(readings, holes, index, points)
    yield from _sheet_share_findings(readings, [points[index] for index in holes.specimens])
    yield from _method_findings(readings, list(holes.specimens.values()))
    if any(points[index].corrected_density_g_cm3 for index in holes.specimens):
        yield from oversize.gravity_findings(readings.bulk_gravity, "bulk_gravity")
    yield from holes.duplicate_findings("B.2.5", "soil_g", "sand_before_g", "sand_after_g", "moisture")
    yield from holes.duplicate_findings("", "ring_soil_g", "moisture")
    yield from _cutter_findings(readings, holes)
    yield from _outlier_findings(readings, holes, points)
    yield from _left_out_findings(readings, holes, points)


def _left_out_findings(
    readings: Readings, holes: SpecimenTable[FieldPoint], points: Sequence[PointResult]
) -> Iterator[Finding]:
    """Yield a deviation for each failing point that is left out. One without a moisture takes the others'."""
    moistures = [each for index in holes.specimens if (each := points[index].moisture_pct) is not None]
    for index, (given, point) in enumerate(zip(readings.points, points, strict=True)):
        if given and moistures and point.moisture_pct is None:
            point = degree.measure(replace(given, moisture_pct=median_low(moistures)), readings)
        if point.verdict in ("fail", "short") and index not in holes.specimens:
            message = _(
                "Point %(number)s fails with K = %(k)s %%, and is left out of the verdict. Test that place again.",
                number=index + 1,
                k=rounded(point.k_pct or 0, K_PLACES),
            )
            yield Finding("failed_point_left_out", Severity.DEVIATION, "B.2.5", message, f"points.{index}.k_pct")


def _share_findings(readings: Readings, index: int, point: PointResult) -> Iterator[Finding]:
    dry, share_pct, cell = point.dry_density_g_cm3, point.oversize_pct, f"points.{index}.oversize_pct"
    if share_pct is None:
        if dry and not readings.is_shown_fine:
            yield SHARE.not_made(cell if readings.is_stony else "blank_share")
        if dry and readings.is_stony:
            message = _(
                "The material is stony, and point %(number)s has no oversize share, so it has no K. "
                "Measure the share, type 0 if there was none, or choose the laboratory test's share.",
                number=index + 1,
            )
            yield Finding("oversize_share_missing", Severity.ERROR, "B.2.1", message, cell)
        return
    method = method_of(readings.standard, readings.method)
    for finding in oversize.findings(share_pct, method.mould if method else None, cell):
        yield replace(finding, message=_("Point %(number)s: %(text)s", number=index + 1, text=finding.message))
    if dry and readings.bulk_gravity and not degree.fines_density(dry, share_pct, readings.bulk_gravity):
        message = _(
            "At point %(number)s the oversize alone would fill the hole. Check its share and the bulk gravity.",
            number=index + 1,
        )
        yield Finding("oversize_fills_hole", Severity.ERROR, "B.3.5", message, cell)


def _sheet_share_findings(readings: Readings, points: Sequence[PointResult]) -> Iterator[Finding]:
    shares, method = {point.oversize_pct for point in points}, method_of(readings.standard, readings.method)
    if shares == {0} and method:
        yield from oversize.largest_grain_findings(readings.largest_grain_mm, method.mould, "max_size_mm")
    elif shares == {None} and readings.is_shown_fine:
        share_pct = readings.laboratory_oversize_pct
        yield SHARE.not_applicable(
            _("The sheet states that the holes held no oversize.")
            if share_pct is None
            else _("The laboratory test had %(share)s %% of oversize, which needs no correction.", share=share_pct)
        )


def _method_findings(readings: Readings, holes: Sequence[FieldPoint]) -> Iterator[Finding]:
    if any(hole.wet_density_g_cm3 for hole in holes) and not readings.density_method:
        yield METHOD.not_made("density_method")
    elif holes and all(hole.wet_density_g_cm3 or hole.ring_soil_g for hole in holes):
        yield METHOD.not_applicable(_("Each density comes from a core, or from the method that the sheet names."))


def _small_share_findings(
    readings: Readings, holes: SpecimenTable[FieldPoint], index: int, points: Sequence[PointResult]
) -> Iterator[Finding]:
    """Doubt a point that passes only because its oversize share is unusually small.

    A typed 0 is believed, unless the laboratory test found oversize.
    """
    share_pct, of_laboratory = points[index].oversize_pct, readings.laboratory_oversize_pct
    others = [each for key in holes.specimens if key != index and (each := points[key].oversize_pct) is not None]
    usual = of_laboratory or (median_low(others) if len(others) > 1 else None)
    if share_pct is None or not (share_pct or of_laboratory):
        return
    # Beside the laboratory test's, half as much is already doubtful if it is so little that no correction is made.
    times = SHARE_TIMES if oversize.calls_for_correction(share_pct) or not of_laboratory else 2
    if not usual or times * share_pct > usual or points[index].verdict not in ("pass", "short"):
        return
    hole = holes.specimens[index]
    as_usual = replace(hole, oversize_pct=usual, moisture_pct=hole.moisture, dry_g=None, oversize_wet_g=None)
    if degree.measure(as_usual, readings).verdict in {"fail", "short"} - {points[index].verdict}:
        message = _(
            "Point %(number)s passes with %(share)s %% of oversize, and would fail with this material's usual "
            "%(usual)s %%. Check the share.",
            number=index + 1,
            share=rounded(share_pct, SHARE_PLACES),
            usual=rounded(usual, SHARE_PLACES),
        )
        severity = Severity.NOTE if hole.oversize_pct is None else Severity.DEVIATION  # weighed, or typed
        yield Finding("share_too_small", severity, "B.2.1", message, f"points.{index}.oversize_pct")


def _moisture_findings(readings: Readings, index: int, given: FieldPoint, point: PointResult) -> Iterator[Finding]:
    if given.given_moisture is None or given.fractions_moisture is None:
        return
    by_fractions = degree.measure(replace(given, moisture_pct=None, dry_g=None), readings)
    verdicts = {point.verdict, by_fractions.verdict}
    if given.moistures_differ or (len(verdicts) > 1 and verdicts & {"pass", "short"}):
        message = _(
            "The moisture given for point %(number)s is %(given)s %%, but its two fractions give %(whole)s %%. "
            "If it is that of the fines alone, clear it.",
            number=index + 1,
            given=rounded(given.given_moisture, MOISTURE_PLACES),
            whole=rounded(given.fractions_moisture, MOISTURE_PLACES),
        )
        cell = f"points.{index}.{'dry_g' if given.moisture_pct is None else 'moisture_pct'}"
        yield Finding("moistures_disagree", Severity.DEVIATION, "B.2.5", message, cell)


def least_hole_cm3(max_size_mm: Decimal) -> int:
    """Return the least volume of a hole for grains of this size.

    >>> least_hole_cm3(Decimal(2)), least_hole_cm3(Decimal(19)), least_hole_cm3(Decimal(63))
    (710, 2125, 2830)
    """
    fitting = (volume for up_to, volume in LEAST_CM3_UP_TO_MM.items() if max_size_mm <= up_to)
    return next(fitting, max(LEAST_CM3_UP_TO_MM.values()))


def _hole_findings(readings: Readings, index: int, point: PointResult) -> Iterator[Finding]:
    # Where the largest grain is not given, any oversize shows at least that it is not a fine soil.
    size_mm = readings.max_size_mm or Decimal("12.5" if point.oversize_pct else "4.75")
    if point.hole_cm3 and (volume := rounded(point.hole_cm3, 0)) < (least := least_hole_cm3(size_mm)):
        message = _(
            "The hole at point %(number)s holds %(volume)s cm³, and grains of this size need %(least)s cm³. "
            "Dig a larger one.",
            number=index + 1,
            volume=volume,
            least=least,
        )
        yield Finding("hole_too_small", Severity.DEVIATION, "B.2.5", message, f"points.{index}.hole_cm3")


def _cutter_findings(readings: Readings, holes: SpecimenTable[FieldPoint]) -> Iterator[Finding]:
    for index, hole in holes.specimens.items():
        if hole.ring_soil_g and (share_pct := readings.share_of(hole) or Decimal(0)) > oversize.NO_CORRECTION_UP_TO_PCT:
            message = _(
                "Point %(number)s has %(share)s %% of oversize, and a core cutter takes no whole core of stony soil. "
                "Use the sand cone.",
                number=index + 1,
                share=rounded(share_pct, SHARE_PLACES),
            )
            yield Finding("cutter_in_stony_soil", Severity.DEVIATION, "", message, f"points.{index}.ring_soil_g")


def _credibility_findings(index: int, point: PointResult) -> Iterator[Finding]:
    if point.k_pct is None:
        return
    k_pct, cell = rounded(point.k_pct, K_PLACES), f"points.{index}.k_pct"
    if point.is_too_high or k_pct < degree.LEAST_CREDIBLE_K_PCT:
        message = _(
            "K is %(k)s %% at point %(number)s, which a rolled layer of this material cannot have. "
            "Check its readings, and that the compaction test is of this material.",
            k=k_pct,
            number=index + 1,
        )
        code = "k_suspiciously_high" if point.is_too_high else "k_suspiciously_low"
        yield Finding(code, Severity.DEVIATION, "B.2.5", message, cell)
    elif point.is_oversaturated:
        message = _(
            "Point %(number)s holds more water than it has voids. Check its moisture and its density.", number=index + 1
        )
        yield Finding("above_zero_air_voids", Severity.DEVIATION, "B.2.5", message, cell)


def _outlier_findings(
    readings: Readings, holes: SpecimenTable[FieldPoint], points: Sequence[PointResult]
) -> Iterator[Finding]:
    """Yield the outliers. One is a deviation only where it may have turned a failure into a pass."""
    by_k = OutlierCheck[FieldPoint].level(lambda hole: degree.measure(hole, readings).k_pct, K_WITHIN_PCT)
    by_moisture = OutlierCheck[FieldPoint].level(lambda hole: hole.moisture, MOISTURE_WITHIN_PCT)
    odd_moistures, required = holes.outliers(by_moisture, "moisture_pct"), readings.required_k_pct or 0
    for outlier in odd_moistures:
        fact = _(
            "Point %(number)s has a moisture of %(found)s %%, where the others have %(expected)s %%.",
            number=outlier.number,
            found=rounded(outlier.found, MOISTURE_PLACES),
            expected=rounded(outlier.expected, MOISTURE_PLACES),
        )
        point = points[outlier.index]
        otherwise = (point.k_pct or 0) * exact((100 + outlier.found) / (100 + outlier.expected))
        yield outlier.finding("B.2.5", fact, matters=point.verdict != "fail" and otherwise < required)
    for outlier in holes.without(*odd_moistures).outliers(by_k, "k_pct"):
        fact = _(
            "Point %(number)s gives K = %(found)s %%, where the others give %(expected)s %%.",
            number=outlier.number,
            found=rounded(outlier.found, K_PLACES),
            expected=rounded(outlier.expected, K_PLACES),
        )
        is_flattering = outlier.found > outlier.expected and outlier.found >= readings.least_k_pct
        yield outlier.finding("B.2.5", fact, matters=is_flattering)
