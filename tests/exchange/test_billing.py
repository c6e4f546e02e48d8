from apps.exchange.billing import unbilled
from apps.exchange.billing.models import Billing
from apps.exchange.exports.models import Bundle
from apps.sheets.services import lifecycle
from tests.laboratory import days_ago, example, history_of
from tests.layers.road import SOUND, Road, sheets_of


def made(lab, days):
    return lab.filled("moisture", example("moisture", tested_on=str(days_ago(days))), received_on=days_ago(30))


def mark(lab, days, **more):
    body = {"project": lab.project.pk, "last_day": str(days_ago(days)), **more}
    return lab.api(lab.supervisor).post("/api/v1/billings/", body)


def test_a_mark_covers_what_was_tested_and_approved_by_then_and_can_be_taken_back(lab):
    old, on_the_day, new, void = (lab.approve(made(lab, days)) for days in (20, 10, 9, 8))
    lifecycle.void(lab.supervisor, void, "Wrong sample")
    straggler, api = made(lab, 15), lab.api(lab.administrator)
    assert (set(unbilled.sheets()), api.get("/api/v1/month/").json()["unbilled"]) == ({old, on_the_day, new}, None)

    assert mark(lab, 10, reference="HĐ 12").status_code == 201
    lab.approve(straggler)
    lab.type(amendment := lifecycle.amend(lab.technician, old, "A slip"), {"remarks": "Roots"})
    lab.approve(amendment)
    assert (set(unbilled.sheets()), api.get("/api/v1/month/").json()["unbilled"]) == ({new, straggler}, 2)
    assert api.get("/api/v1/billings/owing/").json()["results"] == [
        {"project": lab.project.pk, "tests": 2, "first_day": str(days_ago(15)), "billed_up_to": str(days_ago(10))}
    ]
    page = lab.browser(lab.supervisor).get(f"/projects/{lab.project.pk}/billing/").text
    assert page.count("Approved after its period was billed") == 1
    assert [mark(lab, days).status_code for days in (11, -1)] == [400, 400]

    second = mark(lab, 0).json()["id"]
    assert mark(lab, 0).status_code == 400  # it would cover nothing
    assert api.post(f"/api/v1/billings/{Billing.objects.last().pk}/withdraw/").status_code == 409
    assert not unbilled.sheets()
    first_project, lab.project = lab.project, lab.new_project("Another road")
    other = lab.approve(made(lab, 20))
    assert api.post(f"/api/v1/billings/{second}/withdraw/").json()["is_withdrawn"]
    assert (set(unbilled.sheets()), set(unbilled.sheets(first_project))) == ({new, straggler, other}, {new, straggler})
    assert history_of(Billing.objects.get(pk=second), field="is_withdrawn")[-1].actor == lab.administrator


def test_marking_a_statement_leaves_what_was_approved_since(lab):
    billed, since, browser = lab.approve(made(lab, 5)), made(lab, 5), lab.browser(lab.supervisor)
    statement = Bundle.objects.create(
        content="statement", project=lab.project, by=lab.supervisor, first_day=days_ago(9), last_day=days_ago(2)
    )
    lab.approve(since)
    url = f"/projects/{lab.project.pk}/billing/{statement.pk}/"
    assert url in browser.get(statement.get_absolute_url()).text
    assert browser.get(url).context["form"].initial == {"last_day": days_ago(2)}
    browser.post(url, {"last_day": f"{days_ago(2):%d/%m/%Y}"})
    assert list(unbilled.sheets()) == [since]
    browser.post(f"/billing/{Billing.objects.get().pk}/withdraw/")
    assert set(unbilled.sheets()) == {billed, since}


def test_a_field_sheet_is_unbilled_until_its_last_point_is(lab):
    road = Road(lab)
    sheet = road.fill(sheets_of(road.open()).last(), *SOUND)
    lab.type(sheet, {"tested_on": str(days_ago(1)), "points.2.day": str(days_ago(0))})
    lab.approve(sheet)
    assert [mark(lab, days).status_code for days in (900, 1, 1)] == [400, 201, 400]
    assert sheet in unbilled.sheets()
    mark(lab, 0)
    assert sheet not in unbilled.sheets()
