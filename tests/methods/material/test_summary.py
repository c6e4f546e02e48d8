from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from apps.methods.material.specifications.services import save_specification
from apps.reception.properties import by_origin
from apps.reports.models import own_report
from apps.samples.models import Sample, WorkItem
from apps.samples.services import save_work_item, update_sample
from apps.sheets.models import Sheet
from apps.sheets.services import lifecycle
from apps.sheets.services.cells import is_outdated
from tests.laboratory import cells_of, days_ago, example, in_order, problems_of, text_of
from tests.methods.material.pit import amended, fill_item, summary_of, verdict_of


@pytest.fixture
def sample(lab):
    return lab.sample(received_on=days_ago(5), work_item=fill_item(lab), source="Mỏ Đồi Ông")


def test_results_arrive_as_they_are_approved_and_the_report_cites_each(lab, sample):
    summary, grading = summary_of(lab, sample), lab.filled("grading", on=sample)
    limits = lab.approved("atterberg", on=sample)
    assert verdict_of(summary) == "withheld"
    lab.approve(grading)
    assert verdict_of(summary) == "pass"
    text = text_of(own_report(lab.approve(summary, "vi-en")))
    assert in_order(
        text, "A-2-6 (0)", "SC", "Fill", "27,2", own_report(grading).number, "33", own_report(limits).number
    )
    assert in_order(text, "The material meets the specification", "≤ 40", "10 – 35", "A missing result never passes")
    sample.refresh_from_db()
    assert sample.classification == "A-2-6 (0), SC"


def test_one_that_is_opened_last_has_its_verdict_at_once(lab, sample):
    lab.approved("grading", example("grading", 1), on=sample)
    assert verdict_of(lab.blank("material", on=sample)) == "fail"


def test_the_cone_and_an_unsoaked_test_do_not_stand_in(lab, sample):
    cone = lab.approved("atterberg", example("atterberg", 1), on=sample)
    moulds = [each | {"soaked_h": None} for each in example("cbr")["specimens"]]
    lab.approved("cbr", example("cbr", soaking="unsoaked", moulded_on=str(days_ago(0)), specimens=moulds), on=sample)
    summary = summary_of(lab, sample)
    assert cells_of(summary)["cone_liquid_limit_pct"] == "34.7"
    assert cells_of(summary).keys().isdisjoint({"liquid_limit_pct", "cbr_at_95_pct"})
    lab.type(summary, {"limits_source": cone.pk})
    assert "made by this method" in problems_of(summary)["limits_source"]


def test_nothing_can_be_typed_under_a_reports_number_or_into_the_limits(lab, sample):
    lab.approved("grading", on=sample)
    summary = summary_of(lab, sample)
    typed = {"uniformity": "9", "passing_0_075_mm_pct": "20", "requirements.0.most": "60", "groups": "A-2"}
    lab.type(summary, typed)
    assert problems_of(summary).keys() >= typed.keys()
    lab.type(summary, dict.fromkeys(typed, "") | {"grading_source": ""})
    assert "Choose it" in problems_of(summary)["grading_source"]


def test_another_samples_test_is_refused(lab, sample):
    summary = summary_of(lab, sample)
    lab.type(summary, {"grading_source": lab.approved("grading").pk})
    assert "of this sample" in problems_of(summary)["grading_source"]


def test_typed_values_count_and_are_printed_as_typed(lab):
    sample = lab.sample(work_item=fill_item(lab), liquid_limit_pct=30, plastic_limit_pct=30, passing_0_075_mm_pct=20)
    summary = summary_of(lab, sample)
    assert (cells_of(summary)["plasticity_index"], verdict_of(summary)) == ("NP", "pass")
    assert list(problems_of(summary)) == ["typed_from", "reasons.cobbles_not_measured_not_checked"]
    lab.type(summary, {"max_size_mm": "19"})
    lab.type(summary, {"typed_from": "The client's report"})
    assert in_order(text_of(own_report(lab.approve(summary))), "Nhập tay", "Nhập tay", "The client's report")


def test_an_amended_test_returns_a_submitted_summary_and_flags_an_approved_one(lab, sample):
    lab.approved("grading", on=sample)
    limits = lab.approved("atterberg", on=sample)
    approved, submitted = lab.approve(summary_of(lab, sample)), summary_of(lab, sample)
    lifecycle.submit(lab.technician, submitted, submitted.version)
    revised = amended(lab, limits, {"precision": "tenths"})
    assert list(Sheet.objects.flagged()) == [approved]
    assert (cells_of(submitted)["liquid_limit_pct"], submitted.status) == ("32.6", "returned")
    lifecycle.void(lab.supervisor, revised, "Wrong sample")
    assert verdict_of(submitted) == "withheld"
    assert "liquid_limit_pct" not in cells_of(submitted)


