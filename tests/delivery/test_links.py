from datetime import timedelta
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from apps.delivery import services
from apps.delivery.models import Recall
from apps.exchange.exports import tasks
from apps.reports.models import Report, own_report
from apps.reports.services import combine
from apps.samples.models import Client, Project
from apps.samples.services import save_client, save_project, update_sample
from apps.sheets.services import lifecycle
from tests.exchange.bringing import content_of
from tests.exchange.exports.test_bundles import build
from tests.laboratory import SITE, days_ago, history_of, in_order, pdf_of, pdf_pages, text_of
from tests.layers.road import SOFT, Road


def link_to(lab, *sheets, **more):
    given = {"reports": [own_report(sheet).pk for sheet in sheets], "way": "link", "recipient": "TVGS"} | more
    made = lab.api(lab.technician).post("/api/v1/deliveries/", given).json()
    return made["id"], made["url"].removeprefix(SITE)


def status_of(lab, pk):
    return lab.api(lab.reader).get(f"/api/v1/deliveries/{pk}/").json()["status"]


def test_a_link_gives_its_reports_and_no_other(lab):
    first, second, other = lab.approved(), lab.approved(), lab.approved()
    (pk, link), stranger = link_to(lab, first, second), lab.browser()
    page = stranger.get(link)
    assert (own_report(first).number in page.text, own_report(other).number in page.text) == (True, False)
    assert status_of(lab, pk) == "waiting"  # a chat's preview is no receipt
    assert stranger.get(f"{link}{own_report(other).pk}/").status_code == 302

    assert content_of(stranger.get(f"{link}{own_report(first).pk}/")) == pdf_of(own_report(first))
    assert len(ZipFile(BytesIO(content_of(stranger.get(f"{link}all/")))).namelist()) == 2
    assert status_of(lab, pk) == "done"
    assert history_of(own_report(first), action="delivered")[0].new == "TVGS (by a link)"
    assert lab.api(lab.reader).get(f"/api/v1/deliveries/{pk}/").json()["url"] == ""


@pytest.mark.parametrize("end", ["revoked", "expired"])
def test_a_link_that_has_ended_gives_nothing(lab, end, monkeypatch):
    sheet = lab.approved()
    pk, link = link_to(lab, sheet, days=2)
    if end == "revoked":
        lab.api(lab.technician).post(f"/api/v1/deliveries/{pk}/revoke/")
    else:
        later = timezone.now() + timedelta(days=2, seconds=1)
        monkeypatch.setattr(timezone, "now", lambda: later)
    for address in (link, f"{link}all/", f"{link}{own_report(sheet).pk}/"):
        answer = lab.browser().get(address, follow=True)
        assert (answer.status_code, own_report(sheet).number in answer.text) == (410, False)
    assert status_of(lab, pk) == end


def test_a_link_says_what_was_replaced_or_voided_and_offers_only_what_is_in_force(lab):
    amended, voided, moved = lab.approved(), lab.approved(), lab.approved()
    _pk, link = link_to(lab, amended, voided, moved)
    old = [own_report(sheet) for sheet in (amended, voided, moved)]
    new = own_report(lab.approve(lifecycle.amend(lab.technician, amended, "Sửa")))
    lifecycle.void(lab.supervisor, voided, "Nhầm")
    moved.sample.project = lab.new_project("Another client's")
    moved.sample.save()
    foreign = own_report(lab.approve(lifecycle.amend(lab.technician, moved, "Nhầm công trình")))

    stranger = lab.browser()
    assert in_order(stranger.get(link).text, "replaced by revision 2", "nothing in its place", "nothing in its place")
    assert [stranger.get(f"{link}{each.pk}/").status_code for each in (*old, foreign)] == [302] * 4
    assert content_of(stranger.get(f"{link}{new.pk}/")) == pdf_of(new)
    assert new.deliveries.count() == 1


def test_whoever_was_handed_a_report_stays_on_the_home_page_until_told(lab):
    sheet, browser = lab.approved(), lab.browser(lab.technician)
    delivery = services.deliver(lab.technician, [own_report(sheet)], "hand", "Chỉ huy trưởng")
    assert (delivery.url, "Chỉ huy trưởng" in browser.get("/").text) == ("", False)
    services.revoke(lab.technician, services.deliver(lab.technician, [own_report(sheet)], "link", "Never opened it"))
    lifecycle.void(lab.supervisor, sheet, "Nhầm")
    assert [each.delivery for each in Recall.objects.all()] == [delivery]
    assert "Chỉ huy trưởng" in browser.get("/").text

    browser.post(f"/deliveries/{delivery.pk}/told/", {"reports": [own_report(sheet).pk]})
    assert "Chỉ huy trưởng" not in browser.get("/").text
    assert history_of(own_report(sheet), action="told")[0].actor == lab.technician


@pytest.mark.parametrize("email", ["", "site@example.vn"])
def test_names_that_differ_in_their_accents_are_different_people(lab, email):
    sheet = lab.approved()
    for name in ("anh hùng", "Anh Hùng", "Anh Hưng", "Anh Hung"):
        services.deliver(lab.technician, [own_report(sheet)], "hand", name, email)
    lifecycle.void(lab.supervisor, sheet, "Nhầm")
    assert {each.delivery.recipient for each in Recall.objects.untold()} == {"Anh Hùng", "Anh Hưng", "Anh Hung"}


