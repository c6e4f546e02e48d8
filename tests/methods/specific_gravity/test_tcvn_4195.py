from decimal import Decimal

import pytest

from apps.core import ags as core_ags
from apps.core import registry
from apps.methods.specific_gravity import ags
from apps.reports.models import own_report
from tests.calculating import answer, codes
from tests.laboratory import cells_of, example, in_order, problems_of, text_of


def flasks(*with_soil_g, soil="dry_g", **more):
    rows = [{soil: 15, "flask_water_g": 140, "flask_soil_water_g": each, "temperature_c": 30} for each in with_soil_g]
    return answer("specific-gravity", {"standard": "tcvn-4195", "determinations": rows, **more})


def test_the_result_is_a_density_with_no_step_to_20_degrees():
    found = flasks("149.45", "149.45")["results"]
    assert found["particle_density_g_cm3"] == pytest.approx(15 / 5.55 * 0.99565, abs=1e-4)
    by_t_100 = flasks("149.45", "149.45", standard=None)["results"]
    assert (by_t_100["particle_density_g_cm3"], by_t_100["specific_gravity"]) == (
        None,
        pytest.approx(found["specific_gravity"]),
    )


def test_air_dry_soil_needs_its_hygroscopic_moisture():
    assert flasks("149.1", soil="air_dry_g")["errors"].keys() == {"hygroscopic_moisture_pct"}
    found = flasks("149.1", "149.1", soil="air_dry_g", hygroscopic_moisture_pct=4)["results"]
    assert found["particle_density_g_cm3"] == pytest.approx(14.423 / 5.323 * 0.99565, abs=2e-4)


def test_kerosene_has_its_own_density_and_a_tie_goes_up():
    found = flasks(150, "150.00", soil="dry_g", kerosene_density_g_cm3="0.895")  # 15/5 × 0.895 = 2.685
    assert found["reported"]["particle_density_g_cm3"] == "2.69"
    assert flasks(150, kerosene_density_g_cm3="0.895", standard=None)["errors"].keys() == {"kerosene_density_g_cm3"}


def test_the_flasks_agree_within_two_hundredths():
    assert not codes(flasks("149.45", "149.49"))  # 0.0195 g/cm³ apart
    assert codes(flasks("149.45", "149.50")) == {"parallel_spread"}


def test_a_stored_sheet_says_whether_water_would_do(lab):
    sheet = lab.filled("specific-gravity", example("specific-gravity", 2, soil=None))
    assert problems_of(sheet).keys() == {"reasons.kerosene_needed_not_checked"}
    lab.type(sheet, {"soil": "swelling"})
    assert problems_of(sheet).keys() == {"reasons.kerosene_needed"}


def test_it_takes_the_samples_hygroscopic_moisture_and_gives_a_specific_gravity(lab):
    sample = lab.sample()
    natural, hygroscopic = (lab.approved("moisture", example("moisture", index), on=sample) for index in (0, 2))
    moisture = hygroscopic.outcome["reported"]["moisture_pct"]
    sheet = lab.blank("specific-gravity", on=sample)
    assert "moisture_source" not in cells_of(sheet)
    lab.type(sheet, {"standard": "tcvn-4195"})
    assert cells_of(sheet)["hygroscopic_moisture_pct"] == moisture
    lab.type(sheet, {"moisture_source": natural.pk})
    assert "moisture_source" in problems_of(sheet)

    row = {"air_dry_g": 15 + Decimal(moisture) * Decimal("0.15"), "flask_water_g": 140, "temperature_c": 30}
    rows = [row | {"flask_soil_water_g": each} for each in ("149.455", "149.456")]
    readings = {"standard": "tcvn-4195", "soil": "ordinary", "determinations": rows}
    text = text_of(own_report(lab.approved("specific-gravity", readings, on=sample)))
    assert in_order(
        text,
        "TCVN 4195:2012",
        "ρ = 2,69 g/cm³",
        "Đất khô gió",
        "Bình + nước",
        "Độ hút ẩm",
        own_report(hygroscopic).number,
    )
    sample.refresh_from_db()
    assert sample.specific_gravity == Decimal("2.70")  # 2.694/0.9982


def test_ags4_gets_the_density_as_it_was_reported():
    readings = example("specific-gravity", 3)
    found = answer("specific-gravity", readings)
    (record,) = ags.records(core_ags.Test("1", readings, found["reported"], found["results"], "R1"))
    assert record.values == {
        "LPDN_PDEN": "2.71",
        "LPDN_REM": "R1; in kerosene",
    }  # 15.04/4.41 × 0.794 = 2.708, and 2.714


def test_air_dry_soil_holds_some_moisture():
    assert codes(flasks("149.45", "149.46", soil="air_dry_g", hygroscopic_moisture_pct=0)) == {"zero_moisture"}
    assert not codes(flasks("149.45", "149.46", hygroscopic_moisture_pct=0))


def test_a_later_moisture_test_flags_a_density_that_rests_on_a_typed_one(lab):
    sheet = lab.approved("specific-gravity", example("specific-gravity", 2, hygroscopic_moisture_pct="1"))
    index = [each.readings.get("kind") for each in registry.get("moisture").examples.sheets].index("hygroscopic")
    lab.approved("moisture", example("moisture", index), on=sheet.sample)
    assert sheet.uses.in_doubt().exists()
