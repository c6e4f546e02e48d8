import csv
import re
from datetime import datetime
from decimal import Decimal
from io import StringIO

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils.translation import gettext as _

from apps.core.dispatch import left_for_the_sweep
from apps.exchange.exports.bundles import dossier
from apps.exchange.exports.models import Bundle
from apps.exchange.exports.services import request_bundle
from apps.layers import services as layers
from apps.layers.field_sheets import sheets_of
from apps.reports.models import own_report
from apps.samples.models import Layer, Sample
from apps.sheets.services import lifecycle
from apps.stretches.models import Stretch
from apps.stretches.services import open_summary
from tests.exchange.bringing import bring, cells_in, content_of
from tests.exchange.exports.test_bundles import build
from tests.laboratory import days_ago, example, in_order, pdf_pages
from tests.layers.road import SOFT, SOUND, Road


def table(lab, name, **filters):
    text = content_of(lab.browser(lab.reader).get(f"/api/v1/exports/{name}.csv", filters)).decode("utf-8-sig")
    heading, *rows = csv.reader(StringIO(text))
    assert len(set(heading)) == len(heading)
    return [dict(zip(heading, row, strict=True)) for row in rows]


def columns(rows, *names):
    return [tuple(row[name] for name in names) if names[1:] else row[names[0]] for row in rows]


def test_points_and_layers_give_what_was_approved_and_counts(lab):
    road = Road(lab)
    layer = road.open(thickness_cm=Decimal(25))
    first = road.fill(sheets_of(layer).get(), *SOFT, (80, 590))
    lab.type(first, {"points.3.excluded_because": "Hố bị sập", "tested_on": str(days_ago(2))})
    lab.type(first, {"reasons.failed_point_left_out": "Cát chảy ra ngoài hố"})
    lab.approve(first)
    layers.retest(lab.technician, layer)
    retest = road.tested(layer, (99, 480, "Tim"))
    lifecycle.amend(lab.technician, retest, "Still open")
    road.fill(sheets_of(road.open(number=2)).get(), (91, 450))
    layers.strike_out(lab.supervisor, road.open(number=3), "Never laid")
    Sample.objects.update(source="Edited since")
    Layer.objects.filter(pk=layer.pk).update(material_source="Edited since", thickness_cm=40)

    points = table(lab, "points", source="mo a")
    assert columns(points, "Chainage (m)", "K (%)", "Verdict", "Retest", "K of its last retest (%)", "Counts") == [
        ("74420", "97.0", "Pass", "No", "", "Yes"),
        ("74480", "93.0", "Fail", "No", "99.0", "No"),
        ("74560", "96.0", "Pass", "No", "", "Yes"),
        ("74590", "80.0", "Excluded", "", "", "No"),
        ("74480", "99.0", "Pass", "Yes", "", "Yes"),
    ]
    numbers = [own_report(each).number for each in (first, retest)]
    assert columns(points[3:], "Report no.", "Remarks") == [(numbers[0], "Hố bị sập"), (numbers[1], "")]
    assert not {"Status", "Station"} & set(points[0])
    assert columns(table(lab, "points", tested_to=days_ago(1)), "K of its last retest (%)") == ["", "99.0", "", ""]
    everything = table(lab, "points", status="all")
    assert columns(everything[4:], "Status", "Counts") == [("Approved", "Yes"), ("Draft", "No"), ("Draft", "No")]
    wanted = ("Least K (%)", "Mean K (%)", "Points that failed", "Points that still fail", "Verdict", "Report no.")
    assert columns(table(lab, "layers"), *wanted, "Thickness (cm)", "Source of material") == [
        ("96.0", "97.3", "1", "0", "Accepted", numbers[1], "25", "Mỏ A"),  # (97 + 96 + 99) / 3
        ("", "", "", "", "Untested", "", "", "Mỏ A"),
    ]
    assert columns(table(lab, "layers", status="all"), "Status") == ["In force", "In force", "Struck out"]

    heading, row, *_rest = cells_in(lab.browser(lab.reader).get("/exports/points.xlsx"))
    cells = {name.value: (cell.value, cell.number_format) for name, cell in zip(heading, row, strict=True)}
    assert (cells["K (%)"], cells["Chainage"][0]) == ((97, "0.0"), "Km 74+420")
    assert cells["Date tested"][0] == datetime.combine(days_ago(2), datetime.min.time())

    lifecycle.void(lab.supervisor, road.test, "Wrong soil")
    assert columns(table(lab, "points")[:1], "Counts", "Remarks") == [
        ("No", "Basis withdrawn; It does not count for its layer")
    ]
    assert columns(table(lab, "layers")[:1], "Least K (%)", "Verdict") == [("93.0", "Failed")]


