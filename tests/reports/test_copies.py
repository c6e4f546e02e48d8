"""Every copy of an approved result says what its report says."""

import csv
from decimal import Decimal
from io import BytesIO, StringIO
from zipfile import ZipFile

import pypdfium2
import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from pypdf import PdfReader
from python_ags4 import AGS4

from apps.layers.along_road import stretches_of
from apps.methods.compaction.sources.results import sources_of
from apps.reports import services as reports
from apps.reports.printing import pdf
from apps.samples import services as samples
from apps.samples.models import Client, Project, WorkItem
from apps.sheets.models import Sheet, Use
from apps.sheets.services import lifecycle
from tests.exchange.bringing import content_of
from tests.exchange.exports.test_bundles import build
from tests.laboratory import days_ago, example, in_order, pdf_of, pdf_pages, problems_of, text_of
from tests.sheets.test_links import field_sheet


def project_of_another_client(lab):
    client = Client(name="Client B")
    samples.save_client(lab.technician, client)
    project = Project(client=client, name="Project B")
    samples.save_project(lab.technician, project)
    return project


def change(lab, sample, **details):
    for name, value in details.items():
        setattr(sample, name, value)
    samples.update_sample(lab.technician, sample)


def ags(lab, project):
    return build(lab, "ags", project=project.pk).decode()


def rename_client(lab, name):
    lab.client.name = name
    samples.save_client(lab.technician, lab.client)


def test_a_result_stays_as_and_where_it_was_approved(lab):
    item = WorkItem(project=lab.project, name="Lop 1")
    samples.save_work_item(lab.technician, item)
    place = {"chainage_m": Decimal("2040.5"), "position": "Trai", "source": "Mo cu", "work_item": item}
    sheet, other = lab.approved("compaction", **place), project_of_another_client(lab)
    lab.approved("field-density", on=sheet.sample)
    change(lab, sheet.sample, project=other, work_item=None, material="Later", source="Later", position="Later")
    rename_client(lab, "Later")
    reader, period = lab.browser(lab.reader), {"first_day": days_ago(1), "last_day": days_ago(0)}

    copies = [
        ags(lab, lab.project),
        pdf_pages(build(lab, "dossier", project=lab.project.pk))[0],
        pdf_pages(build(lab, "report-register", **period))[0],
        content_of(reader.get("/exports/sheets.csv")).decode(),
        reader.get(f"/sheets/?project={lab.project.pk}").text.partition("<tbody")[2],
    ]
    for copy in copies:
        assert sheet.sample.number in copy
        assert "Later" not in copy
        assert "Project B" not in copy
    assert '"Km2+040.5 Trai"' in copies[0]
    lab.approved(project=other)
    assert sheet.sample.number not in ags(lab, other)
    assert ([each.name for each in sources_of(lab.project)], sources_of(other)) == (["Mo cu"], [])
    assert [each.work_item for each in stretches_of(lab.project)] == ["Lop 1"]

    amendment = lab.approve(lifecycle.amend(lab.technician, sheet, "Nhầm dự án"))
    assert list(Sheet.objects.of_project(other).filter(sample=sheet.sample)) == [amendment]
    assert sheet.sample.number in ags(lab, other)


def test_a_sample_that_changed_between_two_approvals_is_still_valid_ags4(lab, tmp_path):
    sample = lab.approved(borehole="HK1", depth_from_m=Decimal(2)).sample
    change(lab, sample, depth_from_m=Decimal(3))
    rename_client(lab, "Renamed")
    lab.approved(on=sample)
    (path := tmp_path / "file.ags").write_bytes(build(lab, "ags", project=lab.project.pk))
    assert not [rule for rule in AGS4.check_file(str(path)) if rule.startswith("AGS Format Rule")]
    tests = AGS4.AGS4_to_dataframe(str(path))[0]["LNMC"][2:]
    assert list(tests.SAMP_TOP) == ["2.00", "3.00"]
    assert [each.rpartition("; ")[2] for each in tests.LNMC_REM] == ["for Ban Quan ly du an", "for Renamed"]