def test_a_specification_that_changes_in_review_returns_the_summary(lab, sample):
    for kind in ("grading", "atterberg"):
        lab.approved(kind, on=sample)
    approved, summary = lab.approve(summary_of(lab, sample)), summary_of(lab, sample)
    lifecycle.submit(lab.technician, summary, summary.version)
    specification = sample.work_item.specification
    specification.requirements, specification.envelope = [{"result": "liquid_limit_pct", "most": "30"}], []
    save_specification(lab.supervisor, specification)
    assert (verdict_of(summary), summary.status, verdict_of(approved)) == ("fail", "returned", "pass")
    assert "envelope.0.size_mm" not in cells_of(summary)
    assert not lifecycle.conflict_of_interest(lab.supervisor, summary)
    sample.work_item.specification = None
    save_work_item(lab.technician, sample.work_item)
    assert (verdict_of(summary), cells_of(summary).get("specification")) == (None, None)


def test_an_approved_verdict_says_when_its_limits_have_changed_until_it_is_amended(lab, sample):
    for kind in ("grading", "atterberg"):
        lab.approved(kind, on=sample)
    sheet, specification = lab.approve(summary_of(lab, sample)), sample.work_item.specification
    api, browser, source = lab.api(lab.reader), lab.browser(lab.reader), {"name": sample.source}

    def told(sheet):
        return {
            api.get(f"/api/v1/sheets/{sheet.pk}/").json()["is_outdated"],
            api.get("/api/v1/material-source/", source).json()[0]["is_outdated"],
            "now has other requirements" in browser.get(sheet.get_absolute_url()).text,
            "Requirements changed" in browser.get("/material-source/", source).text,
        }

    specification.name = "Embankment fill"
    save_specification(lab.supervisor, specification)
    assert told(sheet) == {False}
    specification.requirements = [{"result": "liquid_limit_pct", "most": "30"}]
    save_specification(lab.supervisor, specification)
    assert (told(sheet), verdict_of(sheet)) == ({True}, "pass")
    revision = amended(lab, sheet, {"remarks": "By the new limits"})
    assert (told(revision), verdict_of(revision), is_outdated(Sheet.objects.get(pk=sheet.pk))) == (
        {False},
        "fail",
        False,
    )
    sample.work_item.specification = None
    save_work_item(lab.technician, sample.work_item)
    assert told(revision) == {True}


def test_a_field_test_is_outdated_by_another_required_k(lab):
    save_work_item(lab.technician, item := WorkItem(project=lab.project, name="Subgrade", required_k_pct=95))
    sheet = lab.approved("field-density", work_item=item)
    assert not is_outdated(sheet)
    item.required_k_pct = 102
    save_work_item(lab.technician, item)
    assert is_outdated(Sheet.objects.get(pk=sheet.pk))


def test_a_result_is_outdated_by_a_typed_property_only_if_that_moves_it(lab):
    sheet = lab.approved("permeability", specific_gravity=Decimal("2.65"))
    for changes, outdated in [({"material": "Cát"}, False), ({"specific_gravity": Decimal("2.85")}, True)]:
        vars(sample := Sample.objects.get(pk=sheet.sample_id)).update(changes)
        update_sample(lab.technician, sample, "Sửa")
        assert is_outdated(Sheet.objects.get(pk=sheet.pk)) is outdated


def test_a_summary_of_nothing_cannot_be_submitted(lab, sample):
    summary = summary_of(lab, sample)
    with pytest.raises(ValidationError, match="no results yet"):
        lifecycle.submit(lab.technician, summary, summary.version)


def test_a_sources_page_compares_its_samples_however_it_is_spelt(lab, sample):
    for kind in ("grading", "atterberg"):
        lab.approved(kind, on=sample)
    typed = lab.sample(source="mo doi ong", liquid_limit_pct=45, plastic_limit_pct=20)
    lab.sample(source="Mỏ Đồi Ông 2", liquid_limit_pct=50)
    found = lab.api(lab.reader).get("/api/v1/material-source/", {"name": "MỎ ĐỒI ÔNG"}).json()
    assert [(each["sample"], each["plasticity_index"], each["is_typed"], len(each["curve"])) for each in found] == [
        (typed.pk, "25", True, 0),
        (sample.pk, "13", False, 9),
    ]
    browser = lab.browser(lab.reader)
    assert browser.get("/material-source/", {"name": "Mỏ Đồi Ông"}).text.count("data:image/svg+xml") == 2
    assert "Samples: 2" in browser.get(f"/projects/{lab.project.pk}/material-sources/").text


