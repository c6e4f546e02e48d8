from datetime import timedelta
from io import BytesIO

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from openpyxl import load_workbook

from apps.overview.notices import notices_for
from apps.quality.repeats.services import why_not_repeated
from apps.quality.retention import for_assessor, services, store
from apps.quality.retention.models import Disposal, Keeping
from apps.reception.services import cancellation_refusal
from apps.samples.models import Client, Sample
from apps.sheets.models import Sheet
from tests.laboratory import SITE, days_ago, history_of, in_order, pdf_pages


def listed(api, **query):
    return {each["id"]: each for each in api.get("/api/v1/kept-samples/", query).json()["results"]}


def test_the_date_follows_the_last_report_unless_a_sample_has_its_own(lab, monkeypatch):
    api, today, now = lab.api(lab.supervisor), timezone.localdate(), timezone.now()
    reported, waiting, bare, held = lab.approved().sample, lab.sample("moisture"), lab.sample(), lab.sample()
    unplaced, own = lab.sample(), lab.sample()
    Sample.objects.filter(pk=own.pk).update(is_layers_own=True)
    ids = [reported.pk, waiting.pk, bare.pk, held.pk]
    assert api.patch("/api/v1/kept-samples/period/", {"days": 10}, format="json").json()["days"] == 10
    for given in ({"samples": [own.pk], "place": "A"}, {"samples": [999], "place": "A"}, {"samples": ids}):
        assert api.post("/api/v1/kept-samples/keep/", given, format="json").status_code == 400
    services.keep(lab.technician, [held.pk], place="B", keep_until=days_ago(-90))
    api.post("/api/v1/kept-samples/keep/", {"samples": ids, "place": "Shelf A"}, format="json")
    services.keep(lab.technician, ids, place="Shelf A")
    found = listed(api)
    assert [found[pk]["until"] for pk in ids] == [str(days_ago(-10)), None, str(days_ago(-7)), str(days_ago(-90))]
    assert (own.pk in found, list(listed(api, state="unrecorded"))) == (False, [unplaced.pk])

    for days, due in ((7, []), (10, [bare.pk]), (11, [bare.pk, reported.pk])):
        monkeypatch.setattr(timezone, "now", lambda days=days: now + timedelta(days))
        assert (
            list(listed(api, state="due")) == [pk for pk, each in listed(api).items() if each["state"] == "due"] == due
        )
    assert api.get("/api/v1/kept-samples/due/").json() == [{"station": None, "place": "Shelf A", "count": 2}]

    services.dispose(lab.technician, [reported.pk], "Landfill")
    api.patch("/api/v1/kept-samples/period/", {"days": 60}, format="json")
    assert api.get(f"/api/v1/kept-samples/{reported.pk}/").json()["until"] == str(today + timedelta(10))


def test_a_disposal_is_refused_noticed_and_taken_back(lab):
    tested, bare, repeated = lab.approved(), lab.sample(), lab.approved()
    Sheet.objects.filter(pk=lab.blank(on=repeated.sample).pk).update(repeat_of=repeated)
    lab.client = Client.objects.create(name="Another")
    foreign = lab.sample(project=lab.new_project("Another road"))
    ids, early = [tested.sample_id, bare.pk], {"reason": "The store is flooded"}
    for samples, given, refusal in (
        ([*ids, repeated.sample_id], early, f"open test or repeat.*{repeated.sample}"),
        (ids, {}, "kept longer"),
        ([*ids, foreign.pk], early | {"outcome": "returned"}, "each client"),
        (ids, early | {"done_on": days_ago(-1)}, "future"),
        (ids, early | {"done_on": days_ago(4)}, "received later"),
        (ids, early | {"done_on": tested.tested_on - timedelta(1)}, "tested later"),
        (ids, early | {"by": lab.user("client")}, "staff"),
    ):
        with pytest.raises(ValidationError, match=refusal):
            services.dispose(lab.technician, samples, "Landfill", **given)
    assert not Disposal.objects.exists()

    api, browser = lab.api(lab.technician), lab.browser(lab.technician)
    assert 'id="kept"' not in browser.get(bare.get_absolute_url()).text
    services.keep(lab.technician, [bare.pk], place="Shelf A")
    given = {"samples": ids, "how": "The client's driver", "outcome": "returned"} | early
    made, again = (api.post("/api/v1/disposals/", given, format="json") for _ in range(2))
    assert (made.json()["samples"], made.json()["by"], again.status_code) == (ids, lab.technician.pk, 400)
    (page,) = pdf_pages(api.get(f"/api/v1/disposals/{made.json()['id']}/pdf/").content)
    assert in_order(page, "Ban Quản lý dự án", "driver", "flooded", tested.sample.number, bare.number, "Shelf A")
    assert "driver" in browser.get(bare.get_absolute_url()).text
    assert "disposal or return" in cancellation_refusal(bare)

    late = lab.blank(on=bare)
    assert [(each.key, each.about) for each in notices_for(lab.supervisor)] == [("sample-gone", late)]
    assert "sample-gone" in browser.get(late.get_absolute_url()).text
    back = [{"samples": [bare.pk]}, {"samples": [bare.pk], "reason": "Wrong bag"}]
    refused, done = (api.post("/api/v1/kept-samples/take-back/", each, format="json").json() for each in back)
    assert (list(refused["errors"]), done[0]["state"], done[0]["place"]) == (["reason"], "kept", "Shelf A")
    assert (notices_for(lab.supervisor), history_of(Keeping.objects.get(sample=bare))[-1].reason) == ([], "Wrong bag")
    assert api.get(f"/api/v1/disposals/{made.json()['id']}/").json()["samples"] == [tested.sample_id]


