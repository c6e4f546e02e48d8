"""Values that come from the register, the sample, and other sheets."""

from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from apps.core.errors import ConflictError
from apps.equipment import services as register
from apps.samples import services as samples
from apps.samples.models import WorkItem
from apps.sheets.models import Sheet
from apps.sheets.services import lifecycle
from tests.laboratory import cells_of, days_ago, example, history_of, pdf_of, problems_of, text_of


def test_numbers_fill_in_tare_and_volume_and_the_register_alters_no_sheet_later(lab):
    tin = lab.equipment("H5", "tin", tare_g="15.20")
    lab.equipment("C1", "mould", calibrated_days_ago=5, tare_g="4156", volume_cm3="945")
    sheet = lab.blank("compaction")
    lab.type(sheet, {"points.1.tin_no": "h5", "points.1.mould_no": "C1"})
    filled = {"points.1.tin_g": "15.20", "points.1.mould_g": "4156", "points.1.mould_cm3": "945"}
    assert cells_of(sheet).items() >= filled.items()
    assert history_of(sheet, field="points.1.tin_g")[0].reason == "From H5 · Tin"

    tin.tare_g = Decimal("15.31")
    register.save_equipment(lab.supervisor, tin)
    lab.type(sheet, {"points.0.tin_no": "H5", "remarks": ""})
    assert cells_of(sheet).items() >= (filled | {"points.0.tin_g": "15.31"}).items()
    assert "points.1.tin_g" not in problems_of(sheet)


def test_a_typed_tare_wins_and_one_tins_tare_never_stays_with_another_tin(lab):
    lab.equipment("H1", "tin", tare_g="15.20")
    sheet = lab.blank("moisture")
    lab.type(
        sheet, {"determinations.0.tin_no": "H1", "determinations.0.tin_g": "15.22", "determinations.1.tin_no": "H1"}
    )
    lab.type(sheet, {"determinations.1.tin_no": "H12"})
    assert {path: text for path, text in cells_of(sheet).items() if path.endswith("tin_g")} == {
        "determinations.0.tin_g": "15.22"
    }


def test_a_mould_out_of_calibration_is_refused_at_its_cell(lab):
    lab.equipment("2", "mould", calibrated_days_ago=400)
    assert list(problems_of(lab.filled("compaction"))) == ["points.1.mould_no"]


def test_index_properties_are_entered_once(lab):
    sheet = lab.blank("permeability", specific_gravity="2.65")
    assert cells_of(sheet)["specific_gravity"] == "2.65"
    form = {"seen": 1, "specific_gravity": "2,70", "passing_0_075_mm_pct": "12,5"}
    assert lab.browser(lab.technician).post(f"/samples/{sheet.sample_id}/soil/", form).status_code == 302
    assert cells_of(sheet).items() >= {"specific_gravity": "2.70", "passing_0_075_mm_pct": "12.5"}.items()
    assert "too_many_fines" in [finding["code"] for finding in sheet.outcome["findings"]]

    lab.type(sheet, {"specific_gravity": "2.5"})
    assert problems_of(sheet)["specific_gravity"] == f"{sheet.sample} gives 2.70. Clear this cell to take that."
    lab.type(sheet, {"specific_gravity": ""})
    assert cells_of(sheet)["specific_gravity"] == "2.70"


@pytest.mark.parametrize(
    ("soil", "field"),
    [
        ({"passing_2_mm_pct": 40, "passing_0_075_mm_pct": 41}, "passing_0_075_mm_pct"),
        ({"liquid_limit_pct": 30, "plastic_limit_pct": 31}, "plastic_limit_pct"),
        ({"is_non_plastic": True, "plastic_limit_pct": 20}, "plastic_limit_pct"),
        ({"max_size_mm": 9.5, "passing_19_mm_pct": 90}, "max_size_mm"),
        ({"specific_gravity": 26.5}, "specific_gravity"),
    ],
)
def test_impossible_index_properties_are_refused(lab, soil, field):
    assert list(lab.api(lab.technician).patch(f"/api/v1/samples/{lab.sample().pk}/", soil).json()["errors"]) == [field]


def field_sheet(lab, proctor, **details):
    points = [point | {"moisture_pct": None} for point in example("field-density", 1)["points"]]
    readings = {"source": proctor.pk, "required_k_pct": "98", "density_method": "Bao cao su", "points": points}
    return lab.filled("field-density", readings, **details)


def test_field_density_takes_the_proctor_peak_and_the_work_items_requirement(lab):
    item = WorkItem(project=lab.project, name="Base", required_k_pct=Decimal(98))
    samples.save_work_item(lab.technician, item)
    proctor = lab.approved("compaction")
    sheet = field_sheet(lab, proctor, work_item=item)
    taken = {"method": "II-D", "max_dry_density_g_cm3": "2.30", "bulk_gravity": "2.72", "optimum_moisture_pct": "5.9"}
    assert cells_of(sheet).items() >= taken.items()
    assert sheet.outcome["reported"]["verdict"] == "pass"
    item.required_k_pct = Decimal(100)
    samples.save_work_item(lab.technician, item)
    sheet.refresh_from_db()
    assert sheet.outcome["reported"]["verdict"] == "fail"
    assert proctor.reports.get().number in text_of(lab.approve(sheet).reports.get())


def test_only_an_approved_sheet_of_the_kind_and_as_a_rule_of_the_project_is_a_source(lab):
    elsewhere = lab.approved("compaction", project=lab.new_project("Another"))
    for wrong in (lab.filled("compaction"), lab.approved("moisture")):
        assert problems_of(field_sheet(lab, wrong))["source"] == "Choose an approved sheet of this kind."
    cbr = lab.blank("cbr")
    lab.type(cbr, {"source": str(elsewhere.pk)})
    assert problems_of(cbr)["source"] == "Choose an approved sheet of this project."
    typed = lab.filled("field-density", example("field-density", source_note=""))
    assert list(problems_of(typed)) == ["source_note"]


