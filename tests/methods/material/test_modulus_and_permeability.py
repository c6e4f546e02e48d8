import pytest
from django.core.exceptions import ValidationError

from apps.methods.material.specifications.services import save_specification
from apps.reports.printing.document import issued_document
from apps.samples.models import WorkItem
from apps.samples.services import save_work_item
from apps.samples.specifications import Specification
from apps.sheets.comparing.recalculation import Recalculation
from apps.sheets.services.cells import is_outdated
from tests.laboratory import cells_of, in_order, problems_of
from tests.methods.material.pit import amended, summary_of, verdict_of
from tests.methods.permeability.sand import SAND, earlier_release
from tests.methods.resilient_modulus.specimens import clay, true_modulus

MR, K, K_DAY = "resilient-modulus.modulus_mpa", "permeability.k20_cm_s", "permeability.k20_m_day"


def modulus(confining_kpa, max_stress_kpa, least="40"):
    return {"result": MR, "least": least, "confining_kpa": confining_kpa, "max_stress_kpa": max_stress_kpa}


def sample_under(lab, *requirements):
    save_specification(lab.supervisor, specification := Specification(name="Fill", requirements=list(requirements)))
    save_work_item(lab.technician, item := WorkItem(project=lab.project, name="Subgrade", specification=specification))
    return lab.sample(work_item=item), specification


def checks_of(sheet):
    sheet.refresh_from_db()
    return [(each["found"], each["verdict"]) for each in sheet.outcome["results"]["checks"]]


def test_mr_is_judged_at_each_limits_stresses_and_is_missing_outside_those_tested(lab):
    sample, specification = sample_under(lab, modulus("13,8", "41.4"), modulus("41.4", "14", "90"), modulus("70", "41"))
    summary = summary_of(lab, sample)
    test = clay(lab, on=sample)
    soft, stiff = (pytest.approx(true_modulus(*each), abs=0.2) for each in ((13.8, 41.4), (41.4, 14)))
    assert checks_of(summary) == [(soft, "pass"), (stiff, "fail"), (None, "missing")]
    lab.type(summary, {"others.2.found": "99"})
    assert "others.2.found" in problems_of(summary)
    lab.type(summary, {"others.2.found": "", "reasons.results_missing": "Beyond the table"})
    paper = issued_document(lab.approve(summary).reports.get()).html().replace("\xa0", " ")
    assert in_order(paper, "≥ 90", "AASHTO T 307", "S₃ = 13,8 kPa, Smax = 41,4 kPa", test.reports.get().number)
    assert "nằm ngoài vùng đã thí nghiệm" in paper
    assert (Recalculation.of(summary.snapshot).differences(), is_outdated(summary)) == ([], False)

    draft = summary_of(lab, sample)
    specification.requirements = [modulus("27.6", "55")]
    save_specification(lab.supervisor, specification)
    assert checks_of(draft) == [(pytest.approx(true_modulus(27.6, 55), abs=0.2), "pass")]
    summary = type(summary).objects.get(pk=summary.pk)
    assert is_outdated(summary)
    test = amended(lab, test, {"remarks": "Checked again"})
    assert not summary.basis_withdrawn
    amended(lab, test, {"total_height_mm": "220.4"})
    assert summary.basis_withdrawn


def test_k_is_judged_as_printed_in_either_unit_even_from_an_earlier_release(lab):
    """k is 0.116407 cm/s, which prints as 0.116, and as 101 m/day."""
    sample, specification = sample_under(
        lab, {"result": K, "least": "1e-4", "most": "1,16×10⁻¹"}, {"result": K_DAY, "least": "101"}
    )
    assert specification.requirements[0] == {"result": K, "least": "0.0001", "most": "0.116"}
    summary = summary_of(lab, sample)
    assert verdict_of(summary) == "withheld"
    with earlier_release():
        test = lab.approved("permeability", SAND, on=sample)
    assert ("k20_m_day" in test.outcome["reported"], cells_of(summary)["others.1.found"]) == (False, "101")
    assert checks_of(summary) == [(0.116, "pass"), (101, "pass")]
    assert "1×10⁻⁴ – 0,116" in issued_document(lab.approve(summary).reports.get()).html()
    test = amended(lab, test, {"remarks": "Checked again"})
    assert not summary.basis_withdrawn
    amended(lab, test, {"manometer_spacing_cm": "10.5"})
    assert summary.basis_withdrawn


def test_limits_keep_their_stresses_and_powers_through_the_api_and_the_form(lab):
    sent = [{"result": K, "least": "1,50×10⁻⁷", "most": 1e-4}, modulus(0, 41.4)]
    made = lab.api(lab.supervisor).post("/api/v1/specifications/", {"name": "Drain", "requirements": sent}).json()
    stored = [{"result": K, "least": "0.000000150", "most": "0.0001"}, modulus("0", "41.4")]
    assert Specification.objects.get().requirements == stored
    assert made["requirements"][1]["max_stress_kpa"] == "41.4"
    browser, url = lab.browser(lab.supervisor, "vi"), f"/specifications/{made['id']}/"
    assert in_order(browser.get(url).text, "1,50×10⁻⁷ – 1×10⁻⁴", "cm/s", "41,4\xa0kPa", "≥ 40")
    shown = {field.name: field.value() or "" for field in browser.get(f"{url}edit/").context["form"]}
    assert browser.post(f"{url}edit/", shown).status_code == 302
    assert Specification.objects.get().requirements == stored

    for rows, cause in (
        ([{"result": MR, "least": "40"}], "both stresses"),
        ([modulus("14", "")], "both stresses"),
        ([modulus("14", "0")], "outside 1 to 1000"),
        ([modulus("14", "41", "40000")], "outside 1 to 5000"),
        ([modulus("14", "41", "")], "at least one limit"),
        ([modulus("14", "41"), modulus("14.0", "41", "50")], "same thing"),
        ([modulus("14", "41") | {"result": K}], "Only a limit on Mr"),
        ([{"result": K, "least": "10-4"}], "not a number"),
        ([{"result": K, "least": "-1e-4"}], "outside 0 to 100"),
        ([{"result": "permeability.void_ratio", "least": "1"}], "not one of"),
    ):
        with pytest.raises(ValidationError, match=cause):
            save_specification(lab.supervisor, Specification(name="Refused", requirements=rows))
