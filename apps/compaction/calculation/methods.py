"""The four ways to compact (22 TCN 333-06, table 1, and clauses 1.3, 3.1 and 4.3)."""

from dataclasses import dataclass
from decimal import Decimal

MOISTURE_PLACES = 1
DENSITY_PLACES = 2
SHARE_PLACES = 1


@dataclass(frozen=True)
class Mould:
    volume_cm3: int
    tolerance_cm3: int
    sieve_mm: Decimal
    blows: int
    moisture_portion_g: int
    soil_per_point_kg: int
    oversize_limit_pct: int
    limit_clause: str
    volume_clause: str


@dataclass(frozen=True)
class Effort:
    rammer_kg: Decimal
    drop_mm: int
    layers: int


@dataclass(frozen=True)
class Method:
    effort: Effort
    mould: Mould


SMALL = Mould(943, 8, Decimal("4.75"), 25, 100, 3, 40, "1.3.1", "3.1.1")
LARGE = Mould(2124, 21, Decimal("19.0"), 56, 500, 7, 30, "1.3.2", "3.1.2")
STANDARD = Effort(Decimal("2.5"), 305, 3)
MODIFIED = Effort(Decimal("4.54"), 457, 5)

METHODS = {
    "I-A": Method(STANDARD, SMALL),
    "I-D": Method(STANDARD, LARGE),
    "II-A": Method(MODIFIED, SMALL),
    "II-D": Method(MODIFIED, LARGE),
}
