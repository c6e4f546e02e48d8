"""A stretch summary's way through the life cycle of a sheet."""

from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.core import registry
from apps.core.errors import StaleError
from apps.exchange.exports.bundles.statement import Statement
from apps.exchange.exports.models import Bundle
from apps.layers import services as layers
from apps.reports.models import Report, own_report
from apps.samples.models import WorkItem
from apps.samples.services import save_project, save_work_item
from apps.samples.specifications import Specification
from apps.sheets.services import entry, lifecycle, review
from apps.stretches.gathering import gather
from apps.stretches.models import Stretch
from apps.stretches.services import open_summary
from tests.laboratory import days_ago, example, in_order, pdf_of, pdf_pages, problems_of
from tests.layers.road import SOFT, SOUND, Road


@pytest.fixture
def road(lab):
    return Road(lab)


def summary_of(road, **where):
    where = where or {"from_m": Decimal(74400), "to_m": Decimal(74600)}
    return open_summary(road.lab.technician, Stretch(work_item=road.item, **where))


def test_a_summary_is_made_approved_printed_and_is_no_test(lab, road):
    lab.project.co_signers = ["contractor", "consultant"]
    save_project(lab.technician, lab.project)
    first = road.tested(layer := road.open(), *SOFT)
    retest = lab.approve(road.fill(layers.retest(lab.technician, layer), (98, 480, "Tim")))
    road.tested(road.open(None, None, place="Mố <i>M1</i>"), (99,))
    road.open(100, 250, place="Nhánh N1")
    api, given = lab.api(lab.technician), {"work_item": road.item.pk, "from_m": 74400, "to_m": 74700}

    for wrong, field in [({"places": ["Mố M9"]}, "places"), ({"from_m": 74600}, "place"), ({"to_m": 1}, "to_m")]:
        assert list(api.post("/api/v1/stretches/", given | wrong).json()["errors"]) == [field]
    made = api.post("/api/v1/stretches/", given | {"places": ["mo <i>m1</i>"]}).json()
    names = ("verdict", "points", "lowest_k_pct", "mean_k_pct", "standard_deviation_pct", "not_covered", "report")
    assert [made[name] for name in names] == ["partial", 4, "96.0", "97.5", "1.29", ["Nhánh N1"], None]  # 96 to 99
    assert [(each["from_m"], each["to_m"]) for each in made["gaps"]] == [("74600", "74700")]

    sheet = Stretch.objects.get().sheet
    assert list(problems_of(sheet)) == ["reasons.gaps"]
    lab.type(sheet, {"reasons.gaps": "Đoạn nền đào"})
    page = lab.browser(lab.technician).get(f"/stretches/{made['id']}/", follow=True).text
    assert in_order(page, "Passes in part", "Nhánh N1", "Km 74+600 – Km 74+700", "Mố &lt;i&gt;M1", "Passed its retest")
    report = own_report(lab.approve(sheet, "vi-en"))
    assert api.get("/api/v1/stretches/").json()["results"][0]["report"] == report.pk
    assert str(report) in lab.browser(lab.reader).get("/stretches/?q=74%2B400").text
    pages = pdf_pages(pdf_of(report))
    assert in_order(pages[0], "BẢNG TỔNG HỢP ĐỘ CHẶT", "Mố <i>M1</i>", "Nhánh N1", "ĐẠT TỪNG PHẦN", "97,5 %", "1,29 %")
    assert ("Km 74+600 – Km 74+700" in pages[0], " ".join(pages).count("Đoạn nền đào")) == (True, 1)
    reports = [str(own_report(each)) for each in (first, retest)]
    assert in_order(" ".join(pages), *reports, "93,0", "98,0", "Người lập", "Nhà thầu")
    assert lab.browser().get(f"/api/v1/verify/{report.token}/").json()["results"][0]["value"] == "partial"
    call_command("verify")

    assert sheet.sample.number not in api.get("/api/v1/samples/").text + lab.browser(lab.reader).get("/samples/").text
    statement = Statement(Bundle(project=lab.project, first_day=days_ago(400), last_day=days_ago(0)))
    assert {each.kind.slug for each in statement.tests} == {"compaction", "field-density"}
    assert "stretch" not in dict(registry.sample_choices())
    assert api.post("/api/v1/sheets/", {"sample": first.sample_id, "kind": "stretch"}).status_code == 400
    for sample, kind in [(sheet.sample, "moisture"), (first.sample, "stretch")]:
        with pytest.raises(ValidationError):
            entry.request_test(lab.technician, sample, registry.get(kind))
    for name in ("results", "points", "layers"):
        assert sheet.sample.number.encode() not in b"".join(api.get(f"/api/v1/exports/{name}.csv"))
    with pytest.raises(CommandError, match="no kind"):
        call_command("calculate", "stretch", "none.json")


def test_a_summary_is_approved_by_a_second_person_and_only_on_the_figures_seen(lab, road):
    road.tested(road.open(), *SOUND)
    own = open_summary(lab.supervisor, Stretch(work_item=road.item))
    with pytest.raises(PermissionDenied):
        lab.approve(own)

    sheet = summary_of(road)
    with CaptureQueriesContext(connection) as for_one:
        gather(sheet)
    lifecycle.submit(lab.technician, sheet, seen := sheet.version)
    road.tested(road.open(number=2), *SOFT)
    with pytest.raises(StaleError):
        lifecycle.approve(lab.supervisor, sheet, seen)
    sheet.refresh_from_db()
    review.show(sheet)
    assert (sheet.status, sheet.version, sheet.outcome["reported"]["verdict"]) == ("submitted", seen + 1, "fail")
    with CaptureQueriesContext(connection) as for_two:
        gather(sheet)
    assert len(for_two) == len(for_one)

    lifecycle.withdraw(lab.technician, sheet)
    road.open(number=3)
    with pytest.raises(StaleError):
        lifecycle.submit(lab.technician, sheet, sheet.version)
    review.show(sheet)
    lab.type(sheet, {"reasons.gaps": "Lớp 3 đang lu"})
    road.open(number=5)
    review.show(sheet)
    assert "has changed" in problems_of(sheet)["reasons.gaps"]


