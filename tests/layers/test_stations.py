from apps.layers import services
from apps.layers.field_sheets import sheets_of
from apps.samples.models import Layer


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
