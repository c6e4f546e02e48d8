"""Whether the moulds of one compaction test agree with each other."""

from collections import Counter
from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import combinations

from apps.arithmetic.doubt import regression
from apps.arithmetic.doubt.diagnosis import OutlierCheck
from apps.arithmetic.doubt.specimens import OUTLIER, SpecimenTable, UnlikeReading
from apps.core.findings import Finding, Severity
from apps.core.messages import phrase as _
from apps.core.numbers import exact, rounded
from apps.methods.compaction.calculation import points, tins
from apps.methods.compaction.calculation.curve import Pair
from apps.methods.compaction.calculation.methods import DENSITY_PLACES, MOISTURE_PLACES
from apps.methods.compaction.calculation.points import Point
from apps.methods.compaction.calculation.repeatability import DENSITY_LIMIT_G_CM3, MOISTURE_LIMIT_PCT

SAME_MOISTURE_PCT = Decimal("0.3")
_WITHIN_G, _WITHIN_CM3 = 5, 2
# In tolerances. No real curve is quite a parabola, and the standard's own model report is a whole tolerance off.
_WORTH_A_NOTE = 1.5

Moulds = SpecimenTable[Point]


def pairs_of(moulds: Moulds) -> dict[int, Pair]:
    reduced = {index: points.reduce(point) for index, point in moulds.specimens.items()}
    return {
        index: (each.moisture_pct, each.dry_density_g_cm3)
        for index, each in reduced.items()
        if each.moisture_pct is not None and each.dry_density_g_cm3 is not None
    }


def _on_parabola(point: Point) -> regression.Point | None:
    reduced = points.reduce(point)
    if reduced.moisture_pct is None or reduced.dry_density_g_cm3 is None:
        return None
    moisture = float(reduced.moisture_pct)
    return regression.Point(float(reduced.dry_density_g_cm3), (moisture, moisture**2))


_CURVE = OutlierCheck(_on_parabola, float(DENSITY_LIMIT_G_CM3))


def findings(moulds: Moulds, peak_of: Callable[[Moulds], Pair | None]) -> Iterator[Finding]:
    def moves_the_peak(otherwise: Moulds) -> bool:
        """Whether the peak of `otherwise` differs by over half of what a repeat test may (7.2)."""
        one, other = peak_of(moulds), peak_of(otherwise)
        if one is None or other is None:
            return one != other
        is_wetter = 200 * abs(one[0] - other[0]) > MOISTURE_LIMIT_PCT * other[0]
        return is_wetter or 2 * abs(one[1] - other[1]) > DENSITY_LIMIT_G_CM3

    unlike = [
        (each, unit)
        for name, within, unit in (("mould_g", _WITHIN_G, "g"), ("mould_cm3", _WITHIN_CM3, "cm³"))
        for each in moulds.unlike(name, within)
        if not _is_another_mould(moulds, each)
    ]
    for each, unit in unlike:
        fact = _(
            "The mould of point %(number)s has %(typed)s %(unit)s, where the others have %(usual)s %(unit)s.",
            number=each.number,
            typed=each.typed,
            usual=each.usual,
            unit=unit,
        )
        yield each.finding("6.2", fact, matters=moves_the_peak(moulds.corrected(each)))
    corrected = moulds.corrected(*(each for each, _unit in unlike))
    disagreements = tins.disagreements(corrected, _CURVE)
    yield from (tins.finding(corrected, each) for each in disagreements)
    corrected = tins.with_fixed_moistures(corrected, disagreements, _CURVE)
    outliers, pairs = corrected.outliers(_CURVE, "dry_density_g_cm3"), pairs_of(corrected)
    for outlier in outliers:
        moisture, density = pairs[outlier.index]
        fact = _(
            "Point %(number)s, with %(density)s g/cm³ at %(moisture)s %%, lies off the curve of the others.",
            number=outlier.number,
            density=rounded(density, DENSITY_PLACES),
            moisture=rounded(moisture, MOISTURE_PLACES),
        )
        on_curve = Point(moisture_pct=moisture, dry_density_g_cm3=exact(outlier.expected))
        otherwise = SpecimenTable(moulds.path, {**moulds.specimens, outlier.index: on_curve})
        matters = moves_the_peak(otherwise) and moves_the_peak(moulds.without(outlier))
        if matters or outlier.distance > _WORTH_A_NOTE:
            yield outlier.finding("6.4", fact, matters=matters)
    yield from _twin_findings(pairs_of(corrected.without(*outliers)))


def _is_another_mould(moulds: Moulds, odd: UnlikeReading) -> bool:
    """Whether a point used another mould: it has its own number, or a second point has its mass and volume."""
    own, others = moulds.specimens[odd.index], moulds.without(odd).specimens.values()
    ((usual_no, count),) = Counter(each.mould_no.casefold() for each in others).most_common(1)
    if own.mould_no and own.mould_no.casefold() != usual_no and count > 1:
        return True
    return any((each.mould_g, each.mould_cm3) == (own.mould_g, own.mould_cm3) for each in others)


def _twin_findings(pairs: dict[int, Pair]) -> Iterator[Finding]:
    """Yield a deviation for two moulds at one moisture that disagree, which the curve would hide by averaging."""
    for (one, (moisture, density)), (other, twin) in combinations(pairs.items(), 2):
        if abs(moisture - twin[0]) <= SAME_MOISTURE_PCT and (gap := abs(density - twin[1])) > DENSITY_LIMIT_G_CM3:
            message = _(
                "Points %(one)s and %(other)s are at one moisture, but differ by %(gap)s g/cm³. "
                "Check both against the notebook. If they are right, leave one out with a reason.",
                one=one + 1,
                other=other + 1,
                gap=rounded(gap, 3),
            )
            yield Finding(OUTLIER, Severity.DEVIATION, "7.2", message, f"points.{other}.dry_density_g_cm3")
