import re

from apps.layers import services
from apps.reports.models import own_report
from tests.laboratory import in_order
from tests.layers.road import SOFT, SOUND


def bars(page):
    return {
        int(pk): (state, float(x), float(y), float(width))
        for state, pk, x, y, width in re.findall(
            r'<a class="(\w+)" href="/layers/(\d+)/sheet/">.*?<rect x="([\d.]+)%" y="([\d.]+)" width="([\d.]+)%"', page
        )
    }


def test_the_long_section_has_chainage_across_and_layers_up(road, lab):
    sheet = road.tested(first := road.open(), *SOUND)
    road.tested(second := services.open_next(lab.technician, first), *SOFT)
    apart = road.open(74700, 74800)
    browser = lab.browser(lab.reader)
    found = bars(browser.get(f"/projects/{lab.project.pk}/long-section/").text)
    (_a, x1, y1, width), (_b, x2, y2, _w), (_c, x3, y3, _w) = (found[each.pk] for each in (first, second, apart))
    assert [found[each.pk][0] for each in (first, second, apart)] == ["accepted", "failed", "untested"]
    assert (x2, y3, y2 < y1, round((x3 - x1) / width, 2)) == (x1, y1, True, 1.5)
    assert browser.get(f"/layers/{first.pk}/sheet/").url == f"/sheets/{sheet.pk}/"
    printed = browser.get(f"/work-items/{road.item.pk}/long-section/").text
    assert (bars(printed), own_report(sheet).number in printed) == (found, True)


def test_a_projects_page_leads_with_the_road(road, lab):
    road.tested(road.open(), *SOFT)
    address, new = lab.project.get_absolute_url(), f"/work-items/{road.item.pk}/layers/new/"
    assert in_order(lab.browser(lab.technician).get(address).text, "long-section/", new, "along-road/", "progress/")
    sections = [lab.browser(each).get(f"{address}long-section/").text for each in (lab.technician, lab.reader)]
    assert [(new in each, f"{road.item} · ✗" in each) for each in sections] == [(True, True), (False, True)]


def test_a_long_road_opens_at_its_failure_and_prints_whole(road, lab):
    far = road.open(60100, 60300)
    road.tested(failed := road.open(), *SOFT)
    browser, address = lab.browser(lab.reader), f"/projects/{lab.project.pk}/long-section/"
    assert [list(bars(browser.get(address + query).text)) for query in ("", "?km=60", "?km=61", "?km=x")] == [
        *([failed.pk], [far.pk], [], [failed.pk])
    ]
    assert bars(browser.get(f"/work-items/{road.item.pk}/long-section/").text).keys() == {far.pk, failed.pk}


def test_a_failure_stays_on_the_home_page_until_it_is_made_good(road, lab):
    road.tested(layer := road.open(), *SOFT)
    browser = lab.browser(lab.technician)
    assert f'href="/layers/{layer.pk}/"' in browser.get("/").text
    assert "Still failing" in browser.get(f"/layers/{layer.pk}/").text
    lab.approve(road.fill(services.retest(lab.technician, layer), (97,)))
    assert f'href="/layers/{layer.pk}/"' not in browser.get("/").text


def test_a_chainage_finds_its_layers_and_points(road, lab):
    sheet = road.tested(layer := road.open(), *SOFT)
    road.open(74600, 74800)

    def found(query):
        hits = lab.api(lab.reader).get("/api/v1/search/", {"q": query}).json()
        return [(each["type"], each["id"]) for each in hits if each["type"] in ("layers", "sheets")]

    assert found("Km74+480") == found("74+490") == [("layers", layer.pk), ("sheets", sheet.pk)]
    assert found("Km 74+520") == [("layers", layer.pk)]
    page = lab.browser(lab.reader).get("/search/", {"q": "Km74+480"}).text
    assert all(f'href="{each.get_absolute_url()}"' in page for each in (layer, sheet))