def test_an_approved_summary_is_flagged_by_each_change_under_it_and_by_no_other(lab, road):
    tested = road.tested(layer := road.open(), *SOUND)
    sheet = lab.approve(summary_of(road))

    def is_flagged():
        if flagged := Report.objects.get(pk=own_report(sheet).pk).basis_withdrawn:
            lifecycle.confirm(lab.supervisor, sheet, "Seen")
        return flagged

    def change(record, save, **values):
        record.refresh_from_db()
        vars(record).update(values)
        save(lab.supervisor, record, "Mended")

    road.tested(road.open(74600, 74800), (97, 700))
    above = road.open(number=2)
    change(layer, layers.save_layer, witness="Tư vấn giám sát")
    assert not is_flagged()
    road.tested(above, *SOUND)
    assert "Layer 2, Km 74+400" in lab.browser(lab.reader).get(sheet.get_absolute_url()).text
    assert is_flagged()
    change(above, layers.save_layer, witness="Tư vấn giám sát")
    assert not is_flagged()  # a change that was reviewed is not raised again
    lab.approve(lifecycle.amend(lab.technician, tested, "Reprinted"))
    assert is_flagged()
    layers.strike_out(lab.supervisor, above, "Dug up")
    assert is_flagged()

    old, sheet = own_report(sheet), lab.approve(lifecycle.amend(lab.technician, sheet, "A report was revised"))
    assert (own_report(sheet).number, own_report(sheet).revision, is_flagged()) == (old.number, 2, False)
    change(road.item, save_work_item, required_k_pct=Decimal(98))
    assert is_flagged()
    assert own_report(sheet).overtaken_because
    change(road.item, save_work_item, required_k_pct=Decimal(95))
    assert is_flagged()
    change(road.item, save_work_item, points_wanted=6)
    assert is_flagged()
    change(layer, layers.save_layer, width_m=Decimal(12))
    assert is_flagged()
    change(layer, layers.save_layer, from_m=Decimal(75400), to_m=Decimal(75600))
    assert is_flagged()
    lifecycle.void(lab.supervisor, road.test, "Wrong mould")
    assert Report.objects.get(pk=own_report(sheet).pk).basis_withdrawn


def test_a_layers_late_deviations_reach_its_summaries_and_its_row(lab, road):
    lower = road.item
    road.tested(low := road.open(), *SOUND)
    specification = Specification.objects.create(
        name="K98", requirements=[{"result": "liquid_limit_pct", "most": "25"}]
    )
    road.item = WorkItem.objects.create(
        project=lab.project, name="K98", required_k_pct=95, beneath=lower, specification=specification
    )
    road.tested(dug_up := road.open(), (85, 420))
    layers.strike_out(lab.supervisor, dug_up, "Nhầm lớp")
    road.tested(road.open(thickness_cm=45), *SOUND)
    sheet = lab.approve(summary_of(road))
    with CaptureQueriesContext(connection) as for_one:
        gather(sheet)
    road.tested(road.open(74400, 74500, number=2, thickness_cm=20), (97, 420))
    with CaptureQueriesContext(connection) as for_two:
        gather(sheet)
    assert len(for_two) == len(for_one)

    def warns():
        return lab.browser().get(f"/api/v1/verify/{own_report(sheet).token}/").json()["layer_overtaken"]

    assert not warns()
    lab.approve(road.fill(layers.add_sheet(lab.technician, low), *SOFT))
    assert warns()
    readings = example("material", liquid_limit_pct="40", plastic_limit_pct="32")
    lab.approved("material", readings, source="Mỏ A")
    WorkItem.objects.filter(pk=road.item.pk).update(greatest_lift_cm=30, points_wanted=2)
    api = lab.api(lab.reader)
    assert "after approval: The layer is 45 cm thick" in b"".join(api.get("/api/v1/exports/layers.csv")).decode()

    sheet = lifecycle.amend(lab.technician, sheet, "The ground failed")
    shown = api.get(f"/api/v1/stretches/{sheet.sample.stretch.pk}/").json()
    assert [[each["code"] for each in layer["deviations"]] for layer in shown["layers"]] == [
        ["rejected_material", "lift_too_thick", "unaccepted_beneath"],
        ["rejected_material", "unaccepted_beneath", "too_few_points"],
    ]
    assert [(each["lowest_k_pct"], each["reason"]) for each in shown["voided_failures"]] == [("85.0", "Nhầm lớp")]
    sheet.refresh_from_db()
    assert set(problems_of(sheet)) == {"reasons.gaps", "reasons.layer_deviations"}
    lab.type(sheet, {"reasons.gaps": "Vuốt nối", "reasons.layer_deviations": "Tư vấn chấp thuận"})
    assert in_order(lab.browser(lab.reader).get(sheet.get_absolute_url()).text, "45 cm thick", "85.0", "Nhầm lớp")
    paper = " ".join(pdf_pages(pdf_of(own_report(sheet := lab.approve(sheet)))))
    assert in_order(paper, "45 cm", "85,0", "Nhầm lớp", "Vuốt nối", "Tư vấn chấp thuận")
    assert not warns()
