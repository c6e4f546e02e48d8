"""Whether the two moisture tins of a mould agree. The standard takes one tin, so the limit is LabDat's own."""

from dataclasses import dataclass
from decimal import Decimal

from apps.arithmetic.doubt.diagnosis import Diagnosis, OutlierCheck, diagnose
from apps.arithmetic.doubt.regression import fit
from apps.arithmetic.doubt.specimens import TINS_DISAGREE, SpecimenTable
from apps.core.findings import Finding, Severity
from apps.core.messages import in_turn
from apps.core.messages import phrase as _
from apps.core.numbers import exact, plain, rounded
from apps.methods.compaction.calculation.methods import MOISTURE_PLACES
from apps.methods.compaction.calculation.points import SECOND_TIN, Point

# Tins this far apart move their mean by half of what a repeat test's optimum may differ (7.2).
LIMIT_SHARE = Decimal("0.1")
LEAST_LIMIT_PCT = Decimal("0.5")  # in dry, stony soil a tenth is less than two portions ordinarily differ


def limit_pct(one: Decimal, other: Decimal) -> Decimal:
    """Return how far apart two tins' moistures may be, in percentage points.

    >>> limit_pct(Decimal(19), Decimal(21)), limit_pct(Decimal(2), Decimal(3))
    (Decimal('2.0'), Decimal('0.5'))
    """
    return max(LIMIT_SHARE * (one + other) / 2, LEAST_LIMIT_PCT)


def _moistures(point: Point) -> list[Decimal]:
    return [moisture for tin in point.tins if (moisture := tin.moisture_pct) is not None]


def _gap(point: Point) -> Decimal:
    """Return the second tin's moisture less the first's, as a share of the limit."""
    match _moistures(point):
        case [one, other]:
            return exact((other - one) / limit_pct(one, other))
        case _:
            return Decimal(0)


_ALIKE = OutlierCheck[Point].level(_gap, 1)


def disagreements(moulds: SpecimenTable[Point], curve: OutlierCheck[Point]) -> list[Diagnosis]:
    """Diagnose each mould whose tins disagree, by the slip that would reconcile them and fit the curve."""
    odd = [index for index, point in moulds.specimens.items() if abs(_gap(point)) > 1]
    sound = [index for index in moulds.specimens if index not in odd]
    return [diagnose(moulds.only([*sound, index]).specimens, [index], [_ALIKE, curve]) for index in odd]


def finding(moulds: SpecimenTable[Point], diagnosis: Diagnosis) -> Finding:
    one, other = _moistures(moulds.specimens[diagnosis.index])
    fact = _(
        "The two tins of point %(number)s disagree, with moistures of %(one)s and %(other)s %%.",
        number=diagnosis.index + 1,
        one=rounded(one, MOISTURE_PLACES),
        other=rounded(other, MOISTURE_PLACES),
    )
    slip = diagnosis.slip
    then = diagnosis.question or _("If they are right, give a reason or repeat the point.")
    advice = in_turn(_("Check both against the notebook."), then)
    cell = f"{moulds.path}.{diagnosis.index}.{diagnosis.reading or 'moisture_pct'}"
    return Finding(
        TINS_DISAGREE, Severity.DEVIATION, "", in_turn(fact, advice), cell, plain(slip.meant) if slip else ""
    )


@dataclass(frozen=True)
class _FixedMoisture(Point):
    """A mould whose moisture is not to be doubted. It is a float, since slips are looked for in every Decimal."""

    fixed_pct: float = 0

    @property
    def weighed_moisture_pct(self) -> Decimal:
        return exact(self.fixed_pct)


def _with_moisture(point: Point, moisture_pct: Decimal) -> Point:
    return _FixedMoisture(point.mould_g, point.mould_cm3, point.mould_soil_g, fixed_pct=float(moisture_pct))


def with_fixed_moistures(
    moulds: SpecimenTable[Point], found: list[Diagnosis], curve: OutlierCheck[Point]
) -> SpecimenTable[Point]:
    """Return the moulds with their two-tin moistures fixed, for the outlier check of the curve.

    It must not blame a tin that another bears out, nor report again a slip that made two tins disagree.
    """
    specimens = dict(moulds.specimens)
    for index, point in moulds.specimens.items():
        if point.has_second_tin and (moisture := point.weighed_moisture_pct) is not None:
            specimens[index] = _with_moisture(point, moisture)
    disputed = {each.index for each in found}
    others = fit([point for index, point in curve.points(specimens).items() if index not in disputed])

    def off_the_curve(point: Point) -> float:
        return others.distance(plotted) if others and (plotted := curve.point(point)) else 0

    for each in found:
        point = moulds.specimens[each.index]
        first, second = (_with_moisture(point, moisture) for moisture in _moistures(point))
        if each.reading:
            specimens[each.index] = first if each.reading in SECOND_TIN else second
        else:
            specimens[each.index] = min(first, second, key=off_the_curve)
    return SpecimenTable(moulds.path, specimens)
