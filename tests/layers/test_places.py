"""Layers at a named place, on a ramp and at one chainage."""

import re

import pytest
from django.core.exceptions import ValidationError

from apps.layers import services
from apps.layers.field_sheets import sheets_of
from apps.reports.models import own_report
from apps.samples.models import Layer
from tests.exchange.exports.test_bundles import build
from tests.laboratory import in_order, text_of
from tests.layers.road import Road, findings_of, state_of
from tests.layers.test_pages import bars

ABUTMENT, RAMP, CULVERT = "Mố M1 cầu Sông Lam", "Nhánh N1 Km74+400 - Km74+600", "Cống Km74+500"


def open_at(road, place, **details):
    return road.open(None, None, place=place, **details)


def test_one_box_opens_every_kind_of_place_with_a_stack_of_its_own(road, lab):
    browser, address = lab.browser(lab.technician), f"/work-items/{road.item.pk}/layers/new/"

    def post(text):
        return browser.post(address, {"stretch": text, "number": 1, "side": "whole"})

    for text in ("Km74+400 - Km74+600", ABUTMENT, RAMP, CULVERT, "Km74+500", "N2 0+100-0+250", "N2 Km0+300"):
        assert post(text).status_code == 302
    assert [(each.stretch, each.samples.get().chainage_m) for each in Layer.objects.order_by("pk")] == [
        *(("Km 74+400 – Km 74+600", 74400), (ABUTMENT, None), ("Nhánh N1, Km 74+400 – Km 74+600", None)),
        *(("Cống Km 74+500", 74500), ("Km 74+500", 74500), ("N2, Km 0+100 – Km 0+250", None), ("N2, Km 0+300", None)),
    ]
    for text in ("mo M01, cau song Lam", "nhánh n1 Km74+590 - Km74+700", "Nhánh N1", "Km74+500 (cống)", "N2 Km0+250"):
        assert "already has" in post(text).text
    page = post("Km74+400 - 74+6OO").text
    assert (page.count("is not a stretch"), "name a place" in page, f'<option value="{ABUTMENT}">' in page) == (1, 0, 1)
    assert "100 characters" in post("Mố " + "M" * 98).text
    assert post("Nhánh " + "N" * 94 + " Km100+100,25 - Km100+200,25").status_code == 302
    assert browser.get("/layers/", {"q": "N2 Km0+120", "sort": "chainage"}).text.count("N2, Km 0+") == 1
    above = services.open_next(lab.technician, abutment := Layer.objects.get(place=ABUTMENT))
    assert (above.place, list(above.unaccepted_below())) == (ABUTMENT, [abutment])


def test_the_api_takes_a_name_or_the_whole_text(road, lab):
    api = lab.api(lab.technician)

    def send(pk=None, **given):
        new = {"work_item": road.item.pk, "number": Layer.objects.count() + 1}
        address = f"/api/v1/layers/{pk}/" if pk else "/api/v1/layers/"
        answer = (api.patch if pk else api.post)(address, given if pk else new | given, format="json")
        return answer.json() if answer.status_code < 300 else answer.status_code

    def where(layer):
        return layer["place"], layer["from_m"], layer["to_m"]

    made = [send(place=ABUTMENT), send(place="Nhánh N1", from_m=100, to_m=250), send(from_m=76350, to_m=76350)]
    made += [send(place="Nhánh N1 Km0+100 - Km0+250"), send(place="Km76+350"), send(from_m=100, to_m=250)]
    ramp, single = ("Nhánh N1", "100.00", "250.00"), ("Km 76+350", "76350.00", "76350.00")
    stored = [api.get(f"/api/v1/layers/{each['id']}/").json() for each in made]
    assert list(map(where, stored)) == [(ABUTMENT, None, None), ramp, single, ramp, single, ("", *ramp[1:])]
    assert [send(each["id"], **each) for each in stored] == stored
    refused = [{}, {"place": "74400-74600"}, {"place": "Mố", "from_m": 1}, {"place": RAMP, "from_m": 1, "to_m": 2}]
    assert [send(**each) for each in refused] == [400] * 4

    def listed(**query):
        return sorted(each["number"] for each in api.get("/api/v1/layers/", query).json()["results"])

    places = ("nhanh n1", "Nhánh N1 Km0+250 - Km0+300", "Km76+350", "Km0+000 - Km1+000", ABUTMENT, "Mố M1")
    assert [listed(place=each) for each in places] == [[2, 4], [], [3, 5], [6], [1], []]
    assert [listed(q=each) for each in ("song lam", "Km0+150", "Nhánh N1 Km0+150")] == [[1], [6], [2, 4]]
    assert send(made[2]["id"], from_m=76360, to_m=76360)["place"] == "Km 76+360"
    assert where(send(made[1]["id"], place="Nhánh N2 Km0+000 - Km0+050")) == ("Nhánh N2", "0.00", "50.00")