def test_a_point_that_falls_short_says_whether_the_contract_allows_it(lab):
    road = Road(lab, short_share_pct=40, short_by_pct=1)
    road.tested(road.open(), (97, 420), (94.5, 480), (96, 560))
    road.tested(road.open(74600, 74800), (97, 620), (94.5, 680))
    assert columns(table(lab, "points")[1::3], "Counts", "Remarks") == [
        ("Yes", "Short, but allowed"),
        ("Yes", "The contract's allowance does not cover it"),
    ]
    assert columns(table(lab, "layers"), "Short, but allowed", "Points that still fail", "Verdict") == [
        ("1", "0", "Accepted"),
        ("0", "1", "Failed"),
    ]


def test_a_ramps_chainages_are_not_the_main_lines(lab):
    road, station = Road(lab), lab.station("Trạm 1")
    road.tested(road.open(), *SOUND)
    with CaptureQueriesContext(connection) as few:
        table(lab, "points"), table(lab, "layers")
    road.tested(road.open(place="Nhánh N1"), (95.5, 450))
    sheets_of(abutment := road.open(None, None, place="Mố M1")).update(station=station)
    road.tested(abutment, (96.5,))
    road.tested(road.open(74450, 74450), (97.5,))
    with CaptureQueriesContext(connection) as many:
        table(lab, "points"), table(lab, "layers")
    assert len(many) == len(few)
    for position in ("Trái", "nhánh N1, trái", "Nhánh N10"):
        lab.approved(chainage_m=Decimal(74450), position=position)

    for filters, degrees, count in [
        ({"from_m": "74420", "to_m": "Km74+460"}, ["97.0", "97.5"], 2),
        ({"place": "nhanh n1", "from_m": "74420"}, ["95.5"], 1),
        ({"place": "Nhánh N1 Km74+500 - Km74+600"}, [], 1),
        ({"place": "MO M1", "work_item": road.item.pk}, ["96.5"], 1),
        ({"place": "Km74+450"}, ["97.5"], 1),
        ({"from_m": "74600"}, [], 0),
        ({"project": lab.new_project("Another").pk}, [], 0),
    ]:
        assert columns(table(lab, "points", **filters), "K (%)") == degrees, filters
        assert len(table(lab, "layers", **filters)) == count, filters
    assert columns(table(lab, "points", station=station.pk), "Place", "Station") == [("Mố M1", "Trạm 1")]
    assert columns(table(lab, "results", to_m="74450"), "Place") == ["Km 74+450 Trái", "Km 74+450 Nhánh N10"]
    assert columns(table(lab, "results", place="Nhánh N1"), "Place") == ["Km 74+450 nhánh N1, trái"]

    for query in ("q=1", "project=x", "from_m=74.420", "from_m=9&to_m=1", "tested_to=31/2/2026", "source=a&source=b"):
        assert "errors" in (answer := lab.api(lab.reader).get(f"/api/v1/exports/layers.csv?{query}")).json()
        assert answer.status_code == lab.browser(lab.reader).get(f"/exports/points.xlsx?{query}").status_code == 400


def test_results_have_a_column_for_each_quantity_and_never_mix_two_tests(lab):
    sample = lab.sample(source="=Mỏ B")
    lab.approved("moisture", example("moisture", tested_on=str(days_ago(1))), on=sample)
    lab.approved("moisture", example("moisture", 3), on=sample)
    lab.approved("atterberg", example("atterberg", not_found="plastic", plastic=[]), on=sample)
    k = lab.approved("permeability", on=sample).outcome["reported"]["k20_m_s"]
    lab.filled("cbr")
    lifecycle.void(lab.supervisor, lab.approved("bulk-gravity"), "Wrong sample")
    old = "Số hiệu mẫu,Công trình,Khách hàng,Vật liệu,Ngày nhận mẫu,Độ ẩm\nC1,Đường cũ,Ban,Sét,20/03/2020,17.4\n"
    bring(lab, "results", {"old.csv": old}, kind="moisture")

    rows = table(lab, "results")
    wanted = (
        "Row of the sample",
        "Moisture · Mean moisture W (%)",
        "Atterberg limits · Plasticity index PI",
        "Remarks",
    )
    assert columns(rows, *wanted) == [
        ("1", "18.2", "NP", ""),
        ("2", "22.9", "", ""),
        ("1", "17.4", "", "Moisture: Imported"),
    ]
    assert all(any(columns(rows, name)) for name in rows[0] if " · " in name)
    assert columns(table(lab, "results", status="all"), "Status") == [
        "Approved",
        "Approved",
        "Draft",
        "Void",
        "Imported",
    ]
    heading, row, _second = cells_in(lab.browser(lab.reader).get("/exports/results.xlsx?source==mo b"))
    cells = {name.value: cell for name, cell in zip(heading, row, strict=True)}
    speed = cells["Permeability · Permeability at 20 °C k20 (m/s)"]
    assert (speed.value, len(speed.number_format)) == (float(k), len(k))
    assert (cells["Source of material"].value, cells["Source of material"].data_type) == ("=Mỏ B", "s")


