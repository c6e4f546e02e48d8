"""An own method in imports, exports and bundles."""

from io import BytesIO
from zipfile import ZipFile

import pytest

from apps.own_methods import services
from apps.own_methods.definition import Definition, Result
from apps.sheets.models import Sheet
from tests.exchange.bringing import bring, cells_in, check, choose, confirm, content_of, told
from tests.exchange.exports.test_bundles import build
from tests.laboratory import cells_of, days_ago, pdf_pages
from tests.own_methods.awkward import AFTER, BEFORE, MEAN, TITLE, Awkward, page, readings
from tests.own_methods.books import approved, drafted, workbook


@pytest.fixture
def own(lab):
    return Awkward(lab)


def texts_in(lab, address):
    """The values of a downloaded workbook, none of which is a formula."""
    cells = [cell for row in cells_in(lab.api(lab.reader).get(f"/api/v1/{address}")) for cell in row]
    assert "f" not in {cell.data_type for cell in cells}
    return [cell.value for cell in cells]


def register(*names):
    rows = (f"M{index};Đá;{days_ago(2):%d/%m/%Y};{name}" for index, name in enumerate(names))
    return "\n".join(["Ký hiệu mẫu;Vật liệu;Ngày nhận;Chỉ tiêu thí nghiệm", *rows])


def old_results(heading=f"{MEAN} (%)", value="25,5"):
    return f"Ký hiệu mẫu;Ngày thí nghiệm;{heading}\nM1;{days_ago(40):%d/%m/%Y};{value}"


def test_a_register_asks_for_it_by_title_until_it_is_retired(lab, own):
    bring(lab, "samples", register(f"Độ ẩm, {TITLE}"), project=lab.project.pk)
    assert {each.kind_slug for each in Sheet.objects.all()} == {"moisture", own.slug}

    job = check(lab, "samples", register("Độ ẩm", own.slug), project=lab.project.pk)
    own.retire()
    assert confirm(lab, job).json()["status"] == "refused"
    assert Sheet.objects.count() == 2


def test_old_results_come_in_by_its_labels_and_can_be_undone(lab, own):
    assert f"{MEAN} (%)" in texts_in(lab, f"templates/results-{own.slug}.xlsx")
    job = check(lab, "results", old_results(), kind=own.slug, project=lab.project.pk)
    page(lab, f"/imports/{job['id']}/")
    assert confirm(lab, job).json()["status"] == "done", told(job)
    sheet = Sheet.objects.get()
    assert (sheet.kind.version, sheet.outcome["reported"]["mean_pct"]) == (1, "25.5")
    assert "25.5" in page(lab, sheet.get_absolute_url())

    own.rename()
    lab.api(lab.supervisor).post(f"/api/v1/imports/{job['id']}/undo/", {"reason": "Wrong file"})
    assert not Sheet.objects.exists()


def test_old_results_are_checked_again_if_the_method_changes_after_the_preview(lab, own):
    job = check(lab, "results", old_results(), kind=own.slug, project=lab.project.pk)
    own.revise(standard="TCVN 7572-12:2006")
    job = confirm(lab, job).json()
    assert (job["status"], "its method" in told(job, "notes")) == ("ready", True)

    own.retire()
    assert "is retired" in told(confirm(lab, job).json())
    given = {"subject": "results", "kind": own.slug, "file": BytesIO(old_results().encode())}
    assert "kind" in lab.api(lab.supervisor).post("/api/v1/imports/", given, format="multipart").json()["errors"]
    assert not Sheet.objects.exists()


def test_a_heading_that_was_taught_for_an_earlier_version_is_asked_again(lab, own):
    job = check(lab, "results", old_results("Kết quả X"), kind=own.slug, project=lab.project.pk)
    assert choose(lab, job, columns={"Kết quả X": "results.mean_pct"})["status"] == "ready"
    own.rename()
    job = check(lab, "results", old_results("Kết quả X"), kind=own.slug, project=lab.project.pk)
    assert job["status"] == "refused"
    assert choose(lab, job, columns={"Kết quả X": "results.average_pct"})["status"] == "ready"


