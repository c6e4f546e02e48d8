"""Keeping stations, their numbers, and where people start."""

import pytest
from django.utils import timezone

from apps.accounts import patterns
from apps.samples.models import Sample


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        ("M{yy}-{seq:4}", "m{yy}-{seq}", True),
        ("T{seq:4}", "T1{seq:4}", True),  # T10001 is the first's 10,001st
        ("{seq:4}/{year}/{lab}", "{seq:4}/{year}/LAS-XD 1", True),
        ("{seq}1", "2{seq}", True),
        ("T1-{seq:4}", "T11-{seq:4}", False),
        ("{seq:4}/{year}/{lab}", "{seq:4}/{year}/T1/{lab}", False),
    ],
)
def test_patterns_overlap_if_any_number_fits_both(one, other, expected):
    assert patterns.overlap(one, other, "LAS-XD 1") == patterns.overlap(other, one, "LAS-XD 1") == expected


def test_a_station_needs_a_name_and_an_address_and_shares_no_number(lab):
    api = lab.api(lab.administrator)
    api.patch("/api/v1/laboratory/", {"sample_pattern": "T1-M{yy}-{seq:4}"}, format="json")
    made = api.post("/api/v1/stations/", {"name": "Trạm Sông Lam", "address": "Km 76"}, format="json").json()
    assert (made["code"], made["sample_pattern"]) == ("T2", "T2-M{yy}-{seq:4}")

    for field, value in {"name": "TRẠM sông lam", "code": "t2", "report_pattern": "{seq}/{year}/{lab}"}.items():
        refused = api.post("/api/v1/stations/", {"name": "B", "address": "B", field: value}, format="json")
        assert (refused.status_code, list(refused.json()["errors"])) == (400, [field])
    assert api.patch("/api/v1/laboratory/", {"sample_pattern": "T2-M{yy}-{seq}"}, format="json").status_code == 400
    assert api.delete(f"/api/v1/stations/{made['id']}/").status_code == 405
    assert lab.api(lab.supervisor).post("/api/v1/stations/", {}, format="json").status_code == 403


def test_a_sample_takes_its_registrars_station_and_that_stations_next_number(lab):
    first, second, yy = lab.station("A", lab.technician), lab.station("B"), f"{timezone.localdate():%y}"
    api, given = lab.api(lab.technician), {"project": lab.project.pk, "material": "Cát"}
    batch = [given, given | {"station": None}, given | {"station": second.pk}, given]
    made = api.post("/api/v1/samples/batch/", {"samples": batch}, format="json").json()
    assert [(each["number"], each["station"]) for each in made] == [
        (f"T1-M{yy}-0001", first.pk),
        (f"M{yy}-0001", None),
        (f"T2-M{yy}-0001", second.pk),
        (f"T1-M{yy}-0002", first.pk),
    ]

    lab.api(lab.administrator).patch(f"/api/v1/stations/{first.pk}/", {"is_open": False}, format="json")
    assert api.post("/api/v1/samples/", given | {"station": first.pk}, format="json").status_code == 400
    assert api.post("/api/v1/samples/", given, format="json").json()["number"] == f"M{yy}-0002"
    assert api.patch(f"/api/v1/samples/{made[0]['id']}/", {"mark": "1"}, format="json").status_code == 200


def test_lists_start_on_ones_own_station_and_the_api_on_all(lab):
    main = lab.sample()
    assert "Main office" not in lab.browser(lab.technician).get("/samples/").text
    station = lab.station("Trạm A", lab.technician)
    own = lab.sample()

    def listed(user, query=""):
        return set(lab.browser(user).get(f"/samples/{query}").context["page"])

    assert listed(lab.technician) == listed(lab.supervisor, f"?station={station.pk}") == {own}
    assert listed(lab.reader) == listed(lab.technician, "?station=main") == {main}
    for user, query in [(lab.supervisor, ""), (lab.technician, "?station=all"), (lab.technician, "?q=set")]:
        assert listed(user, query) == set(Sample.objects.all())
    page = lab.browser(lab.technician).get("/samples/").text
    assert 'aria-current="page">Trạm A' in page
    assert f"samples.xlsx?station={station.pk}" in page
    api = lab.api(lab.technician)
    assert [len(api.get(f"/api/v1/samples/{query}").json()["results"]) for query in ("", "?station=main")] == [2, 1]
    assert api.get("/api/v1/samples/?station=1e99").status_code == 400
