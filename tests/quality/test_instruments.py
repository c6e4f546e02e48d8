"""The propagation's own rules. `test_against_gtc.py` compares its figures with another package's."""

from math import hypot, sqrt

import pytest

from apps.core import registry
from apps.core.documents import to_cells
from apps.equipment import services
from apps.quality.uncertainty.instruments.cells import of_cells
from apps.quality.uncertainty.instruments.propagation import Influence, propagate
from apps.quality.uncertainty.instruments.readers import Instrument
from apps.quality.uncertainty.instruments.sheets import of_sheet, sources_of
from apps.quality.uncertainty.instruments.slopes import Slopes
from apps.sheets.models import Sheet
from tests.laboratory import days_ago, example
from tests.own_methods import books

FINE = Instrument("B1", "g", resolution=0.01, relative=1e-4, high=600, category="balance")
COARSE = Instrument("B2", "kg", resolution=0.001, relative=2e-4, high=30, category="balance")
DIGIT = 1 / sqrt(12)


def propagated(slug, readings, instruments, given=None, **options):
    kind = registry.get(slug)
    return of_cells(kind, to_cells(kind.schema, readings)[0], instruments, given, **options)


def parts(result):
    return {(each.name, each.part): each.standard for each in result.contributions}


def lacks(result):
    return {(each.name, each.part) for each in result.missing}


@pytest.mark.parametrize(
    ("formula", "standard", "missing"),
    [
        (lambda x: 2 * x if x <= 5 else 100 + x, 0.2, []),  # exactly at a limit
        (lambda x: 2 * x if x < 5.07 else 100 + x, 0.2, []),  # within one error of it
        (lambda x: 2 * x if x >= 5 else None, 0.2, []),  # with no value beyond it
        (lambda x: round(x * 4) / 4, 0, ["slope"]),  # from a table, whose next line is within reach
        (lambda x: 1 if x == 5 else None, 0, ["slope"]),
        (lambda x: 7, 0, []),
    ],
)
def test_a_limit_gives_neither_a_wild_figure_nor_a_silent_zero(formula, standard, missing):
    def model(errors):
        return {} if (value := formula(5 + errors.get("x", 0))) is None else {"y": value}

    (found,) = propagate(Slopes(model, {"x": 5}), [Influence("G", "", ["x"], {"resolution": [{"x": 0.1}]})]).values()
    assert (found.standard, [each.part for each in found.missing]) == (pytest.approx(standard), missing)


def test_every_declaration_names_a_cell_of_its_kind():
    for kind in registry.built_in():
        declared = kind.instruments
        named = {*declared.read_by, *declared.exact, *declared.divisions, *declared.divisions.values()}
        assert named <= kind.schema.inputs.keys(), kind.slug


def test_each_reading_goes_to_its_instrument_and_what_is_unknown_is_listed():
    cutter = {"ring_g": 500, "ring_cm3": 1000, "max_dry_density_g_cm3": 2, "required_k_pct": 95, "blank_share": "none"}
    readings = cutter | {"method": "II-A", "points": [{"ring_soil_g": 2590, "moisture_pct": 10}]}
    per_gram = 100 / 1000 / 1.1 / 2

    def k(*instruments, **options):
        return propagated("field-density", readings, instruments, **options)["points.0.k_pct"]

    oven = Instrument("O1", "g", resolution=1e-9, category="oven")
    found = k(COARSE, FINE, oven, given={"max_dry_density_g_cm3": 0.01})
    assert parts(found) == pytest.approx(
        {
            ("max_dry_density_g_cm3", "source"): 95 * 0.01 / 2,
            ("B2", "calibration"): 2590 * 2e-4 * per_gram,
            ("B2", "resolution"): DIGIT * per_gram,
            ("B1", "calibration"): 500 * 1e-4 * per_gram,
            ("B1", "resolution"): 0.01 * DIGIT * per_gram,
        },
        rel=1e-3,
    )
    assert found.contributions[0].part == "source"
    assert lacks(found) == {("ring_cm3", "instrument"), ("points.*.moisture_pct", "instrument")}
    assert ("B1", "resolution") not in parts(k(COARSE, FINE, sent_by={"ring_g": "B2"}))
    assert lacks(k(FINE)) >= {("points.*.ring_soil_g", "instrument"), ("max_dry_density_g_cm3", "source")}
    assert lacks(k(Instrument("B3", "g"))) >= {("B3", "calibration"), ("B3", "resolution")}
    # A fine balance with no range on record is not believed to have weighed what another is known to hold.
    assert {name for name, _part in parts(k(COARSE, Instrument("B4", "g", 0.001, 0.001)))} == {"B2"}