def test_a_stretchs_file_has_its_layers_and_what_they_rest_on(lab):
    road = Road(lab)
    failed = road.tested(layer := road.open(), *SOFT)
    layers.retest(lab.technician, layer)
    passed = road.tested(layer, (99, 480, "Tim"))
    road.tested(road.open(74600, 74800), (97, 700))
    on_ramp = road.tested(road.open(place="Nhánh N1"), *SOUND)
    inside, _outside = (lab.approved(work_item=road.item, chainage_m=Decimal(at)) for at in (74500, 74700))
    amended = lab.approve(lifecycle.amend(lab.technician, road.test, "A slip in the remarks"))

    def ordered(**limits):
        return request_bundle(lab.reader, "originals", lab.project, **limits)

    with left_for_the_sweep():
        bundle = ordered(work_item=road.item, from_m=Decimal(74400), to_m=Decimal(74600))
        assert list(bundle.included_reports()) == list(map(own_report, (failed, passed, inside, amended)))
        assert list(ordered(place="nhanh N1").included_reports()) == list(map(own_report, (on_ramp, amended)))
    entries = [dossier._entry_of(own_report(each)) for each in (failed, passed, inside)]
    assert [(each.place, each.layer, each.words.verdict) for each in entries] == [
        ("Km 74+400 – Km 74+600", "1", _("Fail")),
        ("Km 74+400 – Km 74+600", "1", _("Pass")),
        ("Km 74+500", "", ""),
    ]
    api, order = lab.api(lab.reader), {"content": "dossier", "project": lab.project.pk}
    index = pdf_pages(build(lab, **order, place="Nhánh N1", from_m=74500))[0]
    assert in_order(index, "Nhánh N1 · Km 74+500 – …", on_ramp.sample.number, "Nhánh N1, Km 74+400", "1 Đạt")
    for wrong, field in [({"from_m": 2, "to_m": 1}, "to_m"), ({"from_m": 0, "content": "statement"}, "from_m")]:
        assert list(api.post("/api/v1/bundles/", order | wrong).json()["errors"]) == [field]


def test_a_summary_is_in_its_stretchs_file_with_all_that_it_cites(lab):
    road = Road(lab)
    tests = [road.test, road.tested(road.open(), *SOUND), road.tested(road.open(None, None, place="Mố M1"), (99,))]
    stretch = Stretch(work_item=road.item, from_m=Decimal(74400), to_m=Decimal(74600), places=["Mố M1"])
    summary = lab.approve(open_summary(lab.technician, stretch))
    browser = lab.browser(lab.reader, "vi")
    page = browser.get(summary.get_absolute_url()).text.partition("/hand-over/")[2].partition("</form>")[0]
    with left_for_the_sweep():
        browser.post(f"/projects/{lab.project.pk}/hand-over/", dict(re.findall(r'name="(\w+)" value="(.*?)"', page)))
        narrower = request_bundle(lab.reader, "dossier", lab.project, from_m=Decimal(74500))
    assert list(Bundle.objects.last().included_reports()) == list(map(own_report, [*tests, summary]))
    assert list(narrower.included_reports()) == list(map(own_report, [*tests[:2], summary]))
    beyond = Bundle(content="dossier", project=lab.project, from_m=Decimal(74600))
    assert not beyond.included_reports()
    entry = dossier._entry_of(own_report(summary))
    assert (entry.place, entry.layer, entry.words.verdict) == ("Km 74+400 – Km 74+600; Mố M1", "", _("Pass"))
    assert columns(table(lab, "results", status="all"), "Sample") == [road.test.sample.number]
