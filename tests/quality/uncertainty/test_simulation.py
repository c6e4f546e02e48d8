"""Simulated laboratories measure a known K, and the printed interval should hold it about 95 times in 100."""

from datetime import date
from decimal import Decimal
from random import Random

from apps.core import registry
from apps.core.evaluation import outcome_of
from apps.quality.precision.pairs import Pair, Side, Technician
from apps.quality.uncertainty.estimates import combined
from apps.quality.uncertainty.instruments.cells import of_cells
from apps.quality.uncertainty.instruments.readers import Instrument
from apps.quality.uncertainty.scatter import by_method

KIND, K = registry.get("field-density"), "points.0.k_pct"
TESTS = 1000
# Standard deviations: of the soil from one core to the next, as a share, and of each laboratory's lasting errors.
SOIL, GAIN, RING_CM3, REFERENCE = 0.008, 0.001, 2, 0.006
BALANCE = Instrument("B", "g", resolution=0.1, relative=GAIN, category="balance")


def cells_for(random, true_k, gain=0, ring_error=0, reference_error=0):
    """A core of 1000 cm³, of a soil with 15 % of moisture and a maximum of 1.800 g/cm³."""
    soil_g = 1800 * true_k / 100 * 1.15 * (1 + random.gauss(0, SOIL))
    masses = {"ring_g": 900, "points.0.ring_soil_g": 900 + soil_g}
    masses |= {"points.0.tin_g": 30, "points.0.wet_g": 260, "points.0.dry_g": 230}
    return {cell: f"{mass * (1 + gain):.1f}" for cell, mass in masses.items()} | {
        "ring_cm3": f"{1000 + ring_error:.1f}",
        "max_dry_density_g_cm3": f"{1.8 + reference_error:.3f}",
        "method": "I-A",
        "required_k_pct": "95",
        "blank_share": "none",
    }


def pair(random):
    true_k = random.uniform(93, 99)
    results = [outcome_of(KIND, cells_for(random, true_k))["results"]["points"][0]["k_pct"] for _ in range(2)]
    return Pair(K, "", date.min, *(Side(0, 0, Technician(0, ""), each) for each in results), {})


def test_the_printed_interval_holds_the_true_value():
    random, held = Random(17025), {30: 0, 10: 0}
    pairs = [pair(random) for _ in range(500)]
    for _ in range(TESTS):  # each in a laboratory with its own errors, and its own repeats
        true_k = random.uniform(93, 99)
        cells = cells_for(random, true_k, *(random.gauss(0, each) for each in (GAIN, RING_CM3, REFERENCE)))
        given = {"ring_cm3": RING_CM3, "max_dry_density_g_cm3": REFERENCE}
        found, printed = of_cells(KIND, cells, [BALANCE], given, results=[K])[K], outcome_of(KIND, cells)["reported"][K]
        assert not found.missing
        for count in held:
            (repeats,) = by_method(random.sample(pairs, count), is_relative=False)
            held[count] += abs(Decimal(printed) - Decimal(true_k)) <= Decimal(
                combined(found, repeats, printed).expanded
            )
    in_100 = {count: 100 * times / TESTS for count, times in held.items()}
    assert 93 <= in_100[30] <= 97
    assert 92 <= in_100[10] <= 97  # k = 2 makes no allowance for a scatter that few pairs gave
