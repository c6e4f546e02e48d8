"""Requests in the browser and the API, for staff and for a client."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.accounts.services import save_user
from apps.reports.models import own_report
from apps.requests.models import PLAN, LabRequest
from apps.requests.opening import open_request
from apps.samples.models import Client, Layer, WorkItem
from apps.samples.services import save_project
from tests.laboratory import days_ago, in_order, pdf_pages
from tests.layers.road import SOFT
from tests.requests.asking import ask, ask_for_layer


def test_a_contractor_asks_and_the_laboratory_schedules_and_opens_it(lab, road, contractor):
    theirs, office, phone = (lab.browser(each) for each in (contractor, lab.supervisor, lab.technician))
    typed = {"project": lab.project.pk, "tests": "field-density", "work_item": road.item.pk, "layer_number": 3}
    typed |= {"stretch": "Nhánh N1 Km0+100 - Km0+250", "source": "Mỏ A", "wanted_time": "8h30", "reference": "NT-07"}
    typed |= {"technician": lab.technician.pk, "staff_notes": "By the client", "once": "a"}
    assert "This day has passed" in theirs.post("/requests/new/", typed | {"wanted_on": days_ago(1)}).text
    for _click in range(2):
        theirs.post("/requests/new/", typed | {"wanted_on": days_ago(0)})
    request = LabRequest.objects.get()
    url = request.get_absolute_url()
    assert (request.requested_by, request.technician, request.staff_notes) == ("Client", None, "")
    assert all(url in office.get(page).text for page in ("/", "/requests/schedule/", "/search/?q=nt-07"))

    plan = office.get(f"{url}schedule/").context["form"]
    plan = {name: plan[name].value() for name in plan.fields} | {"technician": lab.technician.pk, "staff_notes": "Wet"}
    office.post(f"{url}schedule/", plan)
    assert in_order(office.get("/requests/schedule/").text, "Technician", "08:30", "Layer 3, Nhánh N1, Km 0+100")
    assert url in phone.get("/requests/schedule/mine/").text
    assert url not in office.get("/requests/schedule/mine/").text
    assert "already taken" in theirs.post(f"{url}edit/", typed | {"seen": 2}).text
    assert "already taken" in theirs.post(f"{url}cancel/", {"reason": "Rain"}, follow=True).text

    assert phone.post(f"{url}open/?roadside").url == f"/roadside/#{(layer := Layer.objects.get()).pk}"
    assert (layer.place, layer.from_m, layer.number, layer.compaction_test) == ("Nhánh N1", 100, 3, road.test.pk)
    assert all(url in office.get(each.get_absolute_url()).text for each in (layer, layer.samples.get()))
    office.post(f"{url}edit/", {"phone": "0912", "seen": 2, "staff_notes": "Wet", "reference": "NT-07"})
    (page,) = pdf_pages(theirs.get(f"{url}pdf/").content)
    assert in_order(page, "PHIẾU YÊU CẦU THÍ NGHIỆM", request.number, "NT-07", "0912", "Lớp 3, Nhánh N1", "Mỏ A")
    assert "Wet" not in page


def test_a_client_in_the_api(lab, road, contractor):
    api, staff = lab.api(contractor), lab.api(lab.technician)
    other = lab.new_project("Another road")
    item = WorkItem.objects.create(project=other, name="Base")
    body = {"project": lab.project.pk, "tests": ["moisture"]}

    def refusal(**fields):
        answer = api.post("/api/v1/requests/", body | fields, format="json")
        assert answer.status_code == 400
        return answer.text

    for name, pk in (("project", other.pk), ("work_item", item.pk)):
        assert refusal(**{name: pk}).replace(str(pk), "999") == refusal(**{name: 999})
    for name in ("technician", "station", "staff_notes", "compaction_test"):
        assert "no such field" in refusal(**{name: 1})
    assert "as in 08:30" in refusal(wanted_time="noon")
    assert all("tests" in refusal(tests=tests) for tests in ([], ["sand-cone-calibration"]))
    made = api.post(
        "/api/v1/requests/", body | {"scheduled_on": "2030-01-01", "wanted_time": "08:30"}, format="json"
    ).json()
    url = f"/api/v1/requests/{made['id']}/"
    assert (made["wanted_time"], made["scheduled_on"]) == ("08:30:00", None)
    assert (made["state"], made.keys() & {*PLAN, "sheets"}) == ("new", {"scheduled_on", "scheduled_time"})
    assert api.patch(url, {"sample_count": 3}, format="json").json()["sample_count"] == 3
    assert api.post(f"{url}cancel/", {"reason": "Rain"}, format="json").json()["state"] == "cancelled"
    assert staff.post(f"{url}open/").status_code == 409

    url = f"/api/v1/requests/{ask_for_layer(road, by=contractor).pk}/"
    assert staff.post(f"{url}schedule/", {"technician": lab.technician.pk}, format="json").json()["scheduled_on"]
    opened = staff.post(f"{url}open/").json()
    sheet = road.fill(LabRequest.objects.first().sheets.get(), *SOFT)
    assert (opened["sheets"], opened["layer"]) == ([sheet.pk], sheet.sample.layer_id)
    assert (api.get(url).json()["layer_state"], api.get(url).json()["reports"]) == ("untested", [])
    lab.approve(sheet)
    (found,) = api.get("/api/v1/requests/?state=reported").json()["results"]
    assert (found["layer_state"], found["reports"]) == ("failed", [own_report(sheet).pk])

    lab.project.client = Client.objects.create(name="Successor")
    save_project(lab.technician, lab.project)
    save_user(lab.administrator, successor := lab.user("client", "successor"), projects=[lab.project])
    for program in (api, lab.api(successor)):
        assert (program.get("/api/v1/requests/").json()["results"], program.get(url).status_code) == ([], 404)


def test_lists_take_no_more_queries_for_more_requests(lab, road):
    browser = lab.browser(lab.supervisor)

    def add_and_count(number):
        open_request(lab.technician, ask_for_layer(road, layer_number=number))
        ask(lab, "moisture", wanted_on=days_ago(1))
        ask(lab, "moisture", technician=lab.technician, scheduled_on=days_ago(1))
        browser.get("/requests/")
        with CaptureQueriesContext(connection) as queries:
            texts = [browser.get(url).text for url in ("/requests/", "/requests/schedule/", "/api/v1/requests/")]
        assert texts[1].count('class="chip overdue"') == 2 * number
        return len(queries)

    assert add_and_count(1) == add_and_count(2)
    assert browser.get("/api/v1/requests/?state=overdue").json()["count"] == 4
