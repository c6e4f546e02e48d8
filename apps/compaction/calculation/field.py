"""The degree of compaction K in the field (22 TCN 333-06, B.2.5 and B.3)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from apps.compaction.calculation import field_point, oversize
from apps.compaction.calculation.field_point import Cone, FieldPoint
from apps.compaction.calculation.methods import METHODS, SHARE_PLACES
from apps.core import soil
from apps.core.findings import Calculation, Finding, Problem, Severity, Trace, needed
from apps.core.fitting import trace
from apps.core.messages import phrase as _
from apps.core.numbers import mean, rounded

K_PLACES = 1
SUSPECT_K_PCT = 105


@dataclass(frozen=True)
class Readings:
    method: str | None = None
    max_dry_density_g_cm3: Decimal | None = None
    bulk_gravity: Decimal | None = None
    correction: str = "first"
    required_k_pct: Decimal | None = None
    sand_density_g_cm3: Decimal | None = None
    cone_sand_g: Decimal | None = None
    points: tuple[FieldPoint | None, ...] = ()

    @property
    def cone(self) -> Cone:
        return Cone(self.sand_density_g_cm3, self.cone_sand_g)


@dataclass(frozen=True)
class PointResult:
    hole_cm3: Decimal | None = None
    wet_density_g_cm3: Decimal | None = None
    moisture_pct: Decimal | None = None
    dry_density_g_cm3: Decimal | None = None
    oversize_pct: Decimal | None = None
    corrected_density_g_cm3: Decimal | None = None  # γkmaxhc by the first method, γktc by the second
    k_pct: Decimal | None = None
    verdict: str | None = None


@dataclass(frozen=True)
class Results:
    points: list[PointResult]
    has_chainages: bool
    lowest_k_pct: Decimal | None
    mean_k_pct: Decimal | None
    failed_points: int | None
    verdict: str | None


def fines_density(dry_density: Decimal, share_pct: Decimal, bulk_gravity: Decimal) -> Decimal | None:
    """Dry density of what passes the sieve, in g/cm³ (equation 1-9). None if the oversize would fill the hole.

    >>> fines_density(Decimal("2.4"), Decimal(50), Decimal(3))
    Decimal('2')
    """
    room_pct = 100 - dry_density * share_pct / bulk_gravity
    return (100 - share_pct) * dry_density / room_pct if room_pct > 0 else None


def validate(readings: Readings) -> Iterator[Problem]:
    for index, point in enumerate(readings.points):
        if point:
            yield from field_point.problems(point, readings.cone, f"points.{index}")
            if readings.bulk_gravity is None and oversize.calls_for_correction(point.share_pct or Decimal(0)):
                yield needed("bulk_gravity")


def _measure(point: FieldPoint | None, readings: Readings) -> PointResult:
    if point is None:
        return PointResult()
    wet, moisture = point.wet_density(readings.cone), point.moisture
    dry = None if wet is None or moisture is None else soil.dry_part(wet, moisture)
    measured = PointResult(point.hole_cm3(readings.cone), wet, moisture, dry, point.share_pct)
    if dry is None or point.is_sieved_in_part:
        return measured
    corrected, k_pct = _degree(dry, point.share_pct or Decimal(0), readings)
    verdict = None
    if k_pct is not None and readings.required_k_pct is not None:
        verdict = "pass" if rounded(k_pct, K_PLACES) >= readings.required_k_pct else "fail"
    return replace(measured, corrected_density_g_cm3=corrected, k_pct=k_pct, verdict=verdict)


def _degree(dry: Decimal, share_pct: Decimal, readings: Readings) -> tuple[Decimal | None, Decimal | None]:
    """The density that the correction gives, if one applies, and K (equations 1-8 and 1-10)."""
    maximum, gravity = readings.max_dry_density_g_cm3, readings.bulk_gravity
    if maximum is None:
        return None, None
    if rounded(share_pct, SHARE_PLACES) <= oversize.NO_CORRECTION_UP_TO_PCT:
        return None, 100 * dry / maximum
    if gravity is None or not oversize.calls_for_correction(share_pct):
        return None, None
    if readings.correction == "first":
        corrected = oversize.corrected_density(maximum, share_pct, gravity)
        return corrected, 100 * dry / corrected
    fines = fines_density(dry, share_pct, gravity)
    return fines, fines and 100 * fines / maximum


def calculate(readings: Readings) -> Calculation[Results]:
    points = [_measure(point, readings) for point in readings.points]
    degrees = {index: point.k_pct for index, point in enumerate(points) if point.k_pct is not None}
    verdicts = [point.verdict for point in points if point.verdict]
    chainages = {
        index: point.chainage
        for index, point in enumerate(readings.points)
        if point and point.chainage is not None and index in degrees
    }
    has_chainages = bool(degrees) and chainages.keys() == degrees.keys()
    results = Results(
        points,
        has_chainages,
        min(degrees.values(), default=None),
        mean(list(degrees.values())) if degrees else None,
        verdicts.count("fail") if verdicts else None,
        ("fail" if "fail" in verdicts else "pass") if verdicts else None,
    )

    def plotted(*wanted: str | None) -> Trace:
        kept = [index for index in degrees if points[index].verdict in wanted]
        return trace((chainages[index] if has_chainages else index + 1, degrees[index]) for index in kept)

    traces = {
        "points": plotted("pass", "fail", None),
        "passed": plotted("pass"),
        "failed": plotted("fail"),
        "required": trace([(0, readings.required_k_pct)] if readings.required_k_pct else []),
    }
    return Calculation(results, list(_findings(readings, points)), traces=traces)


def _findings(readings: Readings, points: list[PointResult]) -> Iterator[Finding]:
    if not any(point.dry_density_g_cm3 for point in points):
        message = _("No point is complete yet. Each needs its wet density and its moisture.")
        yield Finding("no_points", Severity.ERROR, "B.2.5", message)
    method = METHODS.get(readings.method or "")
    for index, point in enumerate(points):
        dry, share_pct, cell = point.dry_density_g_cm3, point.oversize_pct, f"points.{index}.oversize_pct"
        if share_pct is not None:
            for finding in oversize.findings(share_pct, method.mould if method else None, cell):
                yield replace(finding, message=_("Point %(number)s: %(text)s", number=index + 1, text=finding.message))
        if dry and share_pct and readings.bulk_gravity and not fines_density(dry, share_pct, readings.bulk_gravity):
            message = _(
                "At point %(number)s the oversize alone would fill the hole. Check its share and the bulk gravity.",
                number=index + 1,
            )
            yield Finding("oversize_fills_hole", Severity.ERROR, "B.3.5", message, cell)
        if point.k_pct is not None and rounded(point.k_pct, K_PLACES) > SUSPECT_K_PCT:
            message = _(
                "K is over %(limit)s %% at point %(number)s. Is this the material of the compaction test?",
                limit=SUSPECT_K_PCT,
                number=index + 1,
            )
            yield Finding("k_suspiciously_high", Severity.NOTE, "B.2.5", message, f"points.{index}.k_pct")