@pytest.mark.parametrize(
    ("kind", "name", "printed"), [("compaction", "max_dry_density_g_cm3", "2.30"), ("cbr", "cbr_at_95_pct", "13.7")]
)
def test_a_sources_page_lists_a_sample_that_has_only_a_compaction_test_or_a_cbr(lab, sample, kind, name, printed):
    lab.approved(kind, on=sample)
    (found,) = lab.api(lab.reader).get("/api/v1/material-source/", {"name": sample.source}).json()
    assert found["reported"][name] == printed
    browser = lab.browser(lab.reader)
    assert printed in browser.get("/material-source/", {"name": sample.source}).text
    assert "Samples: 1" in browser.get(f"/projects/{lab.project.pk}/material-sources/").text


def test_the_report_names_the_group_in_both_languages_and_says_what_was_classified(lab):
    readings = example("material", passing_75_mm_pct="90", passing_19_mm_pct="88")
    text = text_of(own_report(lab.approved("material", readings, "vi-en")))
    assert in_order(text, "SC", "Cát chứa sét lẫn cuội", "Clayey sand with cobbles", "the 90 % of the sample")


def test_a_repeat_is_taken_up_flags_what_was_issued_and_is_passed_over_only_with_a_reason(lab, sample):
    lab.approved("grading", on=sample)
    first = lab.approved("atterberg", on=sample)
    issued, draft = lab.approve(summary_of(lab, sample)), summary_of(lab, sample)
    lab.approved("specific-gravity", on=sample)
    assert not Sheet.objects.flagged()
    repeat = lab.approved("atterberg", example("atterberg", 2), on=sample)
    assert (verdict_of(draft), list(Sheet.objects.flagged())) == ("fail", [issued])
    assert "approved without a result" in lab.browser(lab.reader).get(issued.get_absolute_url()).text
    lab.type(draft, {"limits_source": first.pk})
    assert (verdict_of(draft), list(problems_of(draft))) == ("pass", ["chosen_because"])
    revision = lifecycle.amend(lab.technician, issued, "Repeated")
    assert list(problems_of(revision)) == ["chosen_because"]
    lab.type(revision, {"limits_source": repeat.pk, "chosen_because": "The first was of dried soil"})
    text = text_of(own_report(lab.approve(revision)))
    assert in_order(text, "Đạt → Không đạt", "The first was of dried soil")
    assert not Sheet.objects.flagged()


def test_a_summary_does_not_rest_on_a_test_whose_own_basis_is_withdrawn(lab, sample):
    gravity = lab.approved("specific-gravity", on=sample)
    lab.approved("grading", example("grading", 1, specific_gravity=None), on=sample)
    assert "grading_source" not in problems_of(summary := summary_of(lab, sample))
    lifecycle.void(lab.supervisor, gravity, "Wrong flask")
    assert "rests on a result that has been withdrawn" in problems_of(summary)["grading_source"]


def test_a_summary_waits_for_an_amendment_of_its_test(lab, sample):
    draft = lifecycle.amend(lab.technician, lab.approved("atterberg", on=sample), "Misread")
    assert "is being amended" in problems_of(summary := summary_of(lab, sample))["limits_source"]
    lab.approve(draft)
    assert "limits_source" not in problems_of(summary)


def test_a_tested_limit_is_not_paired_with_a_typed_one(lab):
    sample = lab.sample(liquid_limit_pct=Decimal(30), plastic_limit_pct=Decimal(29))
    lab.approved(
        "atterberg", example("atterberg", plastic=[], reasons={"plastic_spread_not_checked": "Hết mẫu"}), on=sample
    )
    sample.refresh_from_db()
    assert (sample.liquid_limit_pct, sample.plasticity_index) == (33, None)


def test_the_report_marks_a_test_that_had_deviations(lab, sample):
    lab.approved("grading", on=sample)
    lab.approved("atterberg", on=sample)
    lab.type(cbr := lab.filled("cbr", on=sample), {"specimens.0.soaked_h": "2", "reasons.short_soak": "Urgent"})
    lab.approve(cbr)
    lab.type(summary := summary_of(lab, sample), {"reasons.cbr_on_another_density_not_checked": "The client's value"})
    text = text_of(own_report(lab.approve(summary, "vi-en")))
    assert (text.count("With deviations"), in_order(text, "Soaked CBR", "With deviations")) == (1, True)


def test_the_samples_page_flags_a_classification_whose_limits_were_withdrawn(lab, sample):
    lab.approved("grading", on=sample)
    limits = lab.approved("atterberg", on=sample)
    lab.approve(summary_of(lab, sample))
    lifecycle.void(lab.supervisor, limits, "Wrong soil")
    assert {group.sheet.kind_slug: group.sheet.is_flagged for group in by_origin(Sample.objects.get())} == {
        "grading": False,
        "material": True,
    }


def test_another_samples_compaction_test_needs_a_reason(lab, sample):
    other, cbr = lab.approved("compaction"), lab.blank("cbr", on=sample)
    lab.type(cbr, {"source": other.pk})
    lab.approved("compaction", on=sample)
    assert "of another sample" in problems_of(cbr)["source_note"]
