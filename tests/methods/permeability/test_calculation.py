from decimal import Decimal

import pytest

from apps.arithmetic import water
from tests.calculating import answer, codes
from tests.laboratory import example, in_order, problems_of, text_of


def at_20(*heads_and_volumes, **more):
    """Runs in which k, in cm/s, is a thousandth of the volume over the head."""
    runs = [
        {"upper_cm": head, "lower_cm": 0, "volume_cm3": volume, "time_s": 127.324, "temperature_c": 20}
        for head, volume in heads_and_volumes
    ]
    return answer("permeability", {"diameter_cm": 10, "manometer_spacing_cm": 10, "runs": runs, **more})


@pytest.mark.parametrize(
    ("celsius", "ratio"), [(10, 1.3038), (15, 1.1358), (20, 1), (25, 0.8886), (30, 0.7960), (35, 0.7180)]
)
def test_viscosity_follows_iapws(celsius, ratio):
    assert float(water.viscosity_ratio(Decimal(celsius))) == pytest.approx(ratio, rel=2e-4)


def test_a_published_sheet():
    """From a university's teaching laboratory."""
    runs = [
        {"upper_cm": 113.5, "lower_cm": 0, "volume_cm3": 1000, "time_s": time, "temperature_c": celsius}
        for time, celsius in [(126, 23), (127, 21), (134, 19.5), (138, 18.8)]
    ]
    answered = answer("permeability", {"diameter_cm": 10.089, "manometer_spacing_cm": 11.778, "runs": runs})
    assert [run["k_cm_s"] for run in answered["results"]["runs"]] == pytest.approx(
        [0.010301, 0.010220, 0.009686, 0.009405], abs=2e-6
    )
    assert (answered["reported"]["k20_cm_s"], answered["reported"]["k20_m_s"]) == ("0.00976", "0.0000976")
    assert codes(answered) == {"high_gradient", "single_gradient"}


def test_the_specimen():
    results = answer("permeability", example("permeability"))["results"]
    found = [
        results[name] for name in ("dry_density_g_cm3", "dry_density_lb_ft3", "void_ratio", "relative_density_pct")
    ]
    assert found == pytest.approx([1.65102, 103.070, 0.605071, 65.6732], rel=1e-5)


@pytest.mark.parametrize(
    ("runs", "regimes"),
    [
        ([(4, 34), (1, 10), (2, 20), (3, 26)], "xllx"),
        ([(1, 10), (2, 20), (3, 26), (4, 39)], "llll"),
        ([(1, 10), (2, 20), (3, 27.1)], "lll"),
        ([(1, 10), (2, 12)], "ll"),
    ],
)
def test_where_laminar_flow_ends(runs, regimes):
    answered = at_20(*runs)
    assert "".join("l" if run["regime"] == "laminar" else "x" for run in answered["results"]["runs"]) == regimes
    assert ("non_laminar_runs" in codes(answered)) is ("x" in regimes)


def test_the_technician_can_overrule_that_with_a_reason():
    runs = [(1, 10), (2, 20), (3, 28)]
    assert list(at_20(*runs, laminar={"runs": 2})["errors"]) == ["laminar.reason"]
    assert list(at_20(*runs, laminar={"runs": 4, "reason": "x"})["errors"]) == ["laminar.runs"]
    assert at_20(*runs, laminar={"runs": 2, "reason": "Air in the tube"})["reported"]["k20_cm_s"] == "0.0100"


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"passing_0_075_mm_pct": 10.1}, "too_many_fines"),
        ({"max_size_mm": 9.5, "passing_2_mm_pct": 64.9}, "permeameter_too_small"),
        ({"max_size_mm": 12.5}, "permeameter_too_small"),
        ({"manometer_spacing_cm": 9.9}, "manometers_too_close"),
        ({"layering": "seen"}, "segregated"),
        ({"passing_0_075_mm_pct": 10, "max_size_mm": 9.5, "passing_2_mm_pct": 65}, None),
    ],
)
def test_deviations(change, code):
    assert codes(at_20((1, 10), (2, 20), **change), "deviation") == {code} - {None}


