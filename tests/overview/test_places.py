"""Lists find what covers a place, and show its result and verdict."""

import re
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.accounts.services import save_user
from apps.audit import protection
from apps.core.place_query import parse_query
from apps.layers import services
from apps.layers.along_road import stretches_of
from apps.quality.repeats.services import open_repeat
from apps.reports.models import Report, own_report
from apps.samples.models import Client
from apps.sheets.services import lifecycle
from apps.stretches.models import Stretch
from apps.stretches.services import open_summary
from tests.layers.road import SOFT, SOUND, Road

RED = "chip verdict-bad"


def listed(browser, address, query):
    return set(browser.get(address, {"q": query}).context["page"])


def client_of(lab):
    save_user(lab.administrator, client := lab.user("client"), projects=[lab.project])
    return lab.browser(client)


@pytest.mark.parametrize(
    ("query", "read"),
    [
        *((each, ("", 76100, 76100, None)) for each in ("Km76+100", "76100", "76+100", "km 76 + 100", "Km76100")),
        *((each, ("", 76100, 76100, 2)) for each in ("Km 76+100 lớp 2", "layer 02, 76100", "LOP2 tại Km76+100")),
        *((each, ("", 76100, 76100, None)) for each in ("K76+100", "k76100", "Km76.100", "Km76 100")),
        ("K76+100 L2", ("", 76100, 76100, 2)),
        ("Nhánh L2 Km0+150 K95", ("nhanh l2 k95", 150, 150, None)),
        ("Lớp 12, Km 76+000 – Km 76+200, bên trái", ("", 76000, 76200, 12)),
        ("km 76 đắp", ("dap", 76000, 77000, None)),
        ("lớp 20 cm", ("lop 20 cm", None, None, None)),
        *((each, (each, None, None, None)) for each in ("m27-1234", "0091/2027", "0091", "100", "12345678")),
    ],
)
def test_a_query_is_taken_apart(query, read):
    found = parse_query(query)
    assert (found.words, found.from_m, found.to_m, found.layer) == read


@pytest.mark.both_engines
def test_a_chainage_finds_what_covers_it(lab):
    road = Road(lab)
    layers = [road.open(number=2), road.open(number=12), road.open(number=2, place="Nhánh N1")]
    layers.append(road.open(174400, 174600, 20))
    sheets = [road.tested(each, *SOUND) for each in layers]
    second, twelfth, ramp, far = range(4)
    staff, client = lab.browser(lab.reader), client_of(lab)
    for query, found in {
        "74500": [second, twelfth],
        "km 74 + 400": [second, twelfth],
        "Km 74+500 lớp 2": [second],
        "layer 12 74+500 nền đắp": [twelfth],
        "lop 2": [second, ramp],
        "N1 Km74+500": [ramp],
        "Km 174": [far],
        "Km74+601": [],
        "Km74+500 cống": [],
    }.items():
        on_ramp = [ramp] if query == "km 74 + 400" else []  # whose own text states that chainage
        assert listed(staff, "/sheets/", query) == {sheets[each] for each in found + on_ramp}, query
        assert listed(client, "/layers/", query) == {layers[each] for each in found}, query
        assert listed(client, "/reports/", query) == {own_report(sheets[each]) for each in found + on_ramp}, query

    summary = open_summary(lab.technician, Stretch(work_item=road.item, from_m=74450, to_m=74550))
    lab.type(summary, {"reasons.gaps": "Chưa đắp"})
    lab.approve(summary)
    near, marked = lab.sample(chainage_m=Decimal(74505)), lab.sample(mark="74500")
    assert own_report(summary) in listed(client, "/reports/", "74500") - listed(client, "/reports/", "74500 lop 2")
    assert {near, marked} == listed(staff, "/samples/", "74500") - {each.sample for each in sheets}
    hits = lab.api(lab.reader).get("/api/v1/search/", {"q": "Km74+500 lop 2"}).json()
    assert {(each["type"], each["id"]) for each in hits} == {
        *(("layers", layers[0].pk), ("reports", own_report(sheets[0]).pk), ("samples", sheets[0].sample_id))
    }

    lab.project.client = Client.objects.create(name="Another")  # who is not shown what the former one was issued
    lab.project.save()
    assert (listed(client, "/reports/", "74500"), "96.0" in client.get("/layers/").text) == (set(), False)


def test_rows_show_place_result_and_verdict_but_not_to_whoever_repeats_the_test(lab):
    road = Road(lab)
    sheet = road.tested(layer := road.open(side="left"), *SOFT)
    report, staff, client = own_report(sheet), lab.browser(lab.reader), client_of(lab)
    pages = ["/reports/", "/sheets/", "/layers/", "/samples/?origin=", "/search/?q=74500"]
    for browser, addresses in [(staff, [*pages, report.get_absolute_url()]), (client, ["/", "/reports/", "/layers/"])]:
        assert [each for each in addresses if RED not in browser.get(each).text] == []
    text = client.get("/reports/").text.replace("\N{NO-BREAK SPACE}", " ")
    assert all(each in text for each in ("Km 74+400 – Km 74+600, layer 1, left side", "Nền đắp", "<b>93.0</b>"))
    api = lab.api(lab.reader)
    row = api.get("/api/v1/reports/").json()["results"][0]
    assert (row["work_item"], row["verdict"], row["results"][0]["reported"]["lowest_k_pct"]) == (
        "Nền đắp",
        "fail",
        "93.0",
    )

    # A sheet whose own points pass says that the layer still fails, as its report does.
    further = lab.approve(road.fill(services.add_sheet(lab.technician, layer), (97, 590)))
    assert (further.reported["verdict"], own_report(further).verdict.code) == ("pass", "fail")
    retest = lab.approve(road.fill(services.retest(lab.technician, layer), (97,)))
    found = api.get("/api/v1/layers/").json()["results"][0]["compaction"]
    assert (Decimal(found["lowest_k_pct"]), found["points"], found["tested_on"]) == (96, 4, str(retest.tested_on))
    lifecycle.void(lab.supervisor, retest, "Nhầm")
    assert own_report(retest).verdict is None

    open_repeat(lab.supervisor, road.test, second := lab.user("technician", "second"))
    for address in [*pages, "/layers/?state=failed"]:
        text = lab.browser(second).get(address).text
        assert ("chip verdict-" in text, "93.0" in text) == (False, False), address


