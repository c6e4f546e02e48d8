"""No pass is read from a model that the specimen belies, or shown beside results that it did not judge."""

from decimal import Decimal

import pytest

from apps.methods.material.calculation.judging import judge_other, verdict_of
from apps.methods.material.calculation.readings import OtherResult
from apps.methods.material.sources.trends import trends_of
from apps.methods.material.specifications.services import save_specification
from apps.methods.material.suitability import Suitability
from apps.reports.printing.document import issued_document
from apps.samples.specifications import Specification
from tests.exchange.exports.test_result_tables import columns, table
from tests.laboratory import days_ago
from tests.methods.material.pit import amended, summary_of
from tests.methods.material.test_modulus_and_permeability import K_DAY, MR, K, checks_of, modulus, sample_under
from tests.methods.permeability.sand import SAND
from tests.methods.resilient_modulus.specimens import clay, true_modulus

COLUMN = "Material summary · Resilient modulus Mr, S₃ = 14\xa0kPa, Smax = 41\xa0kPa (MPa)"


@pytest.mark.parametrize(
    ("model", "measured", "poor_fit", "judged", "verdict"),
    [
        *[(64, 60, None, 64, "pass"), (64, 59, None, 59, "fail"), (None, 59, None, 59, "fail")],
        *[(64, 62, 0, 64, "withheld"), (59, 62, 0, 59, "fail"), (None, 62, None, None, "withheld")],
    ],
)
def test_a_model_passes_only_if_it_fits_and_no_measurement_fails(model, measured, poor_fit, judged, verdict):
    check = judge_other(OtherResult(MR, Decimal(60), found=model, measured=measured, poor_fit=poor_fit))
    assert (check.found, verdict_of([check])) == (judged, verdict)


def test_a_poor_or_extrapolated_modulus_is_marked_wherever_it_is_listed(lab):
    sample, _specification = sample_under(lab, modulus("14", "41", "50"), modulus("20", "30"))
    type(sample).objects.update(source="Pit")
    clay(lab, design={"confining_kpa": "200", "max_stress_kpa": "10"}, softer=[13], on=sample)
    summary = summary_of(lab, sample)
    (measured, failed), (_model, doubted) = checks_of(summary)
    assert (measured, failed, doubted) == (pytest.approx(true_modulus(13.8, 41.4) / 1.5, abs=0.3), "fail", "doubtful")
    lab.type(summary, {"reasons.poor_fit": "Seen", "reasons.measured_breaks_limit": "Seen"})
    paper = issued_document(lab.approve(summary).reports.get()).html()
    assert all(each in paper for each in ("mô hình hồi quy", "khớp kém", "mẫu đo được 42,"))
    [row] = table(lab, "results")
    assert (row["Verdict"], float(row[COLUMN])) == ("Fail", measured)
    assert "extrapolated" in row["Remarks"]
    assert "Poor fit" in row["Remarks"]
    counts = {each.path: each.count for each in trends_of("Pit") if each.kind.slug == "resilient-modulus"}
    assert [counts[path] for path in ("design_modulus_mpa", "modulus_mpa(14, 41)", "lowest_modulus_mpa")] == [0, 0, 1]
    page = lab.browser(lab.reader).get("/material-source/", {"name": "Pit", "result": "design_modulus_mpa"})
    assert "is extrapolated" in page.text


def test_a_material_is_judged_from_its_tests_in_any_unit_and_at_any_stress(lab):
    """k is 0.116 cm/s, or 101 m/day. Mr is 63 MPa at 13.8 and 41.4 kPa."""
    sample, _specification = sample_under(lab, {"result": K_DAY, "least": "100"})
    k, mr = lab.approved("permeability", SAND, on=sample), clay(lab, on=sample)

    def rejected(limit):
        return list(Suitability(Specification(requirements=[limit]), None).rejections("", sample, days_ago(0)))

    assert rejected({"result": K, "least": "0.2"}) == [k]
    summary = lab.approve(summary_of(lab, sample))
    assert (rejected({"result": K, "least": "0.2"}), rejected({"result": K, "least": "0.1"})) == ([summary], [])
    assert (rejected(modulus("13.8", "41.4", "80")), rejected(modulus("13.8", "41.4", "60"))) == ([mr], [])
    assert rejected(modulus("200", "10", "500")) == []
    limits = lab.approved("atterberg", on=sample)
    assert rejected({"result": "plasticity_index", "most": "1"}) == [limits]


def test_an_exported_verdict_sits_with_what_it_judged_and_says_if_it_may_not_hold(lab):
    sample, specification = sample_under(lab, modulus("14", "41", "60"))
    first = clay(lab, on=sample)
    lab.approve(summary_of(lab, sample))
    second = amended(lab, first, {"remarks": "Checked again"})
    [row] = table(lab, "results")
    assert (row["Verdict"], float(row[COLUMN])) == ("Pass", pytest.approx(true_modulus(14, 41), abs=0.2))
    specification.requirements = [modulus("14", "41", "80")]
    save_specification(lab.supervisor, specification)
    assert columns(table(lab, "results"), "Verdict", "Remarks") == [
        ("Requirements changed (was: Pass)", "Material summary: Requirements changed")
    ]

    api, url = lab.api(lab.reader), f"/resilient-modulus/?sheet={first.pk}"
    [shown] = api.get(f"/api/v1{url}&sheet={second.pk}").json()["results"]
    assert (shown["sheet"], shown["moisture_pct"]) == (second.pk, second.snapshot["cells"]["moisture_pct"])
    page = lab.browser(lab.reader).get(url).text
    assert ("has been amended" in page, f"{shown['dry_density_kg_m3']}&nbsp;kg/m³" in page) == (True, True)

    retest = clay(lab, softer=[13], on=sample)
    assert columns(table(lab, "results"), "Verdict", "Triaxial resilient modulus · Lowest modulus Mr,min (MPa)") == [
        ("In doubt (was: Pass)", second.outcome["reported"]["lowest_modulus_mpa"]),
        ("", retest.outcome["reported"]["lowest_modulus_mpa"]),
    ]
