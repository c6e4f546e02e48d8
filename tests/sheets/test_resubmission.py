from decimal import Decimal

import pytest
from django.utils import translation

from apps.core import registry
from apps.samples import services as samples
from apps.samples.models import WorkItem
from apps.sheets.services import lifecycle
from tests.laboratory import cells_of, every_kind, example, in_order


def resubmit(lab, sheet, reason, *edits):
    lifecycle.send_back(lab.supervisor, sheet, reason)
    for cells in edits:
        lab.type(sheet, cells)
    lifecycle.submit(lab.technician, sheet, sheet.version)


def told(lab, sheet):
    return lab.api(lab.supervisor).get(f"/api/v1/sheets/{sheet.pk}/").json()["resubmission"]


def test_a_first_submission_has_none(lab):
    assert told(lab, lab.submitted()) is None


def test_it_tells_the_last_reason_and_the_net_changes_since(lab):
    sheet = lab.submitted()
    tin, wet = "determinations.0.tin_g", "determinations.0.wet_g"
    before = cells_of(sheet)
    resubmit(lab, sheet, "First", {"remarks": "Earlier"})
    resubmit(lab, sheet, "<b>Weigh again</b>", {wet: "99", tin: "1"}, {wet: f"{before[wet]}1", tin: before[tin]})
    found = told(lab, sheet)
    assert (found["reason"], found["returned_by"]) == ("<b>Weigh again</b>", lab.supervisor.pk)
    assert [(each["cell"], each["old"], each["new"]) for each in found["changes"]] == [
        (wet, before[wet], f"{before[wet]}1")
    ]
    page = lab.browser(lab.supervisor).get(f"/sheets/{sheet.pk}/").text
    assert "&lt;b&gt;Weigh again" in page
    assert f"{before[wet]} → <strong>{before[wet]}1</strong>" in page


def test_it_tells_the_results_as_they_were_submitted_and_as_they_are(lab):
    sheet = lab.filled()
    tins = {"tin_g": "20", "wet_g": "42", "dry_g.0": "40", "dry_g.1": "40"}
    lab.type(sheet, {f"determinations.{n}.{name}": text for n in (0, 1) for name, text in tins.items()})
    lifecycle.submit(lab.technician, sheet, sheet.version)
    resubmit(lab, sheet, "Weigh again", {"determinations.0.wet_g": "43"}, {"determinations.1.wet_g": "43"})
    assert [(each["cell"], each["old"], each["new"]) for each in told(lab, sheet)["results"]] == [
        ("moisture_pct", "10.0", "15.0")
    ]
    assert "Mean moisture (%): 10.0 → <strong>15.0" in lab.browser(lab.supervisor).get(f"/sheets/{sheet.pk}/").text
    resubmit(lab, sheet, "Say more", {"remarks": "Grey"})
    assert told(lab, sheet)["results"] == []


def test_the_count_of_changes_leaves_out_the_results_that_they_moved(lab):
    sheet = lab.submitted("compaction", example("compaction"))
    resubmit(lab, sheet, "Sieve it again", {"oversize.percent": "2.2"})
    page = lab.browser(lab.supervisor).get(f"/sheets/{sheet.pk}/").text
    assert len(told(lab, sheet)["results"]) > 4
    assert in_order(page, "Changed since then (1)", "Other results that have moved", "to a whole number")


@every_kind
@pytest.mark.parametrize("language", ["en", "vi"])
def test_no_two_results_of_a_test_have_one_name(kind, language):
    with translation.override(language):
        names = [
            (kind.schema.describe(path), each.unit) for path, each in kind.schema.results.items() if "*" not in path
        ]
    assert [name for name in names if names.count(name) > 1] == []


def test_the_change_that_sent_a_sheet_back_is_among_them_with_the_verdict_that_it_turned(lab):
    samples.save_work_item(lab.supervisor, item := WorkItem(project=lab.project, name="Fill", required_k_pct=102))
    readings = {name: value for name, value in example("field-density").items() if not name.startswith("required_")}
    sheet = lab.submitted("field-density", readings, work_item=item)
    item.required_k_pct = Decimal(85)
    samples.save_work_item(lab.supervisor, item)
    sheet.refresh_from_db()
    lifecycle.submit(lab.technician, sheet, sheet.version)
    found = told(lab, sheet)
    told_of = {each["cell"]: (each["old"], each["new"]) for each in found["changes"] + found["results"]}
    assert (told_of["required_k_pct"], told_of["verdict"]) == (("102", "85"), ("Fail", "Pass"))
    assert told_of["points.0.verdict"] == ("Fail", "Pass")


def test_an_amendment_is_compared_with_the_revision_that_it_would_replace(lab):
    approved = lab.approved("field-density", example("field-density", required_k_pct="102"))
    sheet = lifecycle.amend(lab.technician, approved, "Wrong K")
    lab.type(sheet, {"required_k_pct": "85"})
    api = lab.api(lab.supervisor)
    assert api.get(f"/api/v1/sheets/{sheet.pk}/").json()["revised"] is None
    lifecycle.submit(lab.technician, sheet, sheet.version)
    found = api.get(f"/api/v1/sheets/{sheet.pk}/").json()["revised"]
    assert [(each["cell"], each["old"], each["new"]) for each in found["changes"]] == [("required_k_pct", "102", "85")]
    assert "Verdict: Fail → <strong>Pass" in lab.browser(lab.supervisor).get(f"/sheets/{sheet.pk}/").text


def test_a_new_reason_says_which_deviation_it_is_for(lab):
    sheet = lab.submitted()
    resubmit(lab, sheet, "Again", {"determinations.0.dry_g.1": "29,50"}, {"reasons.mass_not_constant": "Power cut"})
    assert told(lab, sheet)["changes"][-1]["label"].startswith("Reason for the deviation “The last two weighings")


def test_it_says_when_nothing_changed_and_when_only_the_sample_did(lab):
    sheet = lab.submitted(material="Sand")
    resubmit(lab, sheet, "Look again")
    assert "Nothing on the sheet or its sample" in lab.browser(lab.supervisor).get(f"/sheets/{sheet.pk}/").text
    sheet.sample.material = "Clay"
    samples.update_sample(lab.technician, sheet.sample)
    assert [(each["cell"], each["old"], each["new"]) for each in told(lab, sheet)["changes"]] == [("", "Sand", "Clay")]


@pytest.mark.parametrize("is_returned", [True, False])
def test_a_withdrawal_hides_nothing_that_went_before(lab, is_returned):
    sheet = lab.submitted()
    if is_returned:
        resubmit(lab, sheet, "Weigh again")
    for cell in ("remarks", "determinations.0.tin_no"):
        lifecycle.withdraw(lab.technician, sheet)
        lab.type(sheet, {cell: "X9"})
        lifecycle.submit(lab.technician, sheet, sheet.version)
    found = told(lab, sheet)
    assert [each["cell"] for each in found["changes"]] == ["remarks", "determinations.0.tin_no"]
    assert found["reason"] == ("Weigh again" if is_returned else "")


def test_a_deviations_reason_is_named_without_its_code():
    assert registry.get("compaction").schema.describe("reasons.few_points") == "Reason for the deviation"