def test_a_combined_report_has_one_client(lab):
    first, second = lab.approved(), lab.approved()
    moved = lab.approved(project=project_of_another_client(lab))
    change(lab, moved.sample, project=lab.project)
    combined = reports.combine(lab.supervisor, [first, second])
    rename_client(lab, "Renamed")
    for odd in (moved, lab.approved()):
        with pytest.raises(ValidationError):
            reports.combine(lab.supervisor, [first, odd])
    change(lab, second.sample, project=moved.project)
    lab.approve(lifecycle.amend(lab.technician, second, "Nhầm công trình"))
    combined.refresh_from_db()
    assert list(combined.successor.sheets.all()) == [first]


@pytest.mark.parametrize("depth", [1, 2, 4])
def test_every_copy_says_that_a_basis_was_withdrawn_until_that_is_dealt_with(lab, depth):
    proctor = lab.approved("compaction")
    field = lab.approve(field_sheet(lab, proctor))
    chain = [field, proctor]
    for _step in range(depth - 1):
        chain.append(lab.approved())
        Use.objects.create(sheet=chain[-2], source=chain[-1])
    report, anyone = field.reports.get(), lab.browser()
    reader, period = lab.browser(lab.reader), {"first_day": days_ago(1), "last_day": days_ago(0)}

    def told():
        index = ZipFile(BytesIO(build(lab, "originals", project=lab.project.pk))).read("index.csv")
        page = anyone.get(f"/v/{report.token}/").text
        return {
            "since been voided, changed or repeated" in page,
            "it is in force" not in page,
            anyone.get(f"/api/v1/verify/{report.token}/").json()["basis_withdrawn"],
            lab.api(lab.reader).get(f"/api/v1/reports/{report.pk}/").json()["basis_withdrawn"],
            "Căn cứ đã bị thu hồi" in pdf_pages(build(lab, "dossier", project=lab.project.pk))[0],
            [*csv.reader(StringIO(index.decode("utf-8-sig")))][-1][7] == "Basis withdrawn",
            "Basis withdrawn" in pdf_pages(build(lab, "report-register", **period))[0],
            *(
                "Basis withdrawn" in content_of(reader.get(f"/exports/{name}.csv?kind=field-density")).decode()
                for name in ("reports", "sheets")
            ),
            "Source changed</span>" in reader.get("/sheets/?kind=field-density").text,
            any(words in reader.get(field.get_absolute_url()).text for words in ("since been voided", "own basis")),
            lab.api(lab.reader).get(f"/api/v1/sheets/{field.pk}/").json()["basis_withdrawn"],
            "Basis withdrawn" in reader.get("/reports/").text,
            "BASIS WITHDRAWN" in ags(lab, lab.project),
        }

    assert told() == {False}
    lifecycle.void(lab.supervisor, chain[-1], "Sai vật liệu")
    assert told() == {True}
    lifecycle.confirm(lab.supervisor, chain[-2], "Đã đầm nén lại, cùng kết quả")
    assert told() == {False}


def test_a_source_whose_amendment_is_voided_is_called_void(lab):
    source = lab.approved("compaction")
    approved, draft = lab.approve(field_sheet(lab, source)), field_sheet(lab, source)
    lifecycle.void(lab.supervisor, lab.approve(lifecycle.amend(lab.technician, source, "Sửa")), "Sai khuôn")
    assert "has been voided" in problems_of(draft)["source"]
    assert in_order(lab.browser(lab.reader).get(approved.get_absolute_url()).text, "since been voided", "Sai khuôn")


def test_a_withdrawn_bulk_gravity_reaches_the_field_report(lab):
    gravity = lab.approved("bulk-gravity")
    proctor = lab.approved("compaction", example("compaction", oversize={"percent": 22, "source": gravity.pk}))
    report = lab.approve(field_sheet(lab, proctor)).reports.get()
    lifecycle.void(lab.supervisor, gravity, "Chưa trừ bì giỏ")
    assert report.basis_withdrawn


