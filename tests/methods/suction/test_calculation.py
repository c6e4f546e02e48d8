"""Expected values are from separate arithmetic."""

import pytest

from tests.calculating import answer, codes, finding
from tests.laboratory import example, in_order, text_of

OUTPUTS = {290: [3.27, 3.28, 3.32], 1000: [10.83, 10.83, 10.84], 1800: [19.3, 19.41, 19.42]}
# Increment, output, tin with dry soil, and waxed cube in water.
CUBES = [("0", 2.86, 41.9, 47.41), ("0", 2.74, 41.86, 47.15), ("-", 13.69, 43.13, 47.82), ("-", 6.63, 42.56, 47.75)]
CUBES += [("-", 4.17, 42.22, 47.46), ("+", 2.13, 41.69, 47.28), ("+", 1.64, 41.48, 47.21), ("+", 1.23, 41.23, 47.02)]
CUBES += [("+", 0.69, 40.68, 46.81)]


def calibrate(outputs):
    standards = [
        {
            "osmolality_mos_kg": strength,
            "readings": [
                {"thermocouple_mv": 1.06 if turn == len(found) - 3 else 1.07, "output_uv": uv}
                for turn, uv in enumerate(found)
            ],
        }
        for strength, found in outputs.items()
    ]
    return answer("psychrometer-calibration", {"standards": standards})


def suction(changes=None, count=9, **more):
    shared = {
        "thermocouple_mv": 1.05,
        "tin_g": 15.2,
        "wet_g": 48.6,
        "soil_g": 98,
        "waxed_in_air_g": 104.5,
        "water_temperature_c": 26,
    }
    cubes = [
        shared
        | dict(zip(("increment", "output_uv", "dry_g", "waxed_in_water_g"), cube, strict=True))
        | {"slope_kpa_uv": 250 + 3 * index, "offset_kpa": 40 + 4 * index}
        | (changes or {}).get(index, {})
        for index, cube in enumerate(CUBES[:count])
    ]
    return answer("suction", {"specific_gravity": 2.72, "specimens": cubes, **more})


@pytest.mark.parametrize(("mv", "celsius"), [(1.5, "38.0"), (0.105, "2.7"), (1.382, ""), (0.395, "")])
def test_a_temperature_that_no_room_has_is_a_deviation_though_all_readings_share_it(mv, celsius):
    standards = [
        {"osmolality_mos_kg": strength, "readings": [{"thermocouple_mv": mv, "output_uv": uv} for uv in found]}
        for strength, found in OUTPUTS.items()
    ]
    of_cubes = suction({index: {"thermocouple_mv": mv} for index in range(9)})
    for answered in (of_cubes, answer("psychrometer-calibration", {"standards": standards})):
        assert ("unusual_temperature" in codes(answered, "deviation")) == bool(celsius)
        assert not celsius or f"give {celsius} °C" in finding(answered, "unusual_temperature")["message"]


def test_the_line_comes_from_the_last_three_readings():
    for outputs in (OUTPUTS, {strength: [25, *found] for strength, found in OUTPUTS.items()}):
        answered = calibrate(outputs)
        assert (answered["reported"]["slope_kpa_uv"], answered["reported"]["offset_kpa"], answered["findings"]) == (
            "248.24",
            "45.5",
            [],
        )
    assert answered["reported"]["standards"][2]["suction_kpa"] == "4516"


@pytest.mark.parametrize(
    ("outputs", "code", "words"),
    [
        ({290: OUTPUTS[290], 1000: OUTPUTS[1000]}, "too_few_standards", "has 2"),
        ({strength: [5, 5, 5] for strength in OUTPUTS}, "slope_not_positive", "same output"),
        ({290: [5, 5, 5], 1000: [5, 5, 5], 1800: [5, 5, 5.01]}, "slope_not_positive", "same output"),
        (dict(zip(OUTPUTS, reversed(OUTPUTS.values()), strict=True)), "slope_not_positive", "falls"),
    ],
)
def test_no_line(outputs, code, words):
    answered = calibrate(outputs)
    assert words in finding(answered, code)["message"]
    assert answered["results"]["slope_kpa_uv"] is None


@pytest.mark.parametrize(
    ("weakest", "code"),
    [
        ([3.27, 3.28], "too_few_readings"),
        ([3.2, 3.3, 3.4], "unstable_readings"),
        ([2.8, 2.8, 2.8], "positive_intercept"),
    ],
)
def test_calibration_deviations(weakest, code):
    assert codes(calibrate(OUTPUTS | {290: weakest}), "deviation") == {code}