def test_the_lowest_weighing_counts_once_and_an_index_of_rounded_limits_has_a_slope():
    def moisture(*dry):
        readings = {"determinations": [{"tin_g": 20, "wet_g": 140, "dry_g": list(dry)}]}
        return propagated("moisture", readings, [FINE])["moisture_pct"].standard

    expected = 0.01 * DIGIT * hypot(1, 0.2, 1.2)  # the slopes of w for the wet, the tin and the dry mass
    assert [moisture(120), moisture(120.5, 120), moisture(120, 120)] == pytest.approx([expected] * 3, rel=1e-3)
    limits = propagated("atterberg", example("atterberg"), [FINE])
    assert limits["plasticity_index"].standard == pytest.approx(
        hypot(limits["liquid_limit_pct"].standard, limits["plastic_limit_pct"].standard), rel=1e-3
    )


def test_a_ring_s_calibration_counts_once_and_each_transducer_reads_its_own_cells():
    ring = Instrument("R1", "kN", resolution=0.01, relative=0.005, category="proving-ring")
    cbr = propagated("cbr", example("cbr", ring_no="r1"), [ring], results=["cbr_at_95_pct"])["cbr_at_95_pct"]
    assert parts(cbr)["R1", "calibration"] == pytest.approx(0.005 * cbr.value, rel=0.01)

    cell = Instrument("LC", "kN", relative=0.002, high=5, category="load-cell")
    lvdt = Instrument("LV", "mm", relative=0.003, high=500, category="lvdt")
    (modulus,) = propagated(
        "resilient-modulus", example("resilient-modulus"), [cell, lvdt, COARSE], results=["lowest_modulus_mpa"]
    ).values()
    expected = {("LC", "calibration"): 0.002 * modulus.value, ("LV", "calibration"): 0.003 * modulus.value}
    assert parts(modulus) == pytest.approx(expected, rel=0.05)
    assert ("top_mm", "instrument") in lacks(modulus)


def test_many_points_keep_their_own_figures():
    points = [{"ring_soil_g": 2590 + 3 * index, "tin_g": 20, "wet_g": 130, "dry_g": 120} for index in range(60)]
    readings = {"ring_g": 700, "ring_cm3": 1000, "max_dry_density_g_cm3": 2, "method": "II-A", "blank_share": "none"}
    found = propagated(
        "field-density", readings | {"points": points}, [COARSE], results=["points.*.k_pct", "mean_k_pct"]
    )
    per_gram = 100 / 1000 / 1.1 / 2
    each = [
        DIGIT * hypot(per_gram, per_gram, *(one.value * slope for slope in (1 / 110, 1 / 100, 1 / 110 - 1 / 100)))
        for one in list(found.values())[:60]
    ]
    assert [parts(found[f"points.{index}.k_pct"])["B2", "resolution"] for index in range(60)] == pytest.approx(
        each, rel=1e-3
    )
    assert parts(found["mean_k_pct"])["B2", "resolution"] == pytest.approx(hypot(*each) / 60, rel=0.25)


def test_an_own_method_that_rounds_inside_has_slopes_and_still_rounds(lab):
    cells = {"A2": "Khối lượng (g)", "B2": 5000, "A3": "Còn lại (g)", "B3": 3750, "A4": "Hao mòn (%)"}
    names = {"before_g": "$B$2", "after_g": "$B$3", "loss_pct": "$B$4"}
    content = books.workbook(cells | {"B4": ("=ROUND(100*(B2-B3)/B2,0)", 25)}, names)
    kind = books.approved(lab, books.drafted(lab, content))
    for _again in range(2):
        found = of_cells(kind, {"before_g": "5000", "after_g": "3760"}, [COARSE])["loss_pct"]
        assert (found.value, found.missing) == (25, [])
        assert found.standard == pytest.approx(DIGIT * hypot(100 / 5000, 100 * 3760 / 5000**2), rel=1e-3)


def test_a_sheet_takes_the_calibration_in_force_on_its_day(lab):
    balance = lab.equipment("B1", unit="kg", range_to=30, resolution="0.001")
    lab.calibrate(balance, 300, uncertainty_pct=5)
    in_force = lab.calibrate(balance, 30, uncertainty_pct="0.3", coverage_factor=3)
    lab.calibrate(balance, 20, kind="check")
    lab.calibrate(balance, 0, uncertainty_pct=9)
    day = {"tested_on": days_ago(2).isoformat(), "equipment": "B1"}
    source = lab.approved("compaction", example("compaction", 1, **day))
    points = [{"ring_soil_g": 2490, "moisture_pct": 15}]
    sheet = lab.filled("field-density", {"source": source.pk, "ring_g": 500, "ring_cm3": 1000, "points": points, **day})

    def lowest():
        return of_sheet(Sheet.objects.get(pk=sheet.pk))["lowest_k_pct"]

    found = lowest()
    assert parts(found)["B1", "calibration"] == pytest.approx(found.value * 0.001)
    assert sources_of(sheet)["max_dry_density_g_cm3"] == (source, "max_dry_density_g_cm3")
    assert ("B1", "calibration") in parts(of_sheet(source)["max_dry_density_g_cm3"])
    services.withdraw(lab.supervisor, in_force, "Another balance's")
    assert parts(lowest())["B1", "calibration"] == pytest.approx(found.value * 0.025)
    lab.calibrate(balance, 10, uncertainty_pct=1, valid_until=days_ago(3))
    assert ("B1", "calibration") in lacks(lowest())
