"""Reports to print, a limited dossier, the statement of work done, and a report's trail."""

import csv
from hashlib import sha256
from io import BytesIO, StringIO
from zipfile import ZipFile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from openpyxl import load_workbook

from apps.exchange.exports.models import Bundle
from apps.reports.models import own_report
from apps.samples.models import WorkItem
from apps.sheets.services import lifecycle
from tests.exchange.exports.test_bundles import build
from tests.laboratory import days_ago, in_order, pdf_of, pdf_pages
from tests.layers.road import SOFT, SOUND, Road
from tests.recordings.test_files import drop


def refusal(lab, content, **more):
    answer = lab.api(lab.reader).post("/api/v1/bundles/", {"content": content, **more})
    assert answer.status_code == 400
    return answer.json()["errors"]


def test_the_chosen_reports_print_as_one_pdf_and_a_void_one_never(lab):
    sheets = [lab.approved(), lab.approved(), lab.approved(project=lab.new_project("Another"))]
    first, second, third = (own_report(sheet) for sheet in sheets)
    printed = pdf_pages(build(lab, "print", reports=[third.pk, first.pk]))
    assert printed == [*pdf_pages(pdf_of(first)), *pdf_pages(pdf_of(third))]

    lifecycle.void(lab.supervisor, sheets[1], "Wrong sample")
    assert second.number in refusal(lab, "print", reports=[first.pk, second.pk])["reports"][0]
    assert list(refusal(lab, "print")) == ["reports"]
    lab.browser(lab.reader).post(f"/bundles/of-reports/?project={lab.project.pk}", {"content": "print", "found": ""})
    assert Bundle.objects.first().reports == [first.pk]


def test_a_dossier_is_limited_to_a_work_item_and_a_period(lab):
    base, fill = (WorkItem.objects.create(project=lab.project, name=name) for name in ("Móng", "Nền"))
    wanted, moved = lab.approved(work_item=base), lab.approved(work_item=fill)
    lab.approved()
    moved.sample.work_item = base  # its report still says "Nền"
    moved.sample.save()
    base.name = "Móng dưới"
    base.save()

    of_base = {"project": lab.project.pk, "work_item": base.pk, "first_day": days_ago(0)}
    assert ZipFile(BytesIO(build(lab, "originals", **of_base))).namelist() == [own_report(wanted).filename, "index.csv"]
    assert build(lab, "ags", **of_base).count(b'"DATA","M2') == 3  # its location, its sample and its test
    assert "matches" in refusal(lab, "dossier", project=lab.project.pk, last_day=days_ago(1))["project"][0]
    assert list(refusal(lab, "dossier", project=lab.new_project("Another").pk, work_item=base.pk)) == ["work_item"]


def test_the_statement_counts_each_approved_test_once_with_its_points_and_price(lab):
    road = Road(lab)
    road.tested(road.open(), *SOUND), road.tested(road.open(74600, 74800), (97, 650), (98, 700))
    lab.approve(lifecycle.amend(lab.technician, lab.approved(), "Amended once"))
    lifecycle.amend(lab.technician, lab.approved(), "Being amended")
    lifecycle.void(lab.supervisor, lab.approved(), "Void")
    lab.submitted(), lab.approved(project=lab.new_project("Another"))
    lab.type(earlier := lab.filled(), {"tested_on": str(days_ago(2))})
    lab.approve(earlier)
    order = {"project": lab.project.pk, "first_day": days_ago(1), "last_day": days_ago(0)}
    order["prices"] = {"moisture": 80_000, "field-density": 150_000}

    rows = [row[:5] for row in load_workbook(BytesIO(build(lab, "statement-xlsx", **order))).active.values]
    assert ("Moisture", 2, None, 80_000, 160_000) in rows
    assert ("Field density", 2, 5, 150_000, 750_000) in rows
    assert ("In all", 5, None, None, 910_000) in rows
    text = " ".join(pdf_pages(build(lab, "statement", **order)))
    assert in_order(text, "160.000", "750.000", "910.000", "chưa tính: 1.", "chưa có đơn giá: Đầm nén.")


@pytest.mark.parametrize(
    ("typed", "price"), [("150.000", 150_000), ("1 500 000", 1_500_000), ("150,5", None), ("1.500,000", None)]
)
def test_a_price_is_read_as_whole_dong_or_refused(lab, typed, price):
    lab.blank()
    given = {"first_day": "1/1/2026", "last_day": "2/1/2026", "content": "statement-xlsx", "moisture": typed}
    lab.browser(lab.reader).post(f"/projects/{lab.project.pk}/statement/", given)
    assert [each.prices["moisture"] for each in Bundle.objects.all()] == [price] * bool(price)


def test_the_trail_holds_all_that_stands_behind_a_report(lab):
    road, balance = Road(lab), lab.equipment("CAN-9", calibrated_days_ago=20)
    layer = road.open(cells={"equipment": balance.code})
    sheet = road.fill(layer.samples.get().sheets.get(), *SOFT)
    lab.type(sheet, {"remarks": "=first"}), lab.type(sheet, {"remarks": "Second"})
    scan = SimpleUploadedFile("../phiếu ghi.bat", pdf_of(own_report(road.test)))
    lab.api(lab.technician).post("/api/v1/attachments/", {"sheet": sheet.pk, "file": scan}, format="multipart")
    report = own_report(lab.approve(sheet))

    archive = ZipFile(BytesIO(build(lab, "trail", reports=[report.pk])))
    _heading, *index = csv.reader(StringIO(archive.read("index.csv").decode("utf-8-sig")))
    assert {row[0]: row[2] for row in index} == {
        name: sha256(archive.read(name)).hexdigest() for name in archive.namelist() if name != "index.csv"
    }
    own = f"sheets/{sheet.subject_code}-field-density-{sheet.pk}"
    source = f"sources/{road.test.subject_code}-compaction-{road.test.pk}"
    assert archive.read(f"report/{report.filename}") == pdf_of(report)
    assert archive.read(f"{source}/{own_report(road.test).filename}") == pdf_of(own_report(road.test))
    assert {f"{own}/readings.xlsx", f"{source}/history.csv", f"layers/{layer.pk}/history.csv"} < set(archive.namelist())
    assert [name.rpartition("-phiếu")[2] for name in archive.namelist() if "attachments" in name] == ["-ghi.pdf"]
    assert in_order(
        archive.read(f"{own}/history.csv").decode(), "Technician,Changed,Remarks,'=first,Second", "Approved"
    )
    assert f"CAN-9,Calibration,Pass,{days_ago(20)}" in archive.read("equipment/calibrations.csv").decode()
    assert sheet.subject_code in archive.read(f"samples/{sheet.subject_code}-{sheet.sample_id}/sample.csv").decode()


@pytest.mark.parametrize(("typed", "given"), [("rig.bat", "rig.bat.txt"), ("RIG.CSV", "RIG.CSV")])
def test_a_rigs_file_never_leaves_under_a_name_that_would_run(lab, typed, given):
    recording = drop(lab, sheet := lab.filled("resilient-modulus"), name=typed)
    archive = ZipFile(BytesIO(build(lab, "trail", reports=[own_report(lab.approve(sheet)).pk])))
    assert [name.rpartition("/")[2] for name in archive.namelist() if "/rig/" in name] == [f"{recording.pk}-{given}"]
    assert lab.browser(lab.reader).get(reverse("recordings:download", args=[recording.pk])).filename == given
