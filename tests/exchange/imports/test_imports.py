from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.equipment.models import Equipment
from apps.reports.models import Report
from apps.samples.models import Client, Sample
from apps.sheets.models import Sheet
from tests.exchange.bringing import bring, check, choose, confirm, content_of, places, told, workbook
from tests.laboratory import PASSWORD, cells_of, days_ago, history_of

REGISTER = """SỔ NHẬN MẪU NĂM 2024

STT;Số hiệu mẫu;Khách hàng;CÔNG TRÌNH;Hạng mục;Vật liệu;Lý trình;Độ sâu từ (m);Ngày nhận;Thí nghiệm;Màu
1;24-001;Công ty Cầu;Quốc lộ mới;Nền đường;Sét pha;Km 2+040;1,5;03/04/2024;Độ ẩm, compaction;nâu
2;;cong ty cau;quoc lo moi;Nền đường;Cát;;;04/04/2024;;
3;;;Đường vành đai;;Cát;;;04/04/2024;;
"""


def test_a_register_as_people_keep_it(lab):
    job = check(lab, "samples", REGISTER.encode("utf-16"))
    assert dict(job["preview"]["counts"]) == {
        "New samples": 3,
        "New sheets": 2,
        "New clients": 1,
        "New projects": 1,
        "New work items": 1,
    }
    assert (job["preview"]["notes"], Sample.objects.count()) == (
        [{"row": 3, "column": "K", "message": "“Màu” is not understood, and is left out."}],
        0,
    )
    assert [confirm(lab, job).json()["status"] for _ in range(2)] == ["done", "done"]

    first, second, third = Sample.objects.order_by("pk")
    assert (first.number, first.received_on, first.chainage_m, first.depth_from_m) == (
        "24-001",
        date(2024, 4, 3),
        2040,
        Decimal("1.5"),
    )
    assert (second.work_item, third.project, second.number[-4:]) == (first.work_item, lab.project, "0001")
    assert sorted(first.sheets.values_list("kind_slug", flat=True)) == ["compaction", "moisture"]
    assert {each.reason for each in history_of(first)} == {"From old.xlsx"}


def test_the_same_rows_again_make_no_duplicates(lab):
    twins = REGISTER + "4;;;Đường vành đai;;Cát;;;04/04/2024;;\n"
    waiting = check(lab, "samples", REGISTER)
    bring(lab, "samples", REGISTER)
    assert confirm(lab, waiting).json()["preview"]["has_news"] is False
    assert dict(bring(lab, "samples", twins.replace(";", "\t"))["counts"]) == {"New samples": 1, "Already in LabDat": 3}
    assert (Sample.objects.count(), Client.objects.count()) == (4, 2)


def test_one_bad_row_imports_nothing_and_each_problem_has_its_place(lab):
    job = check(
        lab,
        "samples",
        REGISTER
        + "4;24-001;;Đường vành đai;;Cát;;;04/04/2024;;\n5;;;Đường vành đai;;;;sâu;04/25/2024;;\n"
        + "6;;;Chưa có;;Cát;;;;;\n7;;;Đường vành đai;;;;;;;\n"
        + "8;;;Đường vành đai;;Cát;2040;;;;\n9;;;Đường vành đai;;Cát;;;;Cố kết;\n",
    )
    assert places(job) == ["I4", "B7", "H8", "I8", "D9", "F10", "G11", "I12", "J12"]
    assert (confirm(lab, job).status_code, Sample.objects.count(), Client.objects.count()) == (409, 0, 1)


def test_what_changed_since_the_preview_is_checked_again(lab):
    job = check(lab, "samples", f"number,material\nM{days_ago(0):%y}-0001,Đá\n", project=lab.project.pk)
    lab.sample()
    assert (places(confirm(lab, job).json()), Sample.objects.count()) == (["A2"], 1)


def test_tins_and_equipment(lab):
    bring(lab, "tins", workbook([["Số hiệu hộp", "Khối lượng (kg)"], [12, 0.01524], ["H2", 0.015]]))
    assert dict(bring(lab, "tins", "tin_no,tin_g\n12,15.24\nh2,15.10\n")["counts"]) == {
        "Items that change": 1,
        "Already in LabDat": 1,
    }
    assert [(each.code, str(each.tare_g)) for each in Equipment.objects.all()] == [("12", "15.24"), ("H2", "15.10")]

    rows = [["Loại", "Mã", "Range to", "Unit", "Date calibrated"], ["Cân", "CAN-1", 3000, "g", days_ago(9)]]
    for _ in range(2):
        bring(lab, "equipment", workbook(rows))
    (calibration,) = Equipment.objects.get(code="CAN-1", category="balance", calibration_days=365).calibrations.all()
    assert calibration.done_on == days_ago(9)
    assert places(check(lab, "equipment", "category,code\noven,CAN-1\nkettle,X\n")) == ["A2", "A3"]
    file = SimpleUploadedFile("tins.csv", b"tin_no,tin_g\n1,2\n")
    assert (
        lab.api(lab.technician)
        .post("/api/v1/imports/", {"subject": "tins", "file": file}, format="multipart")
        .status_code
        == 403
    )