@pytest.mark.parametrize("change", ["stricter", "moved", "reference voided", "voided"])
def test_no_list_passes_what_no_longer_stands(lab, change):
    road = Road(lab)
    sheet = road.tested(layer := road.open(), *SOUND)
    staff, client = lab.browser(lab.reader), client_of(lab)
    pages = [(client, "/"), (client, "/reports/?q=74500"), (staff, layer.get_absolute_url())]
    pages += [(staff, each) for each in ("/reports/?q=74500", "/sheets/?q=74500", "/samples/?origin=layers")]

    def showing(pattern):
        return [address for browser, address in pages if re.search(pattern, browser.get(address).text)]

    green = r'verdict-good|<a class="chip approved"|<span>Pass</span>'
    assert len(showing(green)) == len(pages)
    if change.endswith("voided"):
        lifecycle.void(lab.supervisor, sheet if change == "voided" else road.test, "Nhầm")
    else:
        stricter = f"work-items/{road.item.pk}", {"required_k_pct": "99"}
        path, body = stricter if change == "stricter" else (f"layers/{layer.pk}", {"to_m": "74900"})
        assert lab.api(lab.supervisor).patch(f"/api/v1/{path}/", body | {"reason": "Sửa"}).status_code == 200
    assert showing(green) == []
    assert len(showing("verdict-doubt")) == (0 if change == "voided" else len(pages))
    assert ("Basis withdrawn" in staff.get("/layers/").text) == (change == "reference voided")


def test_a_client_finds_their_own_layers_and_a_named_place_is_found_whole(lab):
    road = Road(lab)
    abutment, other = (road.tested(road.open(None, None, place=name), *SOUND) for name in ("Mố M1", "Mố M12"))
    assert listed(lab.browser(lab.reader), "/reports/", "mo m1") == {own_report(abutment)} != {own_report(other)}
    link = f"?layer={road.open(number=3).pk}"
    stranger = lab.browser(lab.user("client", "stranger"))
    found = [link in each.get("/reports/?q=K74500 L3").text for each in (client_of(lab), stranger)]
    assert found == [True, False]


def test_a_pass_by_the_allowance_says_so(lab):
    road = Road(lab, short_share_pct=Decimal(34), short_by_pct=Decimal(1))
    road.tested(road.open(), (97, 420), (94.5, 480), (96, 560))
    for address in ("/layers/", "/reports/", "/sheets/"):
        assert "Pass, by allowance" in lab.browser(lab.reader).get(address).text


def test_a_field_sheet_on_no_layer_lies_where_its_points_do(lab):
    road = Road(lab)
    lab.type(sheet := lab.blank("field-density"), {"source": road.test.pk, "required_k_pct": "95"})
    report = own_report(lab.approve(road.fill(sheet, *SOUND)))
    assert report.place == "Km 74+420 – Km 74+560"
    assert listed(lab.browser(lab.reader), "/reports/", "Km74+485") == {report}
    assert stretches_of(lab.project)
    lifecycle.void(lab.supervisor, road.test, "Nhầm")
    assert not stretches_of(lab.project)


def test_layers_stay_out_of_the_samples_received_until_asked_for(lab):
    browser = lab.browser(lab.reader)
    assert "origin" not in browser.get("/samples/").context["filters"].fields
    road = Road(lab)
    own = road.open().samples.get()
    for query, found in {"": 1, f"project={lab.project.pk}": 1, "origin=": 2, "q=m": 2}.items():
        assert len(browser.get(f"/samples/?{query}").context["page"]) == found
    assert list(browser.get("/samples/?origin=layers").context["page"]) == [own]
    assert lab.api(lab.reader).get("/api/v1/samples/").json()["count"] == 2


def test_queries_do_not_grow_with_layers(lab):
    road, browser, counts = Road(lab), lab.browser(lab.reader), []
    for number in (1, 2):
        road.tested(road.open(number=number), *SOUND)
        with CaptureQueriesContext(connection) as queries:
            for address in ("/layers/", "/api/v1/layers/", "/reports/?q=74500", "/search/?q=74480"):
                assert browser.get(address).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_an_earlier_report_is_found_by_its_work_item(lab, monkeypatch):
    monkeypatch.setattr("apps.reports.services._words_of", lambda sheet: "")
    road = Road(lab)
    report = own_report(road.tested(road.open(), *SOUND))
    assert listed(lab.browser(lab.reader), "/reports/", "74500") == {report}
    protection.remove()
    import_module("apps.reports.migrations.0008_work_items_in_search").add_work_items(apps, None)
    assert Report.objects.get(search_text__endswith=" nen dap") == report
