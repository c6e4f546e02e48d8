"""Whether a compacted specimen is equally dense from top to bottom (AASHTO T 307, X10)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_EVEN, Decimal

from apps.core import soil
from apps.core.findings import Calculation, Finding, Problem, Severity
from apps.core.fitting import trace
from apps.core.messages import phrase as _
from apps.core.numbers import mean, rounded
from apps.resilient_modulus.calculation.specimen import implausible

RINGS = 5
UNIFORM_WITHIN_PCT = 1


@dataclass(frozen=True)
class Ring:
    ring_g: Decimal | None = None
    ring_soil_g: Decimal | None = None
    dry_soil_g: Decimal | None = None


@dataclass(frozen=True)
class Readings:
    ring_cm3: Decimal | None = None
    dry_density_kg_m3: Decimal | None = None
    target_moisture_pct: Decimal | None = None
    rings: tuple[Ring | None, ...] = ()


@dataclass(frozen=True)
class RingResult:
    wet_soil_g: Decimal | None = None
    water_g: Decimal | None = None
    moisture_pct: Decimal | None = None
    wet_density_kg_m3: Decimal | None = None
    dry_density_kg_m3: Decimal | None = None
    off_mean_pct: Decimal | None = None


@dataclass(frozen=True)
class Results:
    rings: list[RingResult]
    largest_difference_pct: Decimal | None = None
    uniformity: str | None = None
    mean_wet_density_kg_m3: Decimal | None = None
    mean_dry_density_kg_m3: Decimal | None = None
    mean_moisture_pct: Decimal | None = None
    density_off_pct: Decimal | None = None
    moisture_off_pct: Decimal | None = None


def validate(given: Readings) -> Iterator[Problem]:
    for index, ring in enumerate(given.rings):
        if ring and ring.ring_g is not None and ring.ring_soil_g is not None:
            wet_g = ring.ring_soil_g - ring.ring_g
            if given.ring_cm3:
                yield from implausible(1000 * wet_g / given.ring_cm3, f"rings.{index}.ring_soil_g")
            yield from soil.tin_problems(Decimal(0), wet_g, ring.dry_soil_g, f"rings.{index}.dry_soil_g")


def _reduce(ring: Ring | None, volume: Decimal | None) -> RingResult:
    if ring is None or ring.ring_g is None or ring.ring_soil_g is None or not volume:
        return RingResult()
    wet_g, dry_g = ring.ring_soil_g - ring.ring_g, ring.dry_soil_g
    if not dry_g:
        return RingResult(wet_g, wet_density_kg_m3=1000 * wet_g / volume)
    return RingResult(
        wet_g, wet_g - dry_g, soil.moisture_pct(Decimal(0), wet_g, dry_g), 1000 * wet_g / volume, 1000 * dry_g / volume
    )


def calculate(given: Readings) -> Calculation[Results]:
    rings = [_reduce(ring, given.ring_cm3) for ring in given.rings]
    wet = {index: ring.wet_density_kg_m3 for index, ring in enumerate(rings) if ring.wet_density_kg_m3}
    traces = {"rings": trace((density, index + 1) for index, density in wet.items()), "limits": []}
    if len(wet) < RINGS:
        message = _("The check needs all five rings, and has %(count)s.", count=len(wet))
        return Calculation(Results(rings), [Finding("too_few_rings", Severity.ERROR, "X10.6", message)], traces=traces)
    middle = mean(list(wet.values()))
    offs = [100 * (density - middle) / middle for density in wet.values()]
    rings = [replace(ring, off_mean_pct=off) for ring, off in zip(rings, offs, strict=True)]
    largest = max(map(abs, offs))
    results = Results(
        rings, largest, "pass" if rounded(largest, 1, ROUND_HALF_EVEN) <= UNIFORM_WITHIN_PCT else "fail", middle
    )
    if all(ring.dry_density_kg_m3 for ring in rings):
        dry = mean([ring.dry_density_kg_m3 or Decimal(0) for ring in rings])
        moisture = mean([ring.moisture_pct or Decimal(0) for ring in rings])
        results = replace(
            results,
            mean_dry_density_kg_m3=dry,
            mean_moisture_pct=moisture,
            density_off_pct=given.dry_density_kg_m3 and 100 * (dry - given.dry_density_kg_m3) / given.dry_density_kg_m3,
            moisture_off_pct=None if given.target_moisture_pct is None else moisture - given.target_moisture_pct,
        )
    traces["limits"] = trace((middle * (100 + side * UNIFORM_WITHIN_PCT) / 100, 0) for side in (-1, 1))
    return Calculation(results, traces=traces)
