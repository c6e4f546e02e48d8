import pytest

from tests.calculating import answer, codes, finding

DEPTHS = (0.64, 1.27, 1.91, 2.54, 3.81, 5.08, 7.62)
SHAPE = (0.31, 0.59, 0.82, 1, 1.25, 1.42, 1.65)


def mould(density, ratio_pct=10, shape=SHAPE, **more):
    loads = [round(each * ratio_pct * 0.1335, 4) for each in shape]
    steps = [{"penetration_mm": x, "load_kn": y} for x, y in zip(DEPTHS, loads, strict=False)]
    return {"dry_density_g_cm3": density, "readings": steps, **more}


def cbr(*moulds, **more):
    return answer("cbr", {"max_dry_density_g_cm3": 2, "specimens": list(moulds), **more})


THREE = (mould(1.8, 6), mould(1.92, 12), mould(2.0, 20))


def test_it_is_interpolated_against_dry_density():
    found = cbr(*THREE, required_k_pct=93)
    assert [found["reported"][f"cbr_at_{k}_pct"] for k in ("required", 95, 98, 100)] == ["9.0", "11.0", "16.0", "20.0"]
    assert not codes(found)


def test_it_is_never_extrapolated():
    found = cbr(*THREE[:2], mould(1.97, 16), required_k_pct=100)
    assert found["reported"].keys().isdisjoint({"cbr_at_100_pct", "cbr_at_required_pct"})
    assert codes(found, "deviation") == {"required_k_not_spanned"}


def test_an_unfinished_mould_withholds_the_result():
    found = cbr(THREE[0], mould(1.92, shape=SHAPE[:3]), THREE[2])
    assert "cbr_at_95_pct" not in found["reported"]
    assert codes(found, "error") == {"penetration_too_short"}


def test_a_concave_start_moves_the_origin_and_the_technician_may_move_it_again():
    concave = (0.1, 0.41, 0.725, 1, 1.4, 1.62, 1.9)  # the slope 0.31/0.63 meets the axis at 0.437 mm
    own = cbr(mould(1.9, shape=concave))["reported"]["specimens"][0]
    assert (own["origin_mm"], own["cbr_pct"]) == ("0.44", "11.4")
    moved = cbr(mould(1.9, shape=concave, origin_mm=0))
    assert moved["reported"]["specimens"][0]["cbr_pct"] == "10.0"
    assert "origin_moved" in codes(moved)


def test_a_greater_ratio_at_5_08_mm_counts_only_once_a_repeat_confirms_it():
    straight = mould(1.9, shape=(0.26, 0.51, 0.76, 1, 1.42, 1.8, 2.3))
    assert cbr(straight)["reported"]["specimens"][0]["cbr_pct"] == "10.0"
    assert "repeat_needed" in codes(cbr(straight))
    assert "repeat_needed" in codes(cbr(straight, confirmed_by="Not yet"))
    confirmed = cbr(straight, repeat="confirmed", confirmed_by="M26-0007")
    assert confirmed["reported"]["specimens"][0]["cbr_pct"] == "12.0"
    assert "repeat_needed" not in codes(confirmed)


def test_divisions_need_the_rings_factor():
    steps = [{"penetration_mm": x, "divisions": 100 * y} for x, y in zip(DEPTHS, SHAPE, strict=True)]
    assert list(cbr(mould(1.9, readings=steps))["errors"]) == ["kn_per_division"]
    assert cbr(mould(1.9, readings=steps), kn_per_division=0.0267)["reported"]["specimens"][0]["cbr_pct"] == "20.0"


def test_a_wrong_load_is_pointed_out():
    found = finding(cbr(mould(1.9, shape=(0.31, 0.59, 0.82, 1.3, 1.25, 1.42, 1.65))), "irregular_curve")
    assert found["cell"] == "specimens.0.readings.3.load_kn"


@pytest.mark.parametrize(
    ("middle", "code"),
    [
        (mould(1.92, 4), "irregular_series"),
        (mould(1.82, 15), "irregular_series"),
        (mould(1.92, 12, soaked_h=48), "short_soak"),
        (mould(1.92, 12, dial_before_mm=1, dial_after_mm=45), "unusual_swell"),
        (mould(1.92, 12, moisture_pct=14.1), "off_optimum"),
        (mould(1.29, 3), "unusual_density"),
    ],
)
def test_a_mould_unlike_its_fellows(middle, code):
    assert code in codes(cbr(THREE[0], middle, THREE[2], optimum_moisture_pct=12), "deviation")


def test_swell_is_of_the_specimens_height_and_the_greatest_needs_them_all():
    dials = [
        each | {"dial_before_mm": 1, "dial_after_mm": 1 + rise}
        for each, rise in zip(THREE, (2.328, 1, 0.5), strict=True)
    ]
    assert cbr(*dials)["reported"]["swell_pct"] == "2.00"
    assert "swell_pct" not in cbr(THREE[0], *dials[1:])["reported"]


def test_a_first_load_that_is_a_tenth_does_not_pass_for_a_late_start():
    assert "doubtful_correction" in codes(cbr(mould(1.9, shape=(0.031, *SHAPE[1:]))), "deviation")