def test_a_date_is_brought_forward_with_a_reason_and_a_past_register_stays_as_it_was(lab, monkeypatch):
    sheet, other, now = lab.approved(), lab.sample(), timezone.now()
    ids, today = [sheet.sample_id], timezone.localdate()
    for day, refusal in ((today, "kept longer"), (sheet.tested_on - timedelta(1), "tested later")):
        with pytest.raises(ValidationError, match=refusal):
            services.keep(lab.technician, ids, place="A", keep_until=day)
    services.keep(lab.technician, ids, "No room", place="A", keep_until=today)
    monkeypatch.setattr(timezone, "now", lambda: now + timedelta(2))
    services.keep(lab.technician, [*ids, other.pk], place="B", keep_until=today + timedelta(1), reason="No room")
    services.dispose(lab.technician, ids, "Landfill")
    assert "has left" in why_not_repeated(sheet)

    def register(last):
        ((_name, content),) = for_assessor.files(today, last)
        return [
            (row[5], row[6].date(), row[7], row[11]) for row in list(load_workbook(BytesIO(content)).active.values)[1:]
        ]

    assert register(today) == [("A", today, "In store", "No room")]
    assert [row[2] for row in register(today + timedelta(2))] == ["Disposed of", "Due to go"]


def test_many_at_a_time_by_scanning_ticking_or_filtering(lab):
    browser, station = lab.browser(lab.technician), lab.station("Km 76")
    first, second, third = (lab.sample(received_on=days_ago(40), station=each) for each in (None, None, station))
    scanned = {"samples": f"{SITE}{first.get_absolute_url()}\r\n{second}\n\n{third}\n{third}", "place": "Shelf A"}
    refused = browser.post("/quality/samples/keep/", scanned | {"samples": f"{first}\nM00"})
    assert refused.context["form"].errors == {"samples": ["There is no such sample: M00."]}
    assert browser.post("/quality/samples/keep/", scanned).status_code == 302
    due = store.due_by_place(store.real_samples())
    assert [(each["station_name"], each["count"]) for each in due] == [(None, 2), ("Km 76", 1)]
    with CaptureQueriesContext(connection) as few:
        assert "Km 76 · Shelf A" in browser.get("/quality/samples/?station=all").text

    def offered(query):
        return browser.get(f"/quality/samples/dispose/?{query}").context["form"].initial["samples"].split()

    assert offered(f"sample={third.pk}&sample=x") == [third.number]
    assert offered("all=1&state=due&station=main") == [first.number, second.number]
    given = {"samples": f"{first}\n{second}", "outcome": "disposed", "done_on": f"{days_ago(1):%d/%m/%Y}"}
    given |= {"by": lab.supervisor.pk, "how": "=Landfill", "once": "1"}
    (address,) = {browser.post("/quality/samples/dispose/", given)["Location"] for _click in range(2)}
    assert second.number in browser.get(address).text
    lab.sample()
    with CaptureQueriesContext(connection) as more:
        browser.get("/quality/samples/?station=all")
    assert len(more) <= len(few)

    (page,) = pdf_pages(browser.get("/quality/samples/pdf/").content)
    assert in_order(page, first.number, f"{days_ago(10):%d/%m/%Y}", "Supervisor", "Landfill", third.number, "Due to go")
    for days, wanted in ((1, [first, second, third]), (0, [third])):
        ((_name, content),) = for_assessor.files(days_ago(days), days_ago(0))
        assert [row[0] for row in load_workbook(BytesIO(content)).active.values][1:] == list(map(str, wanted))