def test_the_register_prints_each_delivery(lab):
    sheet = lab.approved()
    services.deliver(lab.technician, [own_report(sheet)], "hand", "Nhà thầu")
    link_to(lab, sheet)
    (text,) = pdf_pages(build(lab, "report-register", first_day=days_ago(0), last_day=days_ago(0)))
    assert in_order(text, f"Nhà thầu, {days_ago(0):%d/%m/%Y}", "hand)", "TVGS", "downloaded")


def test_what_must_not_go_out_is_refused(lab):
    own, foreign, void = lab.approved(), lab.approved(project=lab.new_project("Another")), lab.approved()
    lifecycle.void(lab.supervisor, void, "Nhầm")
    for sheets, way, more, cause in (
        ([own, foreign], "link", {}, "one project"),
        ([void], "hand", {}, "no longer in force"),
        ([own], "mail", {"email": "a@example.vn"}, "No mail server"),
        ([own], "hand", {"day": days_ago(1)}, "between"),
    ):
        with pytest.raises(ValidationError, match=cause):
            services.deliver(lab.technician, [own_report(sheet) for sheet in sheets], way, "TVGS", **more)


def test_telling_of_one_report_does_not_cover_another_that_was_voided_meanwhile(lab):
    first, second = lab.approved(), lab.approved()
    delivery = services.deliver(lab.technician, [own_report(first), own_report(second)], "hand", "TVGS")
    for sheet in (first, second):
        lifecycle.void(lab.supervisor, sheet, "Nhầm")
    answer = lab.api(lab.technician).post(
        f"/api/v1/deliveries/{delivery.pk}/told/", {"reports": [own_report(first).pk]}
    )
    assert answer.json()["untold"] == [own_report(second).pk]
    assert history_of(delivery, action="told")[0].old == own_report(first).number


def test_ticks_that_cannot_be_delivered_get_a_message(lab):
    own, foreign = own_report(lab.approved()), own_report(lab.approved(project=lab.new_project("Another")))
    for ids, cause in (([own.pk, foreign.pk], "one project"), ([], "Tick the reports"), ([10**20], "notice error")):
        answer = lab.browser(lab.technician).post("/deliveries/choose/", {"reports": ids}, follow=True)
        assert (answer.request["PATH_INFO"], cause in answer.text) == ("/reports/", True)


def another_client(lab):
    save_client(lab.technician, client := Client(name="Công ty Khác"))
    return client


def test_links_end_when_their_project_passes_to_another_client(lab):
    pk, _path = link_to(lab, lab.approved())
    lab.project.contract = "HĐ-2"
    save_project(lab.technician, lab.project)
    assert status_of(lab, pk) == "waiting"
    lab.project.client = another_client(lab)
    save_project(lab.technician, lab.project)
    assert status_of(lab, pk) == "revoked"


def test_a_test_that_moves_to_another_client_tells_neither_of_the_other(lab):
    sheet = lab.approved()
    combined = combine(lab.supervisor, [sheet, lab.approved(), lab.approved()])
    save_project(lab.technician, project := Project(client=another_client(lab), name="Cầu Khác"))
    sheet.sample.project = project
    update_sample(lab.technician, sheet.sample)
    moved = text_of(own_report(lab.approve(lifecycle.amend(lab.technician, sheet, "Của Công ty Khác"))))
    assert ("Cầu Khác" in moved, lab.project.name in moved, lab.project.client.name in moved) == (True, False, False)
    assert "Khác" not in text_of(Report.objects.get(supersedes=combined)).replace("Khách", "")


@pytest.mark.parametrize("content", ["dossier", "print"])
def test_a_file_with_a_report_that_has_fallen_is_no_longer_offered(lab, content):
    sheet, api = lab.approved(), lab.api(lab.reader)
    lifecycle.void(lab.supervisor, lab.approved(), "Earlier")
    what = {"project": lab.project.pk} if content == "dossier" else {"reports": [own_report(sheet).pk]}
    bundle = api.post("/api/v1/bundles/", {"content": content, **what}).json()
    assert (bundle["ready"], bundle["is_outdated"]) == (True, False)
    lifecycle.void(lab.supervisor, sheet, "Nhầm")
    assert api.get(f"/api/v1/bundles/{bundle['id']}/").json()["is_outdated"]
    assert 'id="download"' not in lab.browser(lab.reader).get(f"/bundles/{bundle['id']}/").text
    answer = lab.browser(lab.reader).get(f"/bundles/{bundle['id']}/file/", follow=True)
    assert ('id="outdated"' in answer.text, api.get(f"/api/v1/bundles/{bundle['id']}/file/").status_code) == (True, 409)


def test_a_dossier_is_outdated_by_a_withdrawn_basis_that_it_does_not_mark(lab):
    road, api = Road(lab), lab.api(lab.reader)
    report = own_report(lab.approve(road.fill(road.open().samples.get().sheets.get(), *SOFT)))

    def ask():
        made = api.post("/api/v1/bundles/", {"content": "print", "reports": [report.pk]}).json()
        tasks.render_bundle(made["id"])
        return f"/api/v1/bundles/{made['id']}/file/"

    earlier = ask()
    assert content_of(api.get(earlier)).startswith(b"%PDF")
    lifecycle.void(lab.supervisor, road.test, "Nhầm")
    assert api.get(earlier).status_code == 409
    assert "Căn cứ đã bị thu hồi" in pdf_pages(content_of(api.get(ask())))[0]
