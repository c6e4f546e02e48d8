"""The degree of compaction K of one point, and its verdict (22 TCN 333-06, B.2.5 and B.3)."""

from dataclasses import dataclass, replace
from decimal import Decimal

from apps.arithmetic import soil
from apps.core.numbers import rounded
from apps.methods.compaction.calculation import oversize
from apps.methods.compaction.calculation.field_point import Apparatus, FieldPoint
from apps.methods.compaction.calculation.methods import SHARE_PLACES, method_of
from apps.methods.compaction.calculation.points import saturated_density

K_PLACES = 1
SUSPECT_K_PCT, LEAST_CREDIBLE_K_PCT = 105, 70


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
    laboratory_oversize_pct: Decimal | None = None
    blank_share: str = ""
    max_size_mm: Decimal | None = None
    ring_g: Decimal | None = None
    ring_cm3: Decimal | None = None
    optimum_moisture_pct: Decimal | None = None
    standard: str = ""
    density_method: str = ""
    laboratory_max_size_mm: Decimal | None = None
    short_by_pct: Decimal | None = None

    @property
    def least_k_pct(self) -> Decimal:
        """The K below which a point fails outright. Above it, the contract may allow a point to be short."""
        return (self.required_k_pct or Decimal(0)) - (self.short_by_pct or 0)

    @property
    def largest_grain_mm(self) -> Decimal:
        """The largest grain on this sheet or in the compaction test, or 0 if neither gives one."""
        return max(self.max_size_mm or Decimal(0), self.laboratory_max_size_mm or Decimal(0))

    @property
    def apparatus(self) -> Apparatus:
        return Apparatus(self.sand_density_g_cm3, self.cone_sand_g, self.ring_g, self.ring_cm3)

    @property
    def is_stony(self) -> bool:
        """Whether anything on the sheet says that a hole may hold oversize enough to count."""
        method = method_of(self.standard, self.method)
        if method and self.largest_grain_mm > method.mould.sieve_mm:
            return True
        return self.bulk_gravity is not None or (self.laboratory_oversize_pct or 0) > oversize.NO_CORRECTION_UP_TO_PCT

    @property
    def is_shown_fine(self) -> bool:
        """Whether the compaction test or the sheet shows that a blank share needs no correction, undisputed."""
        return not self.is_stony and (self.laboratory_oversize_pct is not None or self.blank_share == "none")

    @property
    def awaits_shares(self) -> bool:
        """Whether a blank share withholds K. An input that says nothing at all of oversize has it uncorrected."""
        return self.is_stony or (self.blank_share == "measure" and not self.is_shown_fine)

    def borrows_share(self, point: FieldPoint) -> bool:
        return self.blank_share == "laboratory" and point.share_pct is None and not point.is_sieved_in_part

    def share_of(self, point: FieldPoint) -> Decimal | None:
        return self.laboratory_oversize_pct if self.borrows_share(point) else point.share_pct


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
    borrowed_share: str | None = None  # "yes", if the share is the laboratory test's
    retested_by: int | None = None  # the number of a later point of this sheet, at the same place

    @property
    def is_too_high(self) -> bool:
        return self.k_pct is not None and rounded(self.k_pct, K_PLACES) > SUSPECT_K_PCT

    @property
    def is_oversaturated(self) -> bool:
        moisture, dry = self.moisture_pct, self.dry_density_g_cm3
        return moisture is not None and dry is not None and bool(saturated_density(moisture, dry, None))


def fines_density(dry_density: Decimal, share_pct: Decimal, bulk_gravity: Decimal) -> Decimal | None:
    """Dry density in g/cm³ of what passes the sieve, γktc = Ptc γktt/(100 − γktt Pqc/Gm) (equation 1-9).

    It is None if the oversize would fill the hole.

    >>> fines_density(Decimal("2.4"), Decimal(50), Decimal(3))
    Decimal('2')
    """
    room_pct = 100 - dry_density * share_pct / bulk_gravity
    return (100 - share_pct) * dry_density / room_pct if room_pct > 0 else None


def measure(point: FieldPoint | None, readings: Readings) -> PointResult:
    """Return a point's densities, K and verdict.

    A blank share is not zero, so it gives no K unless the material is shown to be fine.
    """
    if point is None:
        return PointResult()
    wet, moisture, share_pct = point.wet_density(readings.apparatus), point.moisture, readings.share_of(point)
    dry = None if wet is None or moisture is None else soil.dry_part(wet, moisture)
    borrowed = "yes" if share_pct is not None and readings.borrows_share(point) else None
    found = PointResult(point.hole_cm3(readings.apparatus), wet, moisture, dry, share_pct, borrowed_share=borrowed)
    if dry is None or point.is_sieved_in_part or (share_pct is None and readings.awaits_shares):
        return found
    corrected, k_pct = _degree(dry, share_pct or Decimal(0), readings)
    found = replace(found, corrected_density_g_cm3=corrected, k_pct=k_pct)
    if k_pct is None or readings.required_k_pct is None:
        return found
    if (printed := rounded(k_pct, K_PLACES)) < readings.required_k_pct:
        is_near = printed >= readings.least_k_pct and not found.is_oversaturated
        return replace(found, verdict="short" if is_near else "fail")
    return replace(found, verdict="doubtful" if found.is_too_high or found.is_oversaturated else "pass")


def _degree(dry: Decimal, share_pct: Decimal, readings: Readings) -> tuple[Decimal | None, Decimal | None]:
    """Return the corrected density, if a correction applies, and K (equations 1-8 and 1-10)."""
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
