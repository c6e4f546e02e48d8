from dataclasses import dataclass
from decimal import Decimal

from apps.methods.grading.calculation.curve import NAMED_SIEVES, Band, Curve


@dataclass(frozen=True)
class CurvePoint:
    size_mm: Decimal | None = None
    passing_pct: Decimal | None = None


@dataclass(frozen=True)
class Requirement:
    result: str = ""
    least: Decimal | None = None
    most: Decimal | None = None


@dataclass(frozen=True)
class OtherResult(Requirement):
    """A requirement on a result named `KIND.RESULT`, with the approved test and the value that it gave."""

    source: int | None = None
    found: Decimal | None = None
    # Where `found` is read from a model:
    measured: Decimal | None = None  # what the specimen gave at about the same conditions
    poor_fit: Decimal | None = None  # the model's R², if that is poor


@dataclass(frozen=True)
class Readings:
    passing_75_mm_pct: Decimal | None = None
    passing_50_mm_pct: Decimal | None = None
    passing_37_5_mm_pct: Decimal | None = None
    passing_25_mm_pct: Decimal | None = None
    passing_19_mm_pct: Decimal | None = None
    passing_10_mm_pct: Decimal | None = None
    passing_9_5_mm_pct: Decimal | None = None
    passing_4_75_mm_pct: Decimal | None = None
    passing_2_mm_pct: Decimal | None = None
    passing_0_5_mm_pct: Decimal | None = None
    passing_0_425_mm_pct: Decimal | None = None
    passing_0_25_mm_pct: Decimal | None = None
    passing_0_1_mm_pct: Decimal | None = None
    passing_0_075_mm_pct: Decimal | None = None
    max_size_mm: Decimal | None = None
    uniformity: Decimal | None = None
    curvature: Decimal | None = None
    liquid_limit_pct: Decimal | None = None
    plastic_limit_pct: Decimal | None = None
    plasticity_index: Decimal | None = None
    cone_liquid_limit_pct: Decimal | None = None
    cone_plastic_limit_pct: Decimal | None = None
    cone_plasticity_index: Decimal | None = None
    specific_gravity: Decimal | None = None
    compaction_method: str = ""
    optimum_moisture_pct: Decimal | None = None
    max_dry_density_g_cm3: Decimal | None = None
    corrected_optimum_moisture_pct: Decimal | None = None
    corrected_max_dry_density_g_cm3: Decimal | None = None
    cbr_source: int | None = None
    cbr_at_95_pct: Decimal | None = None
    cbr_at_98_pct: Decimal | None = None
    cbr_at_100_pct: Decimal | None = None
    cbr_at_required_pct: Decimal | None = None
    swell_pct: Decimal | None = None
    cbr_k_pct: Decimal | None = None
    cbr_density_g_cm3: Decimal | None = None
    required_k_pct: Decimal | None = None
    curve: tuple[CurvePoint | None, ...] = ()
    specification: str = ""
    groups: str = ""
    requirements: tuple[Requirement | None, ...] = ()
    others: tuple[OtherResult | None, ...] = ()
    envelope: tuple[Band | None, ...] = ()

    @property
    def values(self) -> dict[str, Decimal]:
        return {name: value for name, value in vars(self).items() if isinstance(value, Decimal)}

    @property
    def named_sieves(self) -> dict[str, tuple[Decimal, Decimal]]:
        return {
            name: (size, share) for name, size in NAMED_SIEVES.items() if (share := getattr(self, name)) is not None
        }

    @property
    def grading(self) -> Curve:
        """The grading test's whole curve, or else the sieves that were typed."""
        points = [
            (each.size_mm, each.passing_pct)
            for each in self.curve
            if each and each.size_mm and each.passing_pct is not None
        ]
        return sorted(points or self.named_sieves.values(), reverse=True)