def test_bulk_gravity_feeds_the_oversize_correction(lab):
    gravity = lab.approved("bulk-gravity")
    sheet = lab.filled("compaction", example("compaction", oversize={"percent": 22, "source": gravity.pk}))
    assert cells_of(sheet)["oversize.bulk_gravity"] == "2.72"
    assert sheet.outcome["reported"]["corrected_max_dry_density_g_cm3"] == "2.38"


def test_amending_a_proctor_test_flags_its_users_and_changes_no_report(lab):
    proctor = lab.approved("compaction")
    approved, draft = lab.approve(field_sheet(lab, proctor)), field_sheet(lab, proctor)
    report, cells = approved.reports.get(), cells_of(approved)
    issued = pdf_of(report)

    amendment = lifecycle.amend(lab.technician, proctor, "Wrong mould")
    assert "being amended" in lab.browser(lab.reader).get(approved.get_absolute_url()).text
    lab.type(amendment, {f"points.{index}.mould_cm3": "2280" for index in range(5)})
    lab.approve(amendment)

    assert set(Sheet.objects.flagged()) == {approved, draft}
    assert (pdf_of(report), report.status, cells_of(approved)) == (issued, "current", cells)
    assert lab.api(lab.reader).get(f"/api/v1/sheets/{approved.pk}/").json()["changed_sources"] == [proctor.pk]
    assert "has since been amended" in lab.browser(lab.reader).get(approved.get_absolute_url()).text
    assert "A result that they used has changed" in lab.browser(lab.supervisor).get("/").text
    with pytest.raises(ValidationError, match="Choose its latest revision"):
        lifecycle.submit(lab.technician, draft, draft.version)

    lab.type(draft, {"source": amendment.pk})
    assert cells_of(draft)["max_dry_density_g_cm3"] == "2.32"
    lifecycle.confirm(lab.supervisor, approved, "Every point still passes")
    assert not Sheet.objects.flagged()
    lifecycle.void(lab.supervisor, amendment, "Wrong material")
    assert set(Sheet.objects.flagged()) == {approved, draft}


def test_each_cube_takes_the_calibration_that_its_psychrometer_had_on_the_test_date(lab):
    def calibrated(item, index, days):
        return lab.approved(
            "psychrometer-calibration",
            example("psychrometer-calibration", index, tested_on=str(days_ago(days))),
            on=item,
        )

    def slope(sheet):
        return sheet.outcome["reported"]["slope_kpa_uv"]

    first, second = lab.equipment("P1", "psychrometer"), lab.equipment("P2", "psychrometer")
    old, new, other = calibrated(first, 0, 100), calibrated(first, 4, 1), calibrated(second, 8, 100)
    readings = example("suction", tested_on=str(days_ago(2)))
    for cube in readings["specimens"][:2]:
        del cube["slope_kpa_uv"], cube["offset_kpa"], cube["checked_on"]
    sheet = lab.filled("suction", readings)
    assert [cells_of(sheet)[f"specimens.{index}.slope_kpa_uv"] for index in (0, 1)] == [slope(old), slope(other)]
    lab.type(sheet, {"tested_on": str(days_ago(1))})
    assert cells_of(sheet)["specimens.0.slope_kpa_uv"] == slope(new)

    draft, issued = (
        lab.filled("suction", readings | {"tested_on": str(days_ago(0))}),
        pdf_of(lab.approve(sheet).reports.get()),
    )
    with pytest.raises(ConflictError, match="comes from a data sheet"):
        register.withdraw(lab.supervisor, new.calibration, "By the back door")
    amendment = lifecycle.amend(lab.technician, new, "Wrong standard")
    lab.type(amendment, {"standards.2.osmolality_mos_kg": "1850"})
    lab.approve(amendment)
    assert list(Sheet.objects.flagged()) == [sheet]
    assert pdf_of(sheet.reports.get()) == issued
    assert cells_of(draft)["specimens.0.slope_kpa_uv"] == slope(amendment) != slope(new)


def test_a_psychrometer_needs_a_yearly_check(lab):
    item = lab.equipment("P1", "psychrometer")
    readings = example("suction")
    for name in ("slope_kpa_uv", "offset_kpa", "checked_on"):
        del readings["specimens"][0][name]
    sheet = lab.filled("suction", readings)
    assert "had no calibration" in problems_of(sheet)["specimens.0.psychrometer_no"]
    lab.approved("psychrometer-calibration", example("psychrometer-calibration", tested_on=str(days_ago(400))), on=item)
    assert "ran out" in problems_of(sheet)["specimens.0.psychrometer_no"]
    lab.calibrate(item, 3, kind="check")
    assert problems_of(sheet) == {}


def test_repeat_compaction_tests_on_one_sample_are_compared(lab):
    first = lab.approved("compaction")
    lab.filled("compaction", example("compaction", method="I-D"), on=first.sample)
    readings = example("compaction")
    for point in readings["points"]:
        point["mould_cm3"] = "2260"
    second = lab.approved("compaction", readings, on=first.sample)
    repeats = lab.api(lab.reader).get(f"/api/v1/sheets/{first.pk}/").json()["repeats"]
    assert [(each["sheet"], each["within"]) for each in repeats] == [(second.pk, True), (second.pk, False)]
    assert "2.300 and 2.344, differ by 0.044" in lab.browser(lab.reader).get(first.sample.get_absolute_url()).text
    assert "chênh nhau 0,044 g/cm³" in text_of(second.reports.get())
