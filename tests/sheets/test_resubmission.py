import pytest

from apps.core import registry
from apps.samples import services as samples
from apps.sheets.services import lifecycle
from tests.laboratory import cells_of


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