def test_a_doubt_reaches_through_a_source_that_was_amended_with_the_same_values(lab):
    first, source = lab.approved(), lab.approved("compaction")
    field = lab.approve(field_sheet(lab, source))
    amendment = lab.approve(lifecycle.amend(lab.technician, source, "Sửa"))
    Use.objects.create(sheet=amendment, source=first)
    lifecycle.void(lab.supervisor, first, "Nhầm")
    assert set(Sheet.objects.on_withdrawn_basis()) == {amendment, field}


def test_a_doubt_does_not_pass_through_a_result_that_was_not_used_nor_go_round_for_ever(lab):
    voided, flagged, user, bystander, replaced = (lab.approved() for _each in range(5))
    for sheet, source in ((flagged, voided), (user, flagged), (flagged, user), (replaced, flagged)):
        Use.objects.create(sheet=sheet, source=source)
    Use.objects.create(sheet=bystander, source=flagged, is_overtaken=True)
    Use.objects.create(sheet=bystander, source=replaced)
    lab.approve(lifecycle.amend(lab.technician, replaced, "Không dùng kết quả đó"))
    lifecycle.void(lab.supervisor, voided, "Nhầm")
    assert set(Sheet.objects.on_withdrawn_basis()) == {flagged, user}


def test_a_source_cannot_be_used_while_its_basis_is_withdrawn_two_steps_back(lab):
    first, second, source = lab.approved(), lab.approved(), lab.approved("compaction")
    Use.objects.bulk_create([Use(sheet=source, source=second), Use(sheet=second, source=first)])
    lifecycle.void(lab.supervisor, first, "Nhầm")
    assert "rests on a result that has been withdrawn" in problems_of(field_sheet(lab, source))["source"]


def test_a_source_that_is_reissued_with_the_same_values_flags_nothing(lab):
    source = lab.approved("compaction")
    field, volume = lab.approve(field_sheet(lab, source)), source.snapshot["cells"]["points.0.mould_cm3"]
    for cm3, is_flagged in ((volume, False), ("2280", True), ("2280", True), (volume, False)):
        source = lifecycle.amend(lab.technician, source, "Sửa")
        lab.type(source, {"remarks": f"Lần {source.revision}", **{f"points.{n}.mould_cm3": cm3 for n in range(5)}})
        lab.approve(source)
        assert (field in Sheet.objects.flagged()) is is_flagged


def test_a_logo_asks_for_no_interpolation(lab):
    Image.new("RGBA", (300, 200), "#00008080").save(picture := BytesIO(), "PNG")
    body = {"logo_file": SimpleUploadedFile("logo.png", picture.getvalue())}
    lab.api(lab.administrator).put("/api/v1/laboratory/logo/", body, format="multipart")
    (logo,) = PdfReader(BytesIO(pdf_of(lab.approved().reports.get()))).pages[0].images
    image = logo.indirect_reference.get_object()
    assert [each["/Interpolate"].value for each in (image, image["/SMask"])] == [False, False]


def test_a_chinese_and_korean_name_is_printed(lab, caplog):
    rename_client(lab, "中国路桥 현대건설")
    sheet = lab.submitted()
    assert 'id="unprintable"' not in lab.browser(lab.supervisor).get(sheet.get_absolute_url()).text
    lifecycle.approve(lab.supervisor, sheet, sheet.version)
    assert "中国路桥 현대건설" in text_of(sheet.reports.get())
    assert "notdef" not in caplog.text


def test_what_no_font_has_is_named_before_approval(lab):
    rename_client(lab, "Công ty \U0010ff00")
    sheet = lab.submitted()
    assert "no installed font has “\U0010ff00”" in lab.browser(lab.supervisor).get(sheet.get_absolute_url()).text
    draft = lab.api(lab.supervisor).get(f"/api/v1/sheets/{sheet.pk}/draft/")
    assert draft["Unprintable-Characters"] == "U+10FF00"


@pytest.mark.parametrize("control", "\u202e\u202b\u2067\u2068")
def test_a_direction_override_reverses_nothing(control):
    def drawn(name):
        return pypdfium2.PdfDocument(pdf.render(f"<b>{name}</b>, K = 95,3 (12)"))[0].render().to_pil().tobytes()

    assert drawn(f"Công ty{control}") == drawn("Công ty")
