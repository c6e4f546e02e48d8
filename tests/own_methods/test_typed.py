from decimal import Decimal
from hashlib import sha256
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.attachments import services as attachments
from apps.core.errors import ConflictError, StaleError
from apps.exchange.exports.bundles import dossier
from apps.exchange.exports.models import Bundle, Content
from apps.methods.material.specifications.services import save_specification
from apps.own_methods import services
from apps.own_methods.definition import Definition, Result
from apps.reports.printing.text_code import text_code
from apps.samples.models import WorkItem
from apps.samples.services import save_work_item
from apps.samples.specifications import Specification
from apps.sheets.services import lifecycle
from tests.laboratory import days_ago, in_order, pdf_of, pdf_pages, problems_of, text_of
from tests.methods.material.pit import summary_of, verdict_of
from tests.own_methods.books import ABRASION, approved, drafted

PDF = b"%PDF-1.4\n%%EOF\n"
OTHER = "Viện Hoá <b> LAS-XD 9"
RESULTS = (
    Result(name="so3_pct", label="Hàm lượng SO3", unit="%", low=Decimal(0), high=Decimal(20), is_headline=True),
    Result(name="ph", label="Độ pH"),
    Result(name="colour", label="Màu", is_text=True),
)


def typed_sheet(lab, cells=None, **details):
    method = drafted(lab, None, "Sunfat")
    services.redefine(lab.supervisor, method, Definition(title="Sunfat", standard="TC 1", results=RESULTS, **details))
    sheet = lab.blank(approved(lab, method).slug)
    lab.type(sheet, {"tested_on": str(days_ago(1)), "so3_pct": "0,120", **(cells or {})})
    return sheet


def attach(lab, sheet, content=PDF, name="phiếu.pdf", by=None):
    return attachments.attach(by or lab.technician, sheet, SimpleUploadedFile(name, content))


def test_results_keep_their_digits_and_the_report_names_their_file(lab):
    sheet = typed_sheet(lab, {"colour": "No. 2"})
    assert lab.api(lab.reader).get(f"/api/v1/sheets/{sheet.pk}/").json()["reported"] == {
        "so3_pct": "0.120",
        "colour": "No. 2",
    }
    assert "0.120" in lab.browser(lab.reader).get("/sheets/").text
    with pytest.raises(ConflictError, match="Attach the report"):
        lifecycle.submit(lab.technician, sheet, sheet.version)

    attach(lab, sheet, ABRASION, "sunfat.xlsx")
    text = text_of(report := lab.approve(sheet).reports.get())
    assert in_order(text, "Hàm lượng SO3 0,120 %", "Màu No. 2", "sunfat.xlsx", sha256(ABRASION).hexdigest())
    assert "Độ pH" not in text
    assert in_order(lab.browser(lab.reader).get(f"/sheets/{sheet.pk}/").text, 'data-fixed="colour"', "No. 2</a>")
    assert "thầu phụ" not in text
    assert report.test_title == "Sunfat"


def test_a_headline_result_is_needed_and_plausible_and_so_is_the_subcontractor(lab):
    sheet = typed_sheet(lab, {"so3_pct": "25"}, is_subcontracted=True)
    assert "outside 0" in problems_of(sheet)["so3_pct"]
    lab.type(sheet, {"so3_pct": ""})
    assert problems_of(sheet) == dict.fromkeys(["subcontractor", "so3_pct"], "This value is needed.")
    lab.type(sheet, {"so3_pct": "1", "subcontractor": "-"})
    assert problems_of(sheet) == {"subcontractor": "Say it in words."}


def test_a_subcontracted_result_says_so_wherever_it_is_handed_over(lab):
    attach(lab, sheet := typed_sheet(lab, {"subcontractor": OTHER}, is_subcontracted=True))
    report = lab.approve(sheet).reports.get()
    assert in_order(pdf_pages(pdf_of(report))[0], "0,120", "Kết quả của nhà thầu phụ", OTHER, "Người nhập kết quả")
    assert "Viện Hoá &lt;b&gt; LAS-XD 9" in lab.browser().get(report.verification_path).text
    assert lab.browser().get(f"/api/v1/verify/{report.token}/").json()["subcontractor"] == OTHER
    assert in_order(text_code("1", 1, days_ago(0), report.snapshots()), f"Subcontracted to: {OTHER}", "0.120")

    bundle, listed = Bundle(project=lab.project, content=Content.DOSSIER), f"Sunfat (subcontracted to {OTHER})"
    dossier.write_pdf(bundle, bound := BytesIO(), lambda share: None)
    dossier.write_zip(bundle, packed := BytesIO(), lambda share: None)
    assert f"Sunfat (thầu phụ: {OTHER})" in pdf_pages(bound.getvalue())[0]
    assert listed in ZipFile(packed).read("index.csv").decode()


def test_an_approval_is_stale_once_the_files_change(lab):
    first = attach(lab, sheet := typed_sheet(lab))
    lifecycle.submit(lab.technician, sheet, sheet.version)
    with pytest.raises(ConflictError, match="Attach the right one first"):
        attachments.set_aside(lab.technician, first, "Wrong file")
    attach(lab, sheet, PDF + b" ")
    with pytest.raises(StaleError):
        lifecycle.approve(lab.supervisor, sheet, sheet.version)

    attachments.set_aside(lab.supervisor, first, "Wrong file")
    with pytest.raises(PermissionDenied, match="someone else must approve"):
        lifecycle.approve(lab.supervisor, sheet, sheet.version)
    with pytest.raises(StaleError):
        lifecycle.approve(lab.second_supervisor, sheet, sheet.version)
    lifecycle.approve(lab.second_supervisor, sheet, sheet.version)
    assert [each["sha256"] for each in sheet.snapshot["attachments"]] == [sha256(PDF + b" ").hexdigest()]


def test_an_approved_sheet_keeps_its_file_and_an_amendment_may_replace_it(lab):
    first = attach(lab, sheet := typed_sheet(lab))
    lab.approve(sheet)
    with pytest.raises(ConflictError, match="Amend the sheet"):
        attachments.set_aside(lab.supervisor, first, "Tidying")
    assert "Set the file aside" not in lab.browser(lab.supervisor).get(f"/attachments/of/sheet/{sheet.pk}/").text

    amendment = lifecycle.amend(lab.technician, sheet, "They corrected their report")
    attachments.set_aside(lab.technician, first, "Replaced")
    second = attach(lab, amendment, PDF + b" ", "mới.pdf")
    lab.type(amendment, {"so3_pct": "0,21"})
    text = text_of(lab.approve(amendment).reports.get())
    assert [list(attachments.attached_to(each)) for each in (sheet, amendment)] == [[first], [second]]
    assert text.count("0,120 % → 0,21 %") == 1
    assert "phiếu.pdf → mới.pdf" in text


def test_a_specification_limits_a_typed_result_and_the_summary_names_the_subcontractor(lab):
    attach(lab, sheet := typed_sheet(lab, {"subcontractor": OTHER}))
    limits = Specification(name="Base", requirements=[{"result": f"{sheet.kind_slug}.so3_pct", "most": "0.1"}])
    save_specification(lab.supervisor, limits)
    save_work_item(lab.technician, item := WorkItem(project=lab.project, name="Base", specification=limits))
    sheet.sample.work_item = item
    sheet.sample.save()
    lab.approve(sheet)
    assert verdict_of(summary := summary_of(lab, sheet.sample)) == "fail"
    assert in_order(text_of(lab.approve(summary).reports.get()), "0,120", f"Thầu phụ: {OTHER}")
