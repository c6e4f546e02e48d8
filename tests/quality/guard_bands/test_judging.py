from dataclasses import replace
from decimal import Decimal

from apps.core.guard_band import GuardBand
from apps.methods.compaction.calculation import field
from apps.methods.compaction.calculation.degree import Readings
from apps.methods.compaction.calculation.field_point import FieldPoint
from apps.methods.grading.calculation.curve import Band
from apps.methods.material.calculation import readings as material
from apps.methods.material.calculation import summary

PASS, NEARLY, BARELY_NOT, FAIL = "pass", "conditional-pass", "conditional-fail", "fail"


def codes(calculation):
    return {each.code for each in calculation.findings}


def test_the_four_outcomes_and_their_edges():
    band = GuardBand(Decimal("1.5"), {"x": "1.0"})
    edges = {"8.4": FAIL, "8.5": BARELY_NOT, "9.9": BARELY_NOT, "10": NEARLY, "11.4": NEARLY, "11.5": PASS}
    edges |= {"18.5": PASS, "18.6": NEARLY, "20": NEARLY, "20.1": BARELY_NOT, "21.5": BARELY_NOT, "21.6": FAIL}
    assert {text: band.judge("x", Decimal(text), Decimal(10), Decimal(20)) for text in edges} == edges
    assert band.judge("x", Decimal(11), Decimal(10), Decimal(12)) == NEARLY  # the bands overlap
    assert [band.judge("no U", Decimal(value), Decimal(10)) for value in (1, "9.9", 10, 99)] == [
        FAIL,
        FAIL,
        NEARLY,
        NEARLY,
    ]


def field_sheet(*degrees, offset="", chainage=None, **more):
    """With 10 % of moisture and a maximum of 2, K is the wet density over 0.022."""
    points = [
        FieldPoint(
            wet_density_g_cm3=Decimal(k) * Decimal("0.022"), moisture_pct=Decimal(10), chainage=chainage, offset=offset
        )
        for k in degrees
    ]
    readings = Readings(max_dry_density_g_cm3=Decimal(2), required_k_pct=Decimal(95), points=tuple(points))
    band = GuardBand(Decimal(1), {f"points.{at}.k_pct": "1.5" for at in range(4)})
    return field.calculate(replace(readings, **more), band)


def test_a_field_sheet_takes_its_worst_point_and_no_allowance():
    sheet = field_sheet("96.46", "96.44", "94", "93", short_by_pct=Decimal(3))
    assert [each.verdict for each in sheet.results.points] == [PASS, NEARLY, BARELY_NOT, FAIL]
    assert (sheet.results.verdict, sheet.results.failed_points) == (FAIL, 1)
    worst = {("97", "96"): NEARLY, ("96", "94"): BARELY_NOT, ("96", "106"): "doubtful", ("97", "98"): PASS}
    assert {degrees: field_sheet(*degrees).results.verdict for degrees in worst} == worst
    assert field_sheet("96", "97", chainage=Decimal(10), offset="Tim").results.verdict == PASS
    assert field_sheet("96", "90", "97", chainage=Decimal(10)).results.verdict == FAIL  # side by side, and no retests
    without_u = field_sheet(*["99"] * 4, "80").results
    assert (without_u.verdict, without_u.failed_points) == (FAIL, 1)
    assert "no_uncertainty_for_band" in codes(field_sheet(*["99"] * 5)) - codes(sheet)


def test_a_material_guards_only_what_is_measured():
    def judged(*limits, **more):
        values = {
            "liquid_limit_pct": Decimal(39),
            "plasticity_index": Decimal(0),
            "passing_0_075_mm_pct": Decimal("99.5"),
        }
        requirements = tuple(material.Requirement(name, least, most) for name, least, most in limits)
        readings = material.Readings(requirements=requirements, passing_2_mm_pct=Decimal(100), **values, **more)
        found = summary.calculate(readings, GuardBand(Decimal(1), {"checks.0.found": "2"}))
        return [each.verdict for each in found.results.checks], found.results.verdict

    liquid, missing = ("liquid_limit_pct", None, 40), ("swell_pct", None, 3)
    sure = [("passing_0_075_mm_pct", 50, 100), ("plasticity_index", None, 6), ("plasticity_product", None, 45)]
    assert judged(*sure, envelope=(Band(Decimal(2), Decimal(100), Decimal(100)),)) == ([PASS] * 4, PASS)
    assert judged(liquid) == ([NEARLY], NEARLY)
    assert judged(liquid, missing)[1] == "withheld"
    assert judged(("liquid_limit_pct", None, 37), missing)[1] == BARELY_NOT
    assert judged(others=(material.OtherResult("own.loss", most=Decimal(30), found=Decimal(33)),)) == ([FAIL], FAIL)