def test_old_results_of_a_method_without_a_workbook(lab):
    results = (
        Result(name="loss_pct", label="Mất khi nung", unit="%", places=1, is_headline=True),
        Result(name="colour", label="Màu", is_text=True),
    )
    definition = Definition(title="", standard="", results=results)
    kind = approved(lab, services.add(lab.supervisor, None, "Hữu cơ", "AASHTO T 267", definition))
    bring(lab, "results", old_results("Mất khi nung (%);Màu", "4,2;Vàng nhạt"), kind=kind.slug, project=lab.project.pk)
    assert Sheet.objects.get().outcome["reported"] == {"loss_pct": "4.2", "colour": "Vàng nhạt"}


def test_old_readings_of_a_method_without_specimens_are_calculated(lab):
    cells = {"A1": "Cân trước (g)", "B1": 50, "A2": "Cân sau (g)", "B2": 48, "A3": "Hao hụt (%)"}
    names = {"before_g": "$B$1", "after_g": "$B$2", "loss_pct": "$B$3"}
    kind = approved(lab, drafted(lab, workbook(cells | {"B3": ("=100*(B1-B2)/B1", 4)}, names)))
    more = {"kind": kind.slug, "project": lab.project.pk}
    assert check(lab, "results", old_results("before_g;after_g;loss_pct", "50;47;9"), **more)["status"] == "refused"
    bring(lab, "results", old_results("before_g;after_g", "50;47"), **more)
    assert Sheet.objects.get().outcome["results"]["loss_pct"] == 6


@pytest.mark.parametrize("suffix", ["xlsx", "csv"])
def test_a_sheet_reads_its_export_and_has_a_template_in_its_own_version(lab, own, suffix):
    filled, blank = lab.filled(own.slug, readings()), lab.blank(own.slug)
    own.rename()
    assert {BEFORE, AFTER, MEAN, 25.5} <= set(texts_in(lab, f"sheets/{filled.pk}/export.xlsx"))
    assert AFTER in texts_in(lab, f"templates/sheet-{blank.pk}.xlsx")
    assert AFTER not in texts_in(lab, f"templates/{own.slug}.xlsx")
    assert f"sheet-{blank.pk}.xlsx" in page(lab, f"/imports/new/sheet/?sheet={blank.pk}")

    exported = content_of(lab.api(lab.reader).get(f"/api/v1/sheets/{filled.pk}/export.{suffix}"))
    bring(lab, "sheet", exported, sheet=blank.pk)
    assert cells_of(blank) == cells_of(filled)


def test_a_sheet_reads_a_table_by_its_labels(lab, own):
    sheet = lab.blank(own.slug)
    bring(lab, "sheet", f"{BEFORE} (g);5000;5000\n{AFTER} (kg);3,75;3,7", sheet=sheet.pk)
    sheet.refresh_from_db()
    assert sheet.outcome["reported"]["mean_pct"] == "25.5"


def test_a_renamed_result_has_a_column_of_its_own(lab, own):
    lab.approved(own.slug, readings())
    own.rename()
    lab.approved(own.slug, {"specimens": [{"before_g": "5000", "left_g": "3750"}] * 2})
    heading, *rows = cells_in(lab.api(lab.reader).get("/api/v1/exports/results.xlsx"))
    found = {name.value: [cell.value for cell in cells] for name, *cells in zip(heading, *rows, strict=True)}
    columns = (f"{MEAN} (%)", "average_pct (%)", "Version")
    assert [found[f"Tên mới · {name}"] for name in columns] == [[25.5, None], [None, 25], [1, 2]]


def test_lists_and_bundles_name_it_as_its_report_does(lab, own):
    lab.approved(own.slug, readings())
    own.rename()
    assert {TITLE, MEAN, 25.5} <= set(texts_in(lab, "exports/sheets.xlsx"))
    assert TITLE in texts_in(lab, "exports/reports.xlsx")
    assert TITLE in texts_in(lab, "exports/samples.xlsx")
    project = {"project": lab.project.pk}
    dossier = " ".join(pdf_pages(build(lab, "dossier", **project)))
    assert (TITLE in dossier, "Tên mới" in dossier) == (True, False)
    trail = build(lab, "trail", reports=[each.pk for each in Sheet.objects.get().reports.all()])
    names, index = ZipFile(BytesIO(trail)).namelist(), ZipFile(BytesIO(trail)).read("index.csv").decode()
    assert {f"methods/{own.slug}/{name}" for name in ("1/method.json", "1/1-method.xlsx", "history.csv")} <= set(names)
    assert (f"{TITLE}, version 1" in index, "version 2" in index) == (True, False)
