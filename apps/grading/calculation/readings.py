from dataclasses import dataclass, field
from decimal import Decimal

from apps.core import soil
from apps.grading.calculation.curve import Band


@dataclass(frozen=True)
class Sieve:
    size_mm: Decimal | None = None
    retained_g: Decimal | None = None
    passing_pct: Decimal | None = None  # of an old record

    @property
    def is_read(self) -> bool:
        return self.retained_g is not None or self.passing_pct is not None


@dataclass(frozen=True)
class Sounding:
    """One reading of the hydrometer."""

    time_min: Decimal | None = None
    reading: Decimal | None = None
    blank: Decimal | None = None
    temperature_c: Decimal | None = None
    excluded_because: str = ""


@dataclass(frozen=True)
class Batch:
    """Soil that went through one nest of sieves: the whole sample, or a portion of its fine part."""

    dry_g: Decimal | None = None
    wet_g: Decimal | None = None
    moisture_pct: Decimal | None = None
    washed_dry_g: Decimal | None = None
    pan_g: Decimal | None = None

    @property
    def mass_g(self) -> Decimal | None:
        """Oven-dry, before washing."""
        if self.wet_g is None or self.moisture_pct is None:
            return self.dry_g
        return soil.dry_part(self.wet_g, self.moisture_pct)


@dataclass(frozen=True)
class Portion(Batch):
    split_mm: Decimal | None = None


@dataclass(frozen=True)
class Tolerances:
    sieving_loss_pct: Decimal = Decimal("0.3")


@dataclass(frozen=True)
class Readings(Batch):
    sieves: tuple[Sieve | None, ...] = ()
    portion: Portion = field(default_factory=Portion)
    hydrometer_dry_g: Decimal | None = None
    specific_gravity: Decimal | None = None
    sedimentation: tuple[Sounding | None, ...] = ()
    envelope: tuple[Band | None, ...] = ()
    tolerances: Tolerances = field(default_factory=Tolerances)
