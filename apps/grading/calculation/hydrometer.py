"""Sedimentation with the 152H hydrometer, on a portion of what passes 2 mm."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from math import sqrt

from apps.core import water
from apps.core.doubt.fellows import Fellows, kept
from apps.core.findings import Finding, Problem, Severity, blanks
from apps.core.messages import phrase as _
from apps.core.numbers import exact, rounded
from apps.grading.calculation.curve import Curve, passing_at
from apps.grading.calculation.readings import Readings, Sounding

# LabDat's own limits.
ON_151H = Decimal("0.99"), Decimal("1.06")
RISE_WITHIN, BLANKS_WITHIN, TEMPERATURES_WITHIN_C, OVERLAP_PCT = Decimal("0.5"), 2.5, 5, 5


@dataclass(frozen=True)
class Settled:
    size_mm: Decimal | None = None
    passing_pct: Decimal | None = None


def in_suspension_pct(corrected_reading: Decimal, dry_g: Decimal, gravity: Decimal) -> Decimal:
    """P = 100·a·R/m, where a = 1.65·G/(2.65·(G − 1)).

    >>> in_suspension_pct(Decimal(20), Decimal(50), Decimal("2.65"))
    Decimal('40')
    """
    return 100 * corrected_reading / dry_g * (Decimal("1.65") * gravity / (Decimal("2.65") * (gravity - 1)))


def diameter_mm(reading: Decimal, time_min: Decimal, temperature_c: Decimal, gravity: Decimal) -> Decimal:
    """Stokes' law, D = √(30·η·L/(980·(G − 1)·t)), at the depth L = 16.3 − 0.164·R in cm.

    >>> round(diameter_mm(Decimal(38), Decimal(2), Decimal(20), Decimal("2.65")), 4)
    Decimal('0.0306')
    """
    depth_cm = 16.3 - 0.164 * float(reading)
    return exact(sqrt(30 * water.viscosity_poise(temperature_c) * depth_cm / (980 * float((gravity - 1) * time_min))))


def problems(readings: Readings) -> Iterator[Problem]:
    for index, each in enumerate(readings.sedimentation):
        if each:
            yield from blanks(each, f"sedimentation.{index}", "time_min", "reading", "blank", "temperature_c")
            if each.reading is not None and each.blank is not None and each.reading < each.blank:
                message = _("This is below the blank reading (%(blank)s). Check both.", blank=each.blank)
                yield Problem(f"sedimentation.{index}.reading", message)
    read = {index: each.reading for index, each in kept(readings.sedimentation).items() if each.reading is not None}
    if read and all(ON_151H[0] <= each <= ON_151H[1] for each in read.values()) and max(read.values()) != 1:
        message = _("This looks like a 151H hydrometer's reading. Give grams a litre, as the 152H shows.")
        yield Problem(f"sedimentation.{min(read)}.reading", message)
    if kept(readings.sedimentation):
        yield from blanks(readings, "", "hydrometer_dry_g", "specific_gravity")


def settle(each: Sounding | None, readings: Readings, sieved: Curve) -> Settled:
    gravity, dry_g, fine_pct = readings.specific_gravity, readings.hydrometer_dry_g, passing_at(sieved, Decimal(2))
    if not (each and gravity and each.time_min) or each.reading is None or each.temperature_c is None:
        return Settled()
    size_mm = diameter_mm(each.reading, each.time_min, each.temperature_c, gravity)
    if each.blank is None or not dry_g or fine_pct is None:
        return Settled(size_mm)
    return Settled(size_mm, in_suspension_pct(each.reading - each.blank, dry_g, gravity) * fine_pct / 100)


def findings(
    soundings: Fellows[Sounding], points: Mapping[int, tuple[Decimal, Decimal]], sieved: Curve
) -> Iterator[Finding]:
    if soundings.specimens and passing_at(sieved, Decimal(2)) is None:
        message = _("The hydrometer's shares need the share passing 2 mm. Add that sieve.")
        yield Finding("no_2_mm_sieve", Severity.ERROR, "", message)
    for name, within in (("blank", BLANKS_WITHIN), ("temperature_c", TEMPERATURES_WITHIN_C)):
        for odd in soundings.unlike(name, within):
            fact = _(
                "Hydrometer reading %(number)s has %(typed)s here, where the others have %(usual)s.",
                number=odd.number,
                typed=odd.typed,
                usual=odd.usual,
            )
            yield odd.finding("", fact, matters=True)
    for earlier, later in pairwise(points):
        one, other = soundings.specimens[earlier], soundings.specimens[later]
        if (other.time_min or 0) <= (one.time_min or 0):
            message = _(
                "Hydrometer reading %(number)s is no later than the one before. Check the times.", number=later + 1
            )
            yield Finding("times_out_of_order", Severity.DEVIATION, "", message, f"sedimentation.{later}.time_min")
        elif _net(other) - _net(one) > RISE_WITHIN:
            message = _(
                "Hydrometer reading %(number)s shows more soil in suspension than the one before. Check both.",
                number=later + 1,
            )
            yield Finding("suspension_rises", Severity.DEVIATION, "", message, f"sedimentation.{later}.reading")
    yield from _overlap_findings(points, sieved)


def _net(each: Sounding) -> Decimal:
    return (each.reading or Decimal(0)) - (each.blank or 0)


def _overlap_findings(points: Mapping[int, tuple[Decimal, Decimal]], sieved: Curve) -> Iterator[Finding]:
    for index, (size_mm, share) in points.items():
        most = min((passing for size, passing in sieved if size >= size_mm), default=Decimal(100))
        if share > min(most + OVERLAP_PCT, Decimal(100)):
            message = _(
                "Hydrometer reading %(number)s gives %(share)s %%, but only %(most)s %% passed a coarser sieve. "
                "Check it, and the dry mass in the cylinder.",
                number=index + 1,
                share=rounded(share, 1),
                most=rounded(most, 1),
            )
            severity = Severity.ERROR if share > 100 else Severity.DEVIATION
            yield Finding("above_sieves", severity, "", message, f"sedimentation.{index}.reading")
            return
