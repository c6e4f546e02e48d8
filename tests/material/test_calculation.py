import pytest

from tests.calculating import answer, codes

_NAMES = ("passing_4_75_mm_pct", "passing_2_mm_pct", "passing_0_425_mm_pct", "passing_0_075_mm_pct")
_NAMES += ("liquid_limit_pct", "plasticity_index", "uniformity", "curvature")


def named(*values, **more):
    return answer("material", dict(zip(_NAMES, values, strict=False)) | more)["reported"]


@pytest.mark.parametrize(
    ("values", "names"),
    [
        ((100, 100, 95, 82, 38, 21), "A-6 16 CL"),
        ((100, 100, 95, 80, 90, 50), "A-7-5 46 MH"),
        ((100, 100, 95, 80, 55, 35), "A-7-6 29 CH"),
        ((100, 100, 95, 60, 25, 1), "A-4 0 ML"),
        ((100, 100, 95, 80, 22, 5), "A-4 2 CL-ML"),
        ((100, 100, 95, 60, 45, 10), "A-5 6 ML"),
        ((100, 90, 60, 30, 22, 5), "A-2-4 0 SC-SM"),
        ((90, 80, 55, 30, 50, 30), "A-2-7 3 SC"),
        ((45, 30, 15, 8, 22, 5, 8, 2), "A-1-a 0 GW-GC"),
        ((80, 60, 30, 10, None, "NP", 9, 0.6), "A-1-b 0 SP-SM"),
        ((100, 100, 80, 4, None, "NP", 2.5, 1.1), "A-3 0 SP"),
        ((100, 100, 80, 35.4, 40.4, 10.4), "A-2-4 0 SM"),
        ((100, 100, 80, 35.6, 40.6, 10.6), "A-7-5 0 SM"),
        ((None, None, None, 70, None, "NP"), "A-4 0 ML"),
    ],
)
def test_the_names(values, names):
    found = named(*values)
    assert " ".join(found[name] for name in ("aashto_group", "group_index", "uscs_symbol")) == names


def test_what_is_missing_is_named_and_not_guessed():
    assert (
        named(100, 100, 95, 60).items()
        >= {"aashto_lacks": "plasticity_index", "uscs_lacks": "plasticity_index"}.items()
    )
    assert named(45, 30, 15, 8, 22, 5)["uscs_lacks"] == "uniformity"
    assert named(None, None, 20, 8, 22, 5)["aashto_lacks"] == "passing_2_mm_pct"
    assert named(45, None, 20, 8, 22, 5)["aashto_group"] == "A-1-a"  # no more passes 2 mm than passed 4.75 mm


def test_neither_liquid_limit_stands_in_for_the_other():
    assert named(100, 100, 95, 60, 38, 21)["tcvn_lacks"] == "cone_plasticity_index"
    by_cone = named(100, 100, 95, 60, cone_liquid_limit_pct=34, cone_plasticity_index=13)
    assert (by_cone["tcvn_name"], "aashto_group" in by_cone) == ("set-pha", False)


@pytest.mark.parametrize(
    ("index", "passing", "name"),
    [
        (7.4, (), "cat-pha"),
        (17, (), "set-pha"),
        (17.6, (), "set"),
        ("NP", (49,), "cuoi-dam"),
        ("NP", (50, 49), "soi-san"),
        ("NP", (90, 74), "cat-soi"),
        ("NP", (100, 75, 49), "cat-tho"),
        ("NP", (100, 90, 50, 49), "cat-vua"),
        ("NP", (100, 100, 90, 60, 25), "cat-min"),
        ("NP", (100, 100, 90, 60, 26), "cat-bui"),
    ],
)
def test_the_vietnamese_name(index, passing, name):
    sieves = dict(zip((f"passing_{size}_mm_pct" for size in ("10", "2", "0_5", "0_25", "0_1")), passing, strict=False))
    assert named(cone_plasticity_index=index, **sieves)["tcvn_name"] == name


def judged(**more):
    limits = [{"result": "liquid_limit_pct", "most": 40}, {"result": "cbr_at_required_pct", "least": 6}]
    given = {
        "liquid_limit_pct": 40,
        "plasticity_index": 15,
        "cbr_at_required_pct": 6,
        "cbr_k_pct": 95,
        "required_k_pct": 95,
    }
    return answer("material", given | {"requirements": limits} | more)


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({}, "pass"),
        ({"cbr_at_required_pct": 5.9}, "fail"),
        ({"cbr_at_required_pct": None}, "withheld"),
        ({"cbr_at_required_pct": None, "liquid_limit_pct": 41}, "fail"),
        ({"required_k_pct": 98}, "withheld"),
        ({"liquid_limit_pct": None, "plasticity_index": "NP"}, "pass"),
        ({"liquid_limit_pct": None, "plasticity_index": None, "cone_liquid_limit_pct": 30}, "withheld"),
        ({"groups": "A-2, A-4", "passing_0_075_mm_pct": 30}, "pass"),
        ({"groups": "A-2, A-4", "passing_0_075_mm_pct": 60}, "fail"),
        ({"groups": "A-2, A-4"}, "withheld"),
        ({"envelope": [{"size_mm": 0.075, "most_pct": 35}], "passing_0_425_mm_pct": 40}, "withheld"),
        ({"envelope": [{"size_mm": 2, "least_pct": 50, "most_pct": 60}], "passing_2_mm_pct": 60.1}, "fail"),
        ({"requirements": []}, None),
    ],
)
def test_the_verdict(changes, verdict):
    found = judged(**changes)
    assert found["reported"].get("verdict") == verdict
    assert "results_missing" in codes(found, "deviation") or verdict != "withheld"


def test_limits_that_contradict_each_other_are_refused():
    assert list(judged(plastic_limit_pct=20)["errors"]) == ["plasticity_index"]


def test_a_cbr_on_another_density_is_not_judged():
    cbr = {"cbr_at_95_pct": 8.6, "cbr_density_g_cm3": 1.78, "requirements": [{"result": "cbr_at_95_pct", "least": 8}]}
    assert [named(**cbr, max_dry_density_g_cm3=own)["verdict"] for own in (1.78, 1.74)] == ["pass", "withheld"]


@pytest.mark.parametrize(("coarse", "verdict", "group"), [(2, "pass", "A-1-b"), (4.75, "withheld", None)])
def test_a_sieve_that_was_not_used_is_marked_or_if_far_from_any_is_missing(coarse, verdict, group):
    fine = 0.25 if coarse == 2 else 0.075
    shares = {coarse: 90, fine: 30} | {0.075: 20}
    found = answer(
        "material",
        {
            "curve": [{"size_mm": size, "passing_pct": share} for size, share in shares.items()],
            "passing_0_425_mm_pct": 45.3,
            "passing_0_075_mm_pct": 20,
            "plasticity_index": "NP",
            "requirements": [{"result": "passing_0_425_mm_pct", "most": 50}],
        },
    )
    assert (found["reported"]["verdict"], found["reported"].get("aashto_group")) == (verdict, group)
    assert found["results"]["checks"][0]["is_interpolated"] == (verdict == "pass")
