from apps.sheets.models import Sheet
from apps.sheets.services import lifecycle
from tests.laboratory import PASSWORD


def test_a_supervisor_goes_from_one_approval_to_the_next(lab):
    first, second, browser = lab.submitted(), lab.submitted(), lab.browser(lab.supervisor)
    response = browser.post(
        f"/sheets/{first.pk}/approve/", {"version": first.version, "then_next": "", "password": PASSWORD}
    )
    assert response.url == second.get_absolute_url()
    assert Sheet.objects.get(pk=first.pk).status == "approved"


def test_a_double_click_on_approve_shows_no_error(lab):
    sheet, browser = lab.submitted(), lab.browser(lab.supervisor)
    for _ in range(2):
        page = browser.post(
            f"/sheets/{sheet.pk}/approve/", {"version": sheet.version, "once": "1", "password": PASSWORD}, follow=True
        )
    assert "notice error" not in page.text.split('id="sheet"')[0]
    assert sheet.reports.count() == 1


def test_a_refused_submission_says_so_on_the_sheet(lab):
    sheet = lab.blank()
    page = lab.browser(lab.technician).post(f"/sheets/{sheet.pk}/submit/", {"version": 1}, follow=True)
    assert "The sheet is not ready" in page.text


def test_what_one_person_typed_is_not_saved_as_another(lab):
    sheet = lab.blank()
    form = {"version": 1, "user": lab.technician.pk, "cell:remarks": "x"}
    assert lab.browser(lab.supervisor).post(f"/sheets/{sheet.pk}/save/", form).status_code == 401


def test_the_home_page_is_the_persons_own_work(lab):
    blank, draft, waiting, returned = lab.blank(), lab.filled(), lab.submitted(), lab.submitted()
    lifecycle.send_back(lab.supervisor, returned, "Look again")

    def queues(user):
        return {each.panel.key: each.rows for each in lab.browser(user).get("/").context["panels"]}

    assert queues(lab.technician) == {
        "returned": [returned],
        "drafts": [draft],
        "not_started": [blank],
        "submitted": [waiting],
    }
    assert queues(lab.supervisor) == {"to_approve": [waiting], "not_started": [blank]}
    assert queues(lab.reader) == {}