def test_at_a_named_place_a_retest_goes_by_its_offset(lab):
    road = Road(lab, points_wanted=3, per_area_m2=1000)
    layer = open_at(road, ABUTMENT)
    first = road.tested(layer, (93, None, "Trái"), (97, None, "Trái"), (96,))
    assert (findings_of(first), state_of(layer)) == ([], "failed")
    lab.approve(road.fill(services.add_sheet(lab.technician, layer), (97,), (98, None, "Phải")))
    assert state_of(layer) == "failed"
    last = lab.approve(road.fill(services.retest(lab.technician, layer), (97,)))
    assert (state_of(layer), last.sample.place) == ("accepted", f"{ABUTMENT}, lớp 1")
    text = text_of(own_report(last))
    assert in_order(text, f"1, {ABUTMENT}", "Trái", "97,0", "Trái", "93,0", "Trái", "97,0")
    assert "Lý trình" not in text

    short = road.fill(sheets_of(services.open_next(lab.technician, layer)).get(), (93,), (97,))
    assert sorted(findings_of(short)) == [("failure_not_placed", "note"), ("too_few_points", "deviation")]

    for place, state in (("MỐ M1, cầu Sông Lam", "accepted"), ("Mố M2", "failed")):
        layer.refresh_from_db()
        layer.place = place
        services.save_layer(lab.supervisor, layer, "Wrong name")
        assert state_of(layer) == state


def test_a_ramp_and_a_culvert_keep_apart_from_the_main_line(road, lab):
    main, ramp, culvert = road.open(), open_at(road, RAMP), open_at(road, CULVERT)
    on_main = road.tested(main, (97, 480))
    on_ramp = road.tested(ramp, (93, 480), (97, 650))
    at_culvert = road.tested(culvert, (97, 485), (96,), (97, 551))
    assert [state_of(each) for each in (main, ramp, culvert)] == ["accepted", "failed", "accepted"]
    assert findings_of(on_ramp) == findings_of(at_culvert) == [("outside_layer", "note")]
    assert ("place" in on_main.snapshot["layer"], on_ramp.snapshot["layer"]["place"]) == (False, "Nhánh N1")
    api = lab.api(lab.reader)

    def found(query, sort):
        return {each["id"] for each in api.get("/api/v1/search/", {"q": query}).json() if each["type"] == sort}

    assert (found("Km74+480", "sheets"), found("Km74+500", "layers")) == (
        {on_main.pk, at_culvert.pk},
        {main.pk, culvert.pk},
    )
    assert (found("Nhánh N1 Km74+480", "sheets"), found("nhanh n1", "layers")) == ({on_ramp.pk}, {ramp.pk})
    along = api.get(f"/api/v1/projects/{lab.project.pk}/along-road/").json()
    assert [(each["place"], [float(spot["chainage_m"]) for spot in each["spots"]]) for each in along] == [
        *(("", [74480, 74485, 74500]), ("Nhánh N1", [74480]))
    ]
    rows = build(lab, "ags", project=lab.project.pk).decode()
    assert '"DATA","Nhanh N1 Km74+480","Nhanh N1 Km 74+480",""' in rows
    assert '"DATA","Km74+485","","Km 74+485"' in rows
    with pytest.raises(ValidationError, match="ends after it begins"):
        road.open(250, 100, place="Nhánh N2")


def test_each_place_has_its_stack_beside_the_long_section(road, lab):
    browser, address = lab.browser(lab.reader), f"/projects/{lab.project.pk}/long-section/"

    def captions(page):
        return re.findall("<figcaption>(.*?)<", page)

    layers = [open_at(road, each) for each in ("Mố <M1>", "Nhánh N1 Km0+100 - Km0+250", "Km74+500", "Km90+000")]
    names = ["Km 74+500", "Km 90+000", "Mố &lt;M1&gt;", "Nhánh N1"]
    assert captions(browser.get(address).text) == names
    layers.append(main := road.open())
    page = browser.get(address).text
    assert (captions(page), "<M1>" in page) == ([names[0], *names[2:]], False)
    _state, x, _y, width = bars(page)[main.pk]
    assert float(re.search(r'class="flag untested".*?x1="([\d.]+)', page)[1]) == pytest.approx(x + width / 2, abs=0.1)
    assert captions(browser.get(f"{address}?km=90").text) == names[1:]
    printed = browser.get(f"/work-items/{road.item.pk}/long-section/").text
    assert (captions(printed), bars(printed).keys()) == (names, {each.pk for each in layers})
