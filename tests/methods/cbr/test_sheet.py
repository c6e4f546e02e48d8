from datetime import timedelta

from django.utils import timezone

from apps.overview.day import tiles
from apps.overview.work import queues_for
from apps.reports.models import own_report
from apps.reports.printing.document import issued_document
from apps.samples.services import save_project
from apps.sheets.comparing.recalculation import Recalculation
from apps.sheets.services import lifecycle
from tests.laboratory import cells_of, days_ago, example, in_order, problems_of, text_of


def test_it_takes_the_samples_compaction_test_whenever_that_is_approved(lab):
    sample = lab.sample()
    early = lab.blank("cbr", on=sample)
    test = lab.approved("compaction", example("compaction", 1), on=sample)
    for sheet in (early, lab.blank("cbr", on=sample)):
        assert cells_of(sheet).items() >= {"source": str(test.pk), "max_dry_density_g_cm3": "1.78"}.items()
        assert list(sheet.sources.all()) == [test]
    lifecycle.void(lab.supervisor, test, "Wrong sample")
    assert cells_of(early).keys().isdisjoint({"source", "max_dry_density_g_cm3"})


def test_a_density_from_elsewhere_is_kept_and_needs_a_word(lab):
    sheet = lab.filled("cbr", example("cbr", source_note=""))
    lab.approved("compaction", example("compaction", 1), on=sheet.sample)
    assert cells_of(sheet)["max_dry_density_g_cm3"] == "1.97"
    assert list(problems_of(sheet)) == ["source_note"]


def test_the_end_of_soaking_is_on_the_home_page_until_the_hours_are_given(lab):
    sheet = lab.blank("cbr")
    lab.type(sheet, {"specimens.0.soaked_at": (timezone.now() - timedelta(hours=97)).isoformat(timespec="minutes")})
    assert {queue.key for queue in queues_for(lab.technician)} == {"soaking", "drafts"}
    assert {tile.key: tile.count for tile in tiles(lab.technician)}.items() >= {"soaking": 1, "weighing": 0}.items()
    assert "Soaking ends" in lab.browser(lab.technician).get("/").text
    lab.type(sheet, {"specimens.0.soaked_h": "97"})
    assert "soaking" not in {queue.key for queue in queues_for(lab.technician)}


def test_the_steps_are_filled_in_and_can_change_until_a_load_is_read(lab):
    sheet = lab.blank("cbr")
    assert cells_of(sheet)["specimens.2.readings.3.penetration_mm"] == "2.54"
    lab.type(sheet, {"specimens.0.blows": "10", "steps": "metric"})
    assert cells_of(sheet)["specimens.2.readings.3.penetration_mm"] == "2.0"
    lab.type(sheet, {"specimens.0.readings.0.load_kn": "0.2"})
    lab.type(sheet, {"steps": "inch"})
    assert cells_of(sheet)["specimens.0.readings.0.penetration_mm"] == "0.5"


def test_the_rings_factor_comes_from_the_register(lab):
    lab.equipment("VL-1", "proving-ring", calibrated_days_ago=5, kn_per_division="0.0254")
    sheet = lab.filled("cbr", example("cbr", kn_per_division=None, ring_no="VL-1"))
    assert cells_of(sheet)["kn_per_division"] == "0.0254"
    lab.type(sheet, {"kn_per_division": "0.0245"})
    assert "unlike_register" in {each["code"] for each in sheet.outcome["findings"] if each["severity"] == "deviation"}


def on_own_test(lab, index):
    """The clay's CBR, on its sample's compaction test."""
    test = lab.approved("compaction", example("compaction", index), received_on=days_ago(5))
    taken = ("compaction_method", "max_dry_density_g_cm3", "optimum_moisture_pct", "reference_oversize_pct")
    readings = example("cbr", 1, source=test.pk, source_note="", **dict.fromkeys(taken))
    return lab.filled("cbr", readings, on=test.sample)


def test_a_test_in_the_small_mould_needs_a_reason_and_cannot_be_typed_over(lab):
    sheet = on_own_test(lab, 1)
    assert list(problems_of(sheet)) == ["reasons.unsuitable_reference"]
    lab.type(sheet, {"compaction_method": "I-D"})
    assert list(problems_of(sheet)) == ["compaction_method"]


def test_the_report_names_the_method_of_its_reference_and_both_dates(lab):
    text = text_of(own_report(lab.approve(on_own_test(lab, 5), "vi-en")))
    assert in_order(
        text,
        "AASHTO T 193",
        "22,6 20,4 18,7",
        "I-D",
        "1,78",
        "4,54 kg",
        *(f"{days_ago(days):%d/%m/%Y}" for days in (4, 0)),
    )
    assert "MPa" not in text
    assert ("K = 95 %" in text, "K = 98 %" in text) == (False, True)  # 95 is the required K, which comes first


