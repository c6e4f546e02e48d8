"""Budgets beside a separate propagation by GTC, which differentiates the formulae as they are written out here."""

import GTC
import pytest
from GTC import linear_algebra, type_b, ureal

from apps.quality.uncertainty import services
from apps.quality.uncertainty.estimates import uncertainty_of
from apps.quality.uncertainty.instruments.sheets import of_sheet
from apps.quality.uncertainty.models import Budget
from tests.laboratory import days_ago

WITHIN = 0.01  # five times closer than is asked of a budget
DAY = {"tested_on": days_ago(1).isoformat(), "equipment": "B1, B2"}
TINS = [(15.21, 62.48, 53.71), (14.87, 58.93, 50.69)]  # empty, wet and dry
MOULD_G, MOULD_CM3 = 4250, 943
MOULDS = [
    (5971, 20.11, 120.53, 110.50),
    (6102, 19.84, 118.07, 106.61),
    (6196, 20.35, 125.92, 111.87),
    (6180, 20.02, 122.36, 107.27),
    (6131, 19.95, 119.88, 103.72),
]
HOLES = [(7000, 2810, 3705, 20.11, 131.42, 116.73), (7000, 2640, 3890, 19.84, 127.66, 113.15)]
SAND, CONE_G = 1.42, 1560


class Balance:
    def __init__(self, expanded, expanded_pct, division):
        self.expanded, self.expanded_pct, self.division = expanded, expanded_pct, division
        self.error, self.roundings = ureal(0, 1 / 2), []

    def read(self, grams):
        self.roundings.append(ureal(0, type_b.uniform(self.division / 2)))
        return grams + self.error * (self.expanded + grams * self.expanded_pct / 100) + self.roundings[-1]


class Bench:
    """Two balances and a mould, in LabDat's register and as uncertain numbers."""

    def __init__(self, lab):
        fine = lab.equipment("B1", unit="g", range_to=600, resolution="0.01")
        coarse = lab.equipment("B2", unit="kg", range_to=30, resolution="0.005")
        mould = lab.equipment("K1", "mould", tare_g=MOULD_G, volume_cm3=MOULD_CM3)
        lab.calibrate(fine, 9, uncertainty="0.02", uncertainty_pct="0.005")
        lab.calibrate(coarse, 9, uncertainty="0.003", uncertainty_pct="0.15", coverage_factor=3)
        lab.calibrate(mould, 9, uncertainty=4)
        self.fine, self.coarse, self.volume = Balance(0.02, 0.005, 0.01), Balance(2, 0.1, 5), ureal(MOULD_CM3, 2)

    def moisture(self, *grams):
        tin, wet, dry = map(self.fine.read, grams)
        return 100 * (wet - dry) / (dry - tin)

    def peak(self):
        """The top of the least-squares cubic, from the normal equations."""
        empty, points = self.coarse.read(MOULD_G), []
        for full, *tin in MOULDS:
            moisture = self.moisture(*tin)
            points.append((moisture - 15, (self.coarse.read(full) - empty) / self.volume / (1 + moisture / 100)))

        def power(x, n):
            return x**n if n else 1

        left = [[sum(power(x, i + j) for x, _y in points) for j in range(4)] for i in range(4)]
        right = [sum(y * power(x, i) for x, y in points) for i in range(4)]
        a, b, c, d = linear_algebra.solve(linear_algebra.uarray(left), linear_algebra.uarray(right))
        x = b / (GTC.sqrt(c * c - 3 * b * d) - c)
        return x + 15, a + x * (b + x * (c + x * d))

    def degrees(self, reference, sand, cone):
        for before, after, soil, *tin in HOLES:
            volume = (self.coarse.read(before) - self.coarse.read(after) - cone) / sand
            yield 100 * self.coarse.read(soil) / volume / (1 + self.moisture(*tin) / 100) / reference

    def parts(self, result):
        def of(*errors):
            return sum(GTC.component(result, each) ** 2 for each in errors) ** 0.5

        return {
            "calibration": of(self.fine.error, self.coarse.error, self.volume),
            "resolution": of(*self.fine.roundings, *self.coarse.roundings),
        }


