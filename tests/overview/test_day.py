from datetime import timedelta

from django.utils import timezone

from apps.sheets.services import lifecycle
from tests.gateway.instrument import Instrument
from tests.laboratory import days_ago, example, history_of


def test_the_day_at_a_glance(lab):
    for days in (1, 0, -3, -4):
        lab.blank(due_on=days_ago(days))
    lab.submitted()
    in_the_oven = [{"tin_g": "10", "wet_g": "30"}]
    dried, drying = (
        lab.filled(
            "moisture",
            example(
                "moisture",
                determinations=in_the_oven,
                dryings=[{"started_at": (timezone.now() - timedelta(hours=hours)).isoformat()}],
            ),
        )
        for hours in (6, 1)
    )
    Instrument(lab, "CAN-1", "balance", calibrated_days_ago=350).send()
    api = lab.api(lab.technician)
    counts = {tile["key"]: tile["count"] for tile in api.get("/api/v1/me/day/").json()}
    assert counts == {"overdue": 1, "due": 2, "weighing": 1, "submitted": 1, "unplaced": 1, "calibration": 1} | {
        "failed_layers": 0
    }
    (queue,) = [each for each in api.get("/api/v1/me/work/").json() if each["key"] == "weighing"]
    assert [sheet["id"] for sheet in queue["first"]] == [dried.pk, drying.pk]
    assert "Weigh at" in lab.browser(lab.technician).get("/").text


def test_people_are_told_until_the_work_is_done(lab):
    def told(user):
        user.refresh_from_db()
        return [(each["key"], each["is_unread"]) for each in lab.api(user).get("/api/v1/me/notices/").json()]

    sheet, colleague, api = lab.filled(), lab.user("technician", "colleague"), lab.api(lab.supervisor)
    assert api.post(f"/api/v1/sheets/{sheet.pk}/assign/", {"assignee": lab.reader.pk}).status_code == 400
    lab.browser(lab.supervisor).post("/sheets/assign/", {"sheets": [sheet.pk], "assignee": colleague.pk})
    assert (told(colleague), told(lab.technician), history_of(sheet)[-1].new) == ([("assigned", True)], [], "Colleague")
    browser = lab.browser(colleague)
    assert "<b>1</b>" in browser.get("/notices/count/").text
    browser.post("/notices/")
    assert told(colleague) == [("assigned", False)]

    lifecycle.submit(lab.technician, sheet, sheet.version)
    assert (told(colleague), told(lab.supervisor)) == ([], [("submitted", True)])
    lifecycle.send_back(lab.supervisor, sheet, "Check the tins")
    assert (told(lab.technician), told(lab.supervisor)) == ([("returned", True)], [])
    assert "Check the tins" in browser.get("/notices/").text


def test_the_home_page_shares_its_rows_and_links_to_each_whole_queue(lab):
    waiting, returned = [lab.blank() for _ in range(20)], lab.submitted()
    lifecycle.send_back(lab.supervisor, returned, "Check the tins")
    browser = lab.browser(lab.technician)
    first, second = browser.get("/").context["panels"]
    assert (first.rows, second.panel.count, second.rows) == ([returned], 20, waiting[:15])
    assert list(browser.get(second.panel.url).context["page"]) == waiting
    assert browser.get("/work/to_decide/").status_code == 404