OLD_MOISTURE = """Sample number,Material,Date tested,Report no.,soil,tin_g,Tin + wet soil,dry_g,dry_g,Mean moisture
19-7,Sét,05/06/2019,88/2019,clay,10,35,30,30,22.5
,,,,,10,34,30,30,
19-8,Cát,06/06/2019,,sand,10,32,30,30,12
"""


def test_old_results_are_recalculated_marked_and_get_no_report(lab):
    for _again in range(2):
        job = check(lab, "results", OLD_MOISTURE, kind="moisture", project=lab.project.pk)
        assert (places(job), "the file says 12, but its readings give 10.0" in told(job)) == (["J4"], True)
        assert confirm(lab, choose(lab, job, leave_out=["Mean moisture"])).json()["status"] == "done"
    first, second = Sheet.objects.order_by("pk")
    assert (first.status, first.status_reason, first.sample.received_on) == (
        "imported",
        "old.xlsx, 88/2019",
        date(2019, 6, 5),
    )
    assert (first.outcome["reported"]["moisture_pct"], second.moistureresult.moisture_pct) == ("22.5", 10)
    assert (cells_of(first)["determinations.1.wet_g"], Report.objects.count()) == ("34", 0)

    api = lab.api(lab.supervisor)
    assert api.post(f"/api/v1/sheets/{first.pk}/approve/", {"version": 1, "password": PASSWORD}).status_code == 409
    assert "This is an old result" in lab.browser(lab.reader).get(first.get_absolute_url()).text
    assert api.post(f"/api/v1/sheets/{first.pk}/void/", {"reason": "Wrong file"}).json()["status"] == "void"
    assert places(
        check(lab, "results", OLD_MOISTURE.replace("34,30", "34,3O"), kind="moisture", project=lab.project.pk)
    ) == ["H3", "J4"]


def test_old_results_without_their_readings(lab):
    sample = lab.sample()
    rows = [
        ["Số hiệu mẫu", "Độ ẩm tối ưu (%)", "Khối lượng thể tích khô lớn nhất (kg/m³)"],
        [sample.number, 15.2, 1780],
    ]
    bring(lab, "results", workbook(rows), kind="compaction")
    assert [text for _field, text in sample.sheets.get().headline] == ["15.2", "1.780"]
    rows[0][2] = "max_dry_density_g_cm3"
    assert places(check(lab, "results", workbook(rows), kind="compaction")) == ["C2"]


@pytest.mark.parametrize(
    "name", ["samples", "equipment", "clients", "projects", "sheets", "reports", "readings", "users"]
)
@pytest.mark.both_engines
def test_every_list_downloads_with_its_filter(lab, name):
    lab.approved(material="=1+1")
    lab.equipment("CAN-1", calibrated_days_ago=3)
    browser = lab.browser(lab.administrator)
    whole, none = (content_of(browser.get(f"/exports/{name}.csv", query)).splitlines() for query in ({}, {"q": "zzz"}))
    assert (len(whole) > 1, len(none)) == (name != "readings", 1)
    assert content_of(browser.get(f"/exports/{name}.xlsx")).startswith(b"PK")
    assert lab.browser(lab.reader).get(f"/exports/{name}.csv").status_code == (403 if name == "users" else 200)


@pytest.mark.parametrize("language", ["vi", "en"])
@pytest.mark.parametrize("name", ["samples", "equipment"])
def test_an_exported_list_is_understood_whole(lab, name, language):
    lab.sample(
        "moisture", chainage_m=Decimal("2040.5"), depth_from_m=Decimal("1.25"), specific_gravity=Decimal("2.650")
    )
    lab.equipment("CAN-1", calibrated_days_ago=3, range_to=Decimal("3.000"), unit="kg")
    preview = check(lab, name, content_of(lab.browser(lab.reader, language).get(f"/exports/{name}.xlsx")))["preview"]
    assert (preview["problems"], preview["counts"]) == ([], [["Already in LabDat", 1]])
    assert len(preview["notes"]) == (2 if name == "equipment" else 0)


def test_a_corrected_row_with_no_number_is_told_from_its_sample(lab):
    register = "Ký hiệu;Vật liệu;Độ sâu (m);Ngày nhận\nM1;Sét;2,5;05/01/2026\n"
    bring(lab, "samples", register, project=lab.project.pk)
    (asked,) = check(lab, "samples", register.replace("2,5", "3,5"), project=lab.project.pk)["preview"]["questions"]
    sample = lab.project.samples.get(depth_from_m="2.5")
    assert (asked["row"], f"is like {sample.number}, but" in asked["message"]) == (2, True)
