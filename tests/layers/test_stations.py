from apps.layers import services
from apps.layers.field_sheets import sheets_of
from apps.reports.models import own_report
from apps.reports.printing.drafts import Draft
from apps.samples.models import Layer
from apps.stretches.models import Stretch
from apps.stretches.services import open_summary
from tests.laboratory import in_order
from tests.layers.road import SOUND


def test_a_layer_takes_its_openers_station_and_moves_with_its_open_sheets(lab, road):
    site = lab.station("Trạm A", lab.technician)
    api, given = lab.api(lab.technician), {"work_item": road.item.pk, "from_m": 0, "to_m": 100, "number": 1}
    main = api.post("/api/v1/layers/", given | {"station": None}, format="json").json()
    own = Layer.objects.get(pk=api.post("/api/v1/layers/", given | {"number": 2}, format="json").json()["id"])
    assert (main["station"], own.station, own.samples.get().number[:3]) == (None, site, "T1-")
    above = services.open_next(lab.supervisor, own)
    assert sheets_of(above).get().station == site

    def at_roadside(query=""):
        browser = lab.browser(lab.user("technician", f"t{len(query)}"))
        return {card["id"] for card in browser.get(f"/roadside/day/{query}").json()["layers"]}

    assert (at_roadside(), at_roadside(f"?station={site.pk}")) == ({main["id"]}, {own.pk, above.pk})
    assert api.patch(f"/api/v1/samples/{own.samples.get().pk}/", {"station": None}, format="json").status_code == 400
    assert api.patch(f"/api/v1/layers/{own.pk}/", {"station": None}, format="json").status_code == 200
    assert (own.samples.get().station, sheets_of(own).get().station) == (None, None)


def test_a_summary_names_the_places_of_its_tests_and_takes_its_own_stations_number(lab, road):
    road.tested(road.open(), *SOUND)
    first, second = lab.station("Trạm A"), lab.station("Trạm B", lab.technician)
    road.tested(road.open(number=2, station=first), *SOUND)
    summary = open_summary(lab.technician, Stretch(work_item=road.item))
    html = Draft(summary, "vi").html
    assert in_order(html, "Trạm B", "Nền đắp", "1 Test Road", "<b>Trạm A</b>, Km 76, Trạm A", 'class="result-box"')
    report = own_report(lab.approve(summary))
    assert (report.station, report.number[:4]) == (second, "0001")