def sheets(lab):
    tins = [{"tin_g": tin, "wet_g": wet, "dry_g": [dry + 0.02, dry]} for tin, wet, dry in TINS]
    tins = [each | {"dry_g": [f"{grams:.2f}" for grams in each["dry_g"]]} for each in tins]
    moisture = lab.filled("moisture", {"determinations": tins, **DAY})
    mould = {"mould_no": "K1", "mould_g": MOULD_G, "mould_cm3": MOULD_CM3}
    points = [mould | dict(zip(("mould_soil_g", "tin_g", "wet_g", "dry_g"), each, strict=True)) for each in MOULDS]
    readings = {"method": "I-A", "curve": "cubic", "oversize": {"percent": 0}, "points": points}
    compaction = lab.approved("compaction", readings | DAY)
    names = ("sand_before_g", "sand_after_g", "soil_g", "tin_g", "wet_g", "dry_g")
    readings = {"source": compaction.pk, "sand_density_g_cm3": SAND, "cone_sand_g": CONE_G, "required_k_pct": 95}
    field = lab.filled(
        "field-density", readings | {"points": [dict(zip(names, each, strict=True)) for each in HOLES], **DAY}
    )
    return moisture, compaction, field


def test_the_instruments_part_agrees_with_gtc(lab):
    bench = Bench(lab)
    moisture, compaction, field = sheets(lab)
    optimum, maximum = bench.peak()
    first, second = bench.degrees(ureal(round(maximum.x, 2), 0.01), ureal(SAND, 0.005), ureal(CONE_G, 6))
    given = {"max_dry_density_g_cm3": 0.01, "sand_density_g_cm3": 0.005, "cone_sand_g": 6}
    ours = of_sheet(moisture) | of_sheet(compaction) | of_sheet(field, given)
    for path, theirs in {
        "moisture_pct": sum(bench.moisture(*tin) for tin in TINS) / 2,
        "optimum_moisture_pct": optimum,
        "max_dry_density_g_cm3": maximum,
        "points.0.k_pct": first,
        "points.1.k_pct": second,
        "lowest_k_pct": min(first, second),
        "mean_k_pct": (first + second) / 2,
    }.items():
        found = ours[path]
        assert (found.value, found.missing) == (pytest.approx(theirs.x), []), path
        assert found.standard == pytest.approx(theirs.u, rel=WITHIN), path
        for part, standard in bench.parts(theirs).items():
            total = sum(each.standard**2 for each in found.contributions if each.part == part) ** 0.5
            assert total == pytest.approx(standard, rel=WITHIN, abs=1e-9), (path, part)


def test_whole_budgets_agree_with_gtc(lab):
    def approve(slug, results, inputs):
        figures, inputs = (
            [
                {
                    "quantity": name,
                    "value": value,
                    "meaning": "standard_deviation",
                    "source": "Trials",
                    "is_relative": False,
                }
                for name, value in each.items()
            ]
            for each in (results, inputs)
        )
        services.save_budget(lab.supervisor, budget := Budget(kind_slug=slug, figures=figures, inputs=inputs))
        services.approve(lab.supervisor, budget, budget.version)

    def whole(result, scatter):
        """Repeats hold the rounding of readings, so only the rest of their scatter is added."""
        return result + ureal(0, (scatter**2 - bench.parts(result)["resolution"] ** 2) ** 0.5)

    bench = Bench(lab)
    moisture, compaction, field = sheets(lab)
    approve("moisture", {"moisture_pct": "0.05"}, {})
    approve("compaction", {"optimum_moisture_pct": "0.1", "max_dry_density_g_cm3": "0.004"}, {})
    approve("field-density", {"points.*.k_pct": "0.3"}, {"sand_density_g_cm3": "0.004", "cone_sand_g": "6"})
    optimum, maximum = bench.peak()
    maximum = whole(maximum, 0.004)
    first, second = bench.degrees(ureal(round(maximum.x, 2), maximum.u), ureal(SAND, 0.004), ureal(CONE_G, 6))
    ours = uncertainty_of(moisture) | uncertainty_of(compaction) | uncertainty_of(field)
    for path, theirs in {
        "moisture_pct": whole(sum(bench.moisture(*tin) for tin in TINS) / 2, 0.05),
        "optimum_moisture_pct": whole(optimum, 0.1),
        "max_dry_density_g_cm3": maximum,
        "points.0.k_pct": whole(first, 0.3),
        "points.1.k_pct": whole(second, 0.3),
    }.items():
        assert ours[path].reason is None, path
        assert ours[path].parts.expanded == pytest.approx(2 * theirs.u, rel=WITHIN), path