def test_a_soaked_test_with_no_swell_needs_one_reason_which_the_report_prints(lab):
    moulds = [each | {"dial_before_mm": None, "dial_after_mm": None} for each in example("cbr")["specimens"]]
    sheet = lab.filled("cbr", example("cbr", specimens=moulds))
    assert list(problems_of(sheet)) == ["reasons.unusual_swell_not_checked"]
    lab.type(sheet, {"reasons.unusual_swell_not_checked": "Đồng hồ kẹt"})
    assert in_order(text_of(own_report(lab.approve(sheet))), "Chưa kiểm tra: độ trương nở.", "Đồng hồ kẹt")


def test_a_project_may_work_to_tcvn_12792_whose_report_says_how(lab):
    lab.project.standards = {"aashto-t-193": "tcvn-12792"}
    save_project(lab.supervisor, lab.project)
    assert cells_of(lab.blank("cbr"))["standard"] == "tcvn-12792"
    text = text_of(own_report(lab.approved("cbr", example("cbr", 2))))
    assert in_order(text, "TCVN 12792:2020", "3,204 5,065 7,545", "Thay bằng cùng khối lượng", "6,9 MPa", "1935 mm²")
    assert "T 193" not in text


def test_a_snapshot_without_the_states_of_checks_prints_no_blank_dates(lab):
    document = issued_document(own_report(lab.approved("cbr")))
    assert "Date moulded" in document.html()
    del document.snapshots[0]["outcome"]["checks"]
    assert "Date moulded" not in document.html()


def test_the_moulds_cannot_be_penetrated_tomorrow(lab):
    sheet = lab.filled("cbr", example("cbr", moulded_on=str(days_ago(3)), penetrated_on=str(days_ago(-1))))
    assert problems_of(sheet) == {"penetrated_on": "This date is in the future."}


def test_the_samples_test_in_the_large_mould_is_named_whether_it_comes_first_or_last(lab):
    sample = lab.approved("compaction", example("compaction", 1)).sample
    early = lab.blank("cbr", on=sample)
    assert cells_of(early)["compaction_method"] == "I-A"
    large = lab.approved("compaction", example("compaction", 5), on=sample)
    lab.approved("compaction", example("compaction", 1), on=sample)
    for sheet in (early, lab.blank("cbr", on=sample)):
        assert cells_of(sheet).items() >= {"source": str(large.pk), "compaction_method": "I-D"}.items()
    lifecycle.void(lab.supervisor, large, "Wrong sample")
    assert cells_of(early)["compaction_method"] == "I-A"


def test_a_report_that_an_earlier_release_based_on_the_small_mould_is_for_review(lab):
    test = lab.approved("compaction", example("compaction", 1))
    snapshot = lab.approved("cbr").snapshot
    cells = {path: text for path, text in snapshot["cells"].items() if path != "compaction_method"}
    older = snapshot | {"calculated_with": 2, "cells": cells, "sources": {"source": {"sheet": test.pk}}}
    (difference,) = Recalculation.of(older).differences()
    assert "I-A" in difference["en"]


def test_another_samples_compaction_test_needs_a_word_even_if_the_sample_has_none(lab):
    test, sheet = lab.approved("compaction", example("compaction", 4)), lab.blank("cbr")
    lab.type(sheet, {"source": test.pk})
    assert "of another sample" in problems_of(sheet)["source_note"]


def test_the_moulds_cannot_be_made_before_the_sample_came(lab):
    sheet = lab.filled("cbr", received_on=days_ago(3))
    assert "before the sample was received" in problems_of(sheet)["moulded_on"]


def test_a_new_sheet_has_its_blows_which_begin_no_mould(lab):
    sheet = lab.blank("cbr")
    assert [cells_of(sheet)[f"specimens.{index}.blows"] for index in range(3)] == ["10", "30", "65"]
    lab.type(sheet, {"specimens.0.mould_g": "7215"})
    assert {path.split(".")[1] for path in problems_of(sheet) if path.startswith("specimens.")} == {"0"}


def test_a_typed_density_cannot_contradict_the_samples_test_in_the_large_mould(lab):
    sheet = lab.filled("cbr")
    issued = lab.approved("cbr", on=sheet.sample)
    lab.approved("compaction", example("compaction", 5), on=sheet.sample)
    assert "gives 1.78" in problems_of(sheet)["max_dry_density_g_cm3"]
    assert issued.uses.in_doubt().exists()