@pytest.mark.parametrize(
    ("diameter_cm", "grading", "stopped_at"),
    [
        (7.6, {"max_size_mm": 9.5}, "passing_2_mm_pct"),
        (7.6, {"max_size_mm": 9.5, "passing_2_mm_pct": 64}, "diameter_cm"),
        (7.6, {"max_size_mm": 9.5, "passing_2_mm_pct": 65}, None),
        (7.6, {"max_size_mm": 2}, None),
        (11.4, {"max_size_mm": 9.5}, None),
        (11.4, {"max_size_mm": 19}, "diameter_cm"),
        (15.2, {"max_size_mm": 19}, "passing_9_5_mm_pct"),
        (15.2, {"max_size_mm": 19, "passing_2_mm_pct": 64}, "passing_9_5_mm_pct"),
        (15.2, {"max_size_mm": 19, "passing_2_mm_pct": 65}, None),
        (22.9, {"max_size_mm": 19}, None),
    ],
)
def test_the_narrower_permeameter_of_table_1_needs_evidence(diameter_cm, grading, stopped_at):
    found = at_20((1, 10), (2, 20), diameter_cm=diameter_cm, **grading)["findings"]
    assert next((each["cell"] for each in found if each["code"] == "permeameter_too_small"), None) == stopped_at


def test_a_grading_that_contradicts_itself_is_refused():
    assert list(at_20((1, 10), max_size_mm=2, passing_9_5_mm_pct=80)["errors"]) == ["max_size_mm"]
    assert list(at_20((1, 10), passing_9_5_mm_pct=80, passing_2_mm_pct=90)["errors"]) == ["passing_2_mm_pct"]


def test_a_sheet_of_runs_alone_needs_one_reason_for_each_thing_that_it_lacks(lab):
    kept = ("diameter_cm", "manometer_spacing_cm", "runs", "water")
    readings = {name: example("permeability")[name] for name in kept}
    unmade = {each["code"] for each in answer("permeability", readings)["checks"] if each["state"] == "not_made"}
    assert unmade == {
        *("too_many_fines", "oversize_not_recorded", "permeameter_too_small", "segregated"),
        *("too_few_depths", "specimen_too_short", "density_outside_limits"),
    }
    reasons = {f"reasons.{each}_not_checked" for each in ("grading", "specimen", "segregated")}
    assert problems_of(lab.filled("permeability", readings)).keys() == reasons


def test_the_report_says_that_there_is_no_void_ratio_and_prints_shares_typed_on_the_sheet(lab):
    readings = example("permeability", specific_gravity=None, reasons={"specimen_not_checked": "Hết mẫu"})
    text = text_of(lab.approved("permeability", readings).reports.get())
    assert in_order(text, "88,5 %", "3,2 %", "Chưa kiểm tra: hệ số rỗng.", "Hết mẫu")


def test_a_loose_specimen_has_the_lower_gradient_limit_and_odd_densities_are_noted():
    assert "high_gradient" not in codes(answer("permeability", example("permeability")))
    loose = answer("permeability", example("permeability", min_dry_density_g_cm3="1.70"))
    assert codes(loose) >= {"high_gradient", "density_outside_limits"}


@pytest.mark.parametrize(
    ("change", "cell", "cause"),
    [
        ({"time_s": 0}, "time_s", "time is zero"),
        ({"lower_cm": 62}, "lower_cm", "head is zero"),
        ({"lower_cm": 63}, "lower_cm", "swapped"),
        ({"volume_cm3": 0}, "volume_cm3", "No water"),
    ],
)
def test_a_run_that_cannot_be(change, cell, cause):
    readings = example("permeability")
    readings["runs"][0] |= change
    assert cause in answer("permeability", readings)["errors"][f"runs.0.{cell}"][0]


def test_the_report_follows_figure_3(lab):
    sheet = lab.approved("permeability", passing_2_mm_pct="88.5", classification="A-1-b")
    assert in_order(
        text_of(sheet.reports.get()),
        *(
            "Không chảy tầng: Lần đo 6, 7",
            "MÔ TẢ VỀ ĐẤT",
            "88,5",
            "A-1-b",
            "Vật liệu được sử dụng",
            "KHỐI LƯỢNG THỂ TÍCH",
        ),
        *("Đường kính", "Chiều sâu trước", "Khối lượng trước", "Diện tích", "Chiều sâu sau", "Khối lượng sau"),
        *(
            "Khoảng cách",
            "Chiều cao thuần",
            "Khối lượng thuần",
            "Độ ẩm khô gió",
            "lớn nhất",
            "103,1 lb/ft³",
            "nhỏ nhất",
        ),
        *("Hệ số rỗng", "Độ chặt tương đối", "THÍ NGHIỆM THẤM", "Nước đã khử khí"),
        "1 62,0 60,0 2,0 28,7 120 0,00234 0,167 27 0,0141",
    )


@pytest.mark.parametrize(("celsius", "is_unusual"), [(0, True), (2.6, True), (5, False), (40, False), (45, True)])
def test_a_temperature_that_every_run_shares_must_be_a_usual_one(celsius, is_unusual):
    runs = [run | {"temperature_c": celsius} for run in example("permeability")["runs"]]
    assert ("unusual_temperature" in codes(answer("permeability", example("permeability", runs=runs)))) == is_unusual
