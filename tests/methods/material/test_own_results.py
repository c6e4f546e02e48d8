import pytest
from django.core.exceptions import ValidationError
from django.utils import translation

from apps.methods.material.group_names import worded
from apps.methods.material.schema import SCHEMA
from apps.methods.material.specifications.services import save_specification
from apps.own_methods import services
from apps.samples.models import WorkItem
from apps.samples.services import save_work_item
from apps.samples.specifications import Specification
from apps.sheets.comparing.recalculation import Recalculation
from apps.sheets.services import entry, lifecycle
from tests.laboratory import cells_of, in_order, problems_of, text_of
from tests.methods.material.pit import amended, summary_of, verdict_of
from tests.own_methods.books import ABRASION, approved, drafted, workbook


class Quarry:
    """A crushed stone, whose abrasion is 25.5 % and may be 26 %."""

    def __init__(self, lab, content=ABRASION):
        self.lab, self.method = lab, drafted(lab, content)
        self.kind = approved(lab, self.method)
        self.result = f"{self.kind.slug}.mean_pct"
        self.specification = Specification(name="Base", requirements=[{"result": self.result, "most": "26"}])
        save_specification(lab.supervisor, self.specification)
        item = WorkItem(project=lab.project, name="Base course", specification=self.specification)
        save_work_item(lab.technician, item)
        self.sample = lab.sample(work_item=item)

    def abrasion(self, cells=None):
        sheet = self.lab.filled(self.kind.slug, on=self.sample)
        self.lab.type(sheet, cells or {})
        return self.lab.approve(sheet)


@pytest.fixture
def quarry(lab):
    return Quarry(lab)


def test_the_summary_waits_for_the_test_and_then_cites_it(lab, quarry):
    summary = summary_of(lab, quarry.sample)
    assert verdict_of(summary) == "withheld"
    test = quarry.abrasion()
    assert (verdict_of(summary), problems_of(summary)) == ("pass", {})
    assert f'<option value="{test.pk}" selected>' in lab.browser(lab.technician).get(summary.get_absolute_url()).text
    text = text_of(lab.approve(summary).reports.get())
    assert in_order(text, "ĐẠT", "Hao mòn ·", "≤ 26", "25,5", "Đạt", "Hao mòn", "25,5", test.reports.get().number)
    assert ("TCVN 7572-12" in text, "M 145" in text) == (True, False)
    page = lab.browser(lab.reader, "vi").get(summary.get_absolute_url()).text
    assert f'data-result="others.0.subject" aria-live="off">{quarry.kind.title} ·' in page
    assert Recalculation.of(summary.snapshot).differences() == []


def test_a_change_of_the_test_reaches_open_and_approved_summaries(lab, quarry):
    test = quarry.abrasion()
    issued, waiting = lab.approve(summary_of(lab, quarry.sample)), summary_of(lab, quarry.sample)
    test = amended(lab, test, {"specimens.0.after_g": "3650"})
    assert (verdict_of(waiting), issued.basis_withdrawn) == ("fail", True)
    lifecycle.void(lab.supervisor, test, "Another sample")
    assert (verdict_of(waiting), cells_of(waiting).get("others.0.found")) == ("withheld", None)


def test_a_typed_value_cannot_stand_in_for_the_samples_test(lab, quarry):
    summary = summary_of(lab, quarry.sample)
    lab.type(summary, {"others.0.found": "20"})
    assert (verdict_of(summary), list(problems_of(summary))) == ("pass", ["typed_from"])
    quarry.abrasion({"specimens.0.after_g": "3650"})
    assert verdict_of(summary) == "fail"
    lab.type(summary, {"others.0.found": "20", "others.0.most": "30"})
    assert {"others.0.found", "others.0.most"} <= problems_of(summary).keys()


def test_a_second_test_needs_a_reason_and_flags_an_issued_summary(lab, quarry):
    quarry.abrasion()
    issued, waiting = lab.approve(summary_of(lab, quarry.sample)), summary_of(lab, quarry.sample)
    quarry.abrasion({"specimens.0.after_g": "3650"})
    assert (verdict_of(waiting), list(problems_of(waiting)), issued.basis_withdrawn) == (
        "fail",
        ["chosen_because"],
        True,
    )


def test_a_row_that_comes_to_limit_another_result_drops_its_value(lab, quarry):
    other = approved(lab, drafted(lab, title="Nén dập"))
    quarry.abrasion()
    summary = entry.request_test(lab.technician, quarry.sample, summary_of(lab, quarry.sample).kind)
    quarry.specification.requirements.insert(0, {"result": f"{other.slug}.mean_pct", "most": "30"})
    save_specification(lab.supervisor, quarry.specification)
    found = {path: text for path, text in cells_of(summary).items() if path.endswith(".found")}
    assert ({path: float(text) for path, text in found.items()}, verdict_of(summary)) == (
        {"others.1.found": 25.5},
        "withheld",
    )


def test_only_a_whole_tests_result_is_limited_and_a_retired_one_may_stay(lab, quarry):
    for name in (f"{quarry.kind.slug}.loss_pct", "own-unknown.mean_pct", "moisture.moisture_pct"):
        with pytest.raises(ValidationError):
            save_specification(lab.supervisor, Specification(name=name, requirements=[{"result": name, "most": "1"}]))
    services.retire(lab.supervisor, quarry.method, "The drum was sold")
    path, browser = f"/api/v1/specifications/{quarry.specification.pk}/", lab.browser(lab.supervisor)
    changed = {"version": 1, "requirements": [{"result": quarry.result, "most": "35"}]}
    assert lab.api(lab.supervisor).patch(path, changed).status_code == 200
    for page in ("", "edit/"):
        assert "Hao mòn ·" in browser.get(f"/specifications/{quarry.specification.pk}/{page}").text


def test_a_laboratory_without_own_methods_sees_no_trace_of_them(lab):
    summary = summary_of(lab, lab.sample())
    assert "Other tests" not in lab.browser(lab.technician).get(summary.get_absolute_url()).text


def test_a_word_in_place_of_the_result_counts_as_missing(lab):
    cells = {"B1": 60, "B2": ('=IF(B1>50,"NP",B1/3)', "NP")}
    quarry = Quarry(lab, workbook(cells, {"a": "$B$1", "mean_pct": "$B$2"}))
    assert "NP" in text_of(quarry.abrasion().reports.get())
    summary = summary_of(lab, quarry.sample)
    assert (verdict_of(summary), cells_of(summary).get("others.0.found")) == ("withheld", None)
    lab.type(summary, {"others.0.found": "20"})
    assert "others.0.found" in problems_of(summary)


def test_a_group_name_is_shown_in_the_readers_language():
    with translation.override("vi"):
        assert SCHEMA.results["uscs_name"].display("clayey sand") == worded("clayey sand") != "clayey sand"