@pytest.mark.parametrize(
    ("fit_range", "a_kpa", "b", "cubes"), [("all", 6.04126, 0.128706, 9), ("200-2000", 6.03265, 0.128354, 7)]
)
def test_the_suction_line(fit_range, a_kpa, b, cubes):
    answered = suction(fit_range=fit_range)
    results = answered["results"]
    found = [results[name] for name in ("a_kpa", "a_tsf", "b", "alpha", "fitted_cubes")]
    assert found == pytest.approx([a_kpa, a_kpa - 1.981184, b, 0.630742, cubes], rel=1e-4)
    first = results["specimens"][0]
    assert (first["suction_kpa"], first["specific_volume_cm3_g"]) == pytest.approx((645.706, 0.638895), rel=1e-4)
    assert codes(answered, "deviation") == set()


def test_the_last_reading_in_time_counts():
    readings = [{"thermocouple_mv": 1.05, "output_uv": uv} for uv in (4.1, 2.86)]
    answered = suction({0: {"thermocouple_mv": None, "output_uv": None, "readings": readings}})
    assert answered["results"] == suction()["results"]


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ({"count": 2}, "too_few_cubes"),
        ({"count": 8}, "cube_count"),
        ({"changes": {1: {"increment": "+"}}}, "cube_count"),
        ({"changes": {index: {"output_uv": 1 + index} for index in range(2, 9)}}, "slope_not_positive"),
        ({"changes": {index: {"dry_g": 42} for index in range(9)}}, "slope_not_positive"),
        ({"equilibrium_h": 47.5}, "equilibrium_too_short"),
        ({"cooling_ma": 6}, "cooling_differs"),
        ({"tested_on": "2026-03-02", "changes": {0: {"checked_on": "2025-03-01"}}}, "calibration_out_of_date"),
        ({"changes": {8: {"output_uv": 0.1}}}, "suction_not_positive"),
        ({"changes": {2: {"output_uv": 25}}}, "suction_out_of_range"),
        ({"changes": {2: {"output_uv": 9.5}}}, "ends_bend_away"),
        ({"specific_gravity": 2.4}, "saturation_above_100"),
    ],
)
def test_findings(arguments, code):
    assert code in codes(suction(**arguments)) - codes(suction())


def test_alpha_is_capped_at_one():
    answered = suction({2: {"waxed_in_water_g": 51}, 8: {"waxed_in_water_g": 44}})
    assert (answered["reported"]["alpha"], "alpha_capped" in codes(answered)) == ("1.00", True)


def test_a_submerged_mass_above_the_mass_in_air():
    assert (
        "as much in water as in air"
        in suction({0: {"waxed_in_water_g": 105}})["errors"]["specimens.0.waxed_in_water_g"][0]
    )


def test_the_report_has_every_row_of_figure_4_in_order(lab):
    assert in_order(
        text_of(lab.approved("suction", example("suction")).reports.get()),
        *("tsf", "ÁP LỰC HÚT – ĐỘ ẨM"),
        *(
            "Số hiệu đầu đo độ hút",
            "Số hiệu hộp đựng mẫu",
            "Độ tăng độ ẩm",
            "nhánh nối nhiệt",
            "Nhiệt độ",
            "Số đọc đầu ra",
            "25 °C",
            "Áp lực hút",
        ),
        *("Số hiệu hộp", "hộp + đất ẩm", "hộp + đất khô", "Nước", "Khối lượng hộp", "Đất khô", "Độ ẩm"),
        *(
            "Nhiệt độ của nước",
            "sáp, trong không khí",
            "Đất ẩm, M",
            "Sáp bọc",
            "sáp, trong nước",
            "Đất khô",
            "Tỷ trọng",
        ),
        *("Thể tích đất ẩm + sáp", "Thể tích sáp", "Thể tích đất ẩm", "Thể tích đất khô"),
        *("thể tích ướt", "thể tích khô", "Thể tích riêng"),
    )


def test_a_cube_that_weighs_nothing_in_water_is_refused():
    cubes = [each | {"waxed_in_water_g": 0} for each in example("suction")["specimens"]]
    refused = answer("suction", example("suction", specimens=cubes))["errors"]
    assert refused.keys() == {f"specimens.{index}.waxed_in_water_g" for index in range(9)}
