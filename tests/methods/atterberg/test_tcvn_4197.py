from decimal import Decimal

import pytest

from apps.reports.models import own_report
from apps.samples.services import save_project
from tests.calculating import answer, codes
from tests.laboratory import cells_of, example, in_order, problems_of, text_of


def cone(**more):
    liquid, plastic = ([{"moisture_pct": each} for each in pair] for pair in (("40.0", "40.5"), ("19.8", "20.2")))
    return answer("atterberg", {"method": "cone", "liquid": liquid, "plastic": plastic, **more})


@pytest.mark.parametrize(
    ("passing", "whole", "consistency"),
    [(90, [None, None, None], "0.25"), (80, ["32.2", "16.0", "16.2"], "0.56")],  # (25 − 20)/20.3 and (25 − 16)/16.2
)
def test_over_a_tenth_of_coarse_grains_gives_the_whole_soils_limits(passing, whole, consistency):
    found = cone(passing_1_mm_pct=passing, natural_moisture_pct=25)["reported"]
    names = ("liquid_limit_pct", "plastic_limit_pct", "plasticity_index")
    assert [found[name] for name in names] == ["40.3", "20.0", "20.3"]
    assert ([found.get(f"whole_{name}") for name in names], found["consistency"]) == (whole, consistency)


def test_the_laboratory_sets_both_shares():
    assert codes(cone(passing_1_mm_pct=49)) == {"too_coarse"}
    assert not codes(cone(passing_1_mm_pct=49, tolerances={"most_coarse_pct": 60}))
    assert "whole_plasticity_index" not in cone(passing_1_mm_pct=80, tolerances={"whole_soil_over_pct": 20})["reported"]


def test_the_standard_and_the_method_go_together(lab):
    assert cone(standard="aashto-t-89")["errors"].keys() == {"standard"}
    lab.project.standards = {"aashto-t-89": "tcvn-4197"}
    save_project(lab.technician, lab.project)
    sheet = lab.blank("atterberg")
    assert cells_of(sheet)["method"] == "cone"
    lab.type(sheet, {"method": "casagrande"})
    assert cells_of(sheet)["standard"] == "aashto-t-89"
    sent = lab.filled("atterberg", example("atterberg"))
    assert (cells_of(sent)["standard"], problems_of(sent)) == ("aashto-t-89", {})


@pytest.mark.parametrize(
    ("index", "changes", "reasons"),
    [
        (1, {"passing_1_mm_pct": None}, {"too_coarse_not_checked"}),
        (0, {"plastic": []}, {"plastic_spread_not_checked"}),
        (0, {"plastic": [{"moisture_pct": 20}]}, {"plastic_spread_not_checked"}),
        (1, {"plastic": [{"moisture_pct": 20}]}, {"no_parallel"}),
        (1, {"plastic": [], "passing_1_mm_pct": None, "not_found": "plastic"}, set()),
    ],
)
def test_a_blank_on_a_stored_sheet_needs_one_reason(lab, index, changes, reasons):
    sheet = lab.filled("atterberg", example("atterberg", index, **changes))
    assert problems_of(sheet).keys() == {f"reasons.{code}" for code in reasons}


def test_the_samples_grading_and_moisture_reach_the_cone_but_not_the_cup(lab):
    sample = lab.sample()
    readings = example("atterberg", 3, passing_1_mm_pct=None, natural_moisture_pct=None, moisture_from=None)
    lab.approved("grading", example("grading", 2), on=sample)
    sheet, cup = (lab.filled("atterberg", each, on=sample) for each in (readings, None))
    lab.approved("moisture", on=sample)
    assert cells_of(sheet).items() >= {"passing_1_mm_pct": "78.4", "natural_moisture_pct": "22.9"}.items()
    assert not cup.uses.exists()
    # The tins give 37.62 and 22.62, and the whole soil 0.784 times those: B = (22.9 − 17.7)/11.8.
    text = text_of(own_report(lab.approve(sheet)))
    assert in_order(text, "TCVN 4197:2012", "37,6", "B = 0,44", "toàn mẫu", "29,5", "17,7", "11,8")
    sample.refresh_from_db()
    assert (sample.cone_liquid_limit_pct, sample.liquid_limit_pct) == (Decimal("37.6"), None)


def test_a_typed_value_cannot_contradict_the_samples_own_test(lab):
    sample = lab.approved("grading", example("grading", 2)).sample
    sheet = lab.filled("atterberg", example("atterberg", 3), on=sample)
    lab.type(sheet, {"grading_source": ""})
    lab.type(sheet, {"passing_1_mm_pct": "100"})
    assert "gives 78.4" in problems_of(sheet)["passing_1_mm_pct"]
    lab.type(sheet, {"passing_1_mm_pct": "78.40"})
    assert not problems_of(sheet)
    lab.approved("moisture", on=sample)
    assert "gives 22.9" in problems_of(sheet)["natural_moisture_pct"]


@pytest.mark.parametrize(
    ("changes", "is_flagged"),
    [
        ({"passing_1_mm_pct": "100"}, True),
        ({"passing_1_mm_pct": None, "reasons": {"too_coarse_not_checked": "Chưa sàng"}}, True),
        ({"passing_1_mm_pct": "78.4"}, False),
    ],
)
def test_a_later_grading_flags_the_limits_that_it_would_have_changed(lab, changes, is_flagged):
    sheet = lab.approved("atterberg", example("atterberg", 3, **changes))
    lab.approved("grading", example("grading", 2), on=sheet.sample)
    assert sheet.uses.in_doubt().exists() == is_flagged


def test_a_zero_does_not_pass_for_a_moisture_or_a_tin():
    assert codes(cone(passing_1_mm_pct=100, natural_moisture_pct=0)) == {"zero_moisture"}
    readings = example("atterberg")
    readings["plastic"] = [tin | {"tin_g": 0} for tin in readings["plastic"]]
    assert codes(answer("atterberg", readings), "deviation") == {"zero_tare"}
