import pytest
from django.core.management import CommandError, call_command

from apps.core import registry
from apps.exchange.imports.models import Import
from apps.quality.competence.matrix import Matrix
from apps.quality.nonconforming.models import Nonconformity
from apps.quality.precision.figures import precision_of
from apps.quality.precision.technicians import runs_in
from apps.reports.models import Report
from apps.requests.models import LabRequest
from apps.requests.states import State
from apps.samples.models import Sample
from apps.sheets.comparing.changes import resubmission_of
from apps.sheets.models import Sheet
from apps.sheets.services import entry
from apps.sheets.services.results import calculate_if_pending
from apps.sheets.storage import Store
from tests.laboratory import in_order, pdf_pages
from tests.verapdf import not_archival


def check_the_interchange(folder):
    assert {each.state for each in LabRequest.objects.all()} == set(State.values) - {"cancelled"}
    fill = Sheet.objects.filter(sample__work_item__name="Đất đắp nút giao K95", status="approved")
    assert {each["code"] for sheet in fill for each in sheet.outcome["findings"]} == {
        "allowance_used",
        "lift_too_thick",
        "gaps",
    }
    assert {sheet.reports.get().number.split("/")[2] for sheet in fill} == {"HT1", "HT2"}
    summary = " ".join(pdf_pages((folder / fill.get(kind_slug="stretch").reports.get().filename).read_bytes()))
    shown = ("ĐẠT TỪNG PHẦN", "Nhánh N1", "Mố M1", "Cống", "92,8")
    assert in_order(summary, *shown, "Người lập", "Trưởng trạm", "Tư vấn giám sát")
    judged = Sheet.objects.filter(kind_slug="material", sample__stands_for_m3=1000)
    for sheet in judged:
        calculate_if_pending(sheet.pk)
    assert [check["verdict"] for sheet in judged.all() for check in sheet.outcome["results"]["checks"]] == [
        "pass",
        "pass",
    ]


def check_its_quality(folder):
    moisture = precision_of(registry.get("moisture"))["moisture_pct"]
    (drift,) = runs_in(moisture)
    # The last repeat is too far both from its partner and from the first test.
    assert (moisture.pairs, moisture.out_of_limits, drift.technician.name) == (24, 2, "Thí nghiệm viên 4 (mô phỏng)")
    assert sorted(Nonconformity.objects.values_list("origin", "status")) == [
        ("complaint", "closed"),
        ("repeat", "open"),
    ]
    guarded = Sheet.objects.filter(approved_for__guard_band_multiple=1).latest("pk")
    assert [guarded.outcome["reported"][f"points.{index}.verdict"] for index in range(3)] == [
        "pass",
        "conditional-pass",
        "pass",
    ]
    for sheet in (guarded, Sheet.objects.get(sample__mark="W12", repeat_of=None)):
        assert "k = 2" in " ".join(pdf_pages((folder / sheet.reports.get().filename).read_bytes()))


def check_the_things_to_try(client):
    def opened(suggestion):
        client.post("/demo/enter/", {"role": "read-only"}, HTTP_HOST="localhost")
        page = client.post("/demo/try/", {"suggestion": suggestion}, follow=True)
        assert page.status_code == 200
        return page.wsgi_request.user, Sheet.objects.latest("pk")

    def after_typing(cell, text):
        entry.edit_cells(user, sheet, sheet.version, {cell: text})
        calculate_if_pending(sheet.pk)
        sheet.refresh_from_db()
        return sheet.outcome

    user, sheet = opened("slip")
    assert Store(sheet).read()["standard"] == "22-tcn-333"
    cell = "points.2.mould_soil_g"
    assert cell in [each["cell"] for each in after_typing(cell, "6908")["findings"]]
    assert not after_typing(cell, "6098")["findings"]

    user, sheet = opened("approve")
    client.post(f"/sheets/{sheet.pk}/approve/", {"version": sheet.version})
    assert sheet.reports.get().file

    user, sheet = opened("roadside")
    verdicts = [after_typing("points.0.soil_g", text)["reported"]["points.0.verdict"] for text in ("3968", "3700")]
    assert verdicts == ["pass", "fail"]

    opened("import")
    samples = Sample.objects.count()
    client.post(f"/imports/{Import.objects.latest('pk').pk}/confirm/")
    assert Sample.objects.count() == samples + 3

    assert opened("client")[0].username == "client"


@pytest.mark.long
@pytest.mark.one_engine
def test_the_demo_issues_reports_of_every_kind_that_say_they_are_simulated(transactional_db, tmp_path, capsys, client):
    call_command("demo", reports=tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {report.filename for report in Report.objects.all()}
    for kind in registry.kinds():
        assert "Số liệu mô phỏng" in pdf_pages(next(tmp_path.glob(f"{kind.slug}-0*.pdf")).read_bytes())[0]
    assert {sheet.status for sheet in Sheet.objects.all()} >= {
        "draft",
        "returned",
        "submitted",
        "approved",
        "superseded",
    }

    (resubmission,) = filter(None, map(resubmission_of, Sheet.objects.all()))
    assert [(change.old, change.new) for change in resubmission.changes] == [("10293", "10273")]
    assert "max_dry_density_g_cm3" in [result.cell for result in resubmission.results]

    sand, balloon = Sheet.objects.filter(kind_slug="field-density").order_by("pk")[:2]
    assert (sand.sample.place, balloon.sample.place) == ("Km 74+020 đến Km 74+320", "Km 75+100 đến Km 75+400")
    assert ["PH-01" in Store(each).read()["equipment"] for each in (sand, balloon)] == [True, False]

    check_the_interchange(tmp_path)
    check_its_quality(tmp_path)
    assert {cell.state for cell in Matrix().cells()} == {"valid", "expiring"}

    printed = capsys.readouterr().out
    assert in_order(printed, "Building", "1/6 Hiring staff", "2/6", "3/6", "4/6", "5/6", "6/6 Repeating")
    logins, samples = printed.splitlines()[-9:], Sample.objects.count()
    call_command("demo")
    assert (capsys.readouterr().out.splitlines(), Sample.objects.count()) == (logins, samples)

    for _time in range(2):
        check_the_things_to_try(client)

    assert not_archival(*tmp_path.iterdir()) == {}


def test_the_demo_refuses_a_real_laboratory(lab):
    with pytest.raises(CommandError, match="real laboratory"):
        call_command("demo")
    assert not Sample.objects.exists()
