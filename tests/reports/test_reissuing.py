import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from apps.core.errors import StaleError
from apps.reports import reissuing
from apps.reports.models import Report, own_report
from apps.reports.printing.drafts import Draft
from apps.reports.services import combine
from apps.samples.services import save_client, save_project
from apps.sheets.services import lifecycle
from tests.exchange.exports.test_bundles import build
from tests.laboratory import PASSWORD, in_order, pdf_of, pdf_pages, text_of
from tests.layers.road import SOUND, Road


def rename(lab, name="Ban QLDA số 2"):
    lab.client.name = name
    save_client(lab.technician, lab.client)


def outdated():
    return reissuing.outdated(Report.objects.all())


def test_one_reason_and_one_password_reissue_the_chosen_reports(lab):
    sheets = [lab.approved() for _each in range(3)]
    old, snapshot = [own_report(sheet) for sheet in sheets], sheets[0].snapshot
    issued, browser = pdf_of(old[0]), lab.browser(lab.supervisor)
    assert outdated() == {}
    rename(lab)
    assert "<b>3</b>" in browser.get(f"/reports/outdated/?client={lab.client.pk}").text

    page = browser.get("/reports/reissue/")
    given = {"reports": [old[0].pk, old[1].pk], "reason": "Sai tên", "seen": page.context["digests"]}
    assert "Give your password" in browser.post("/reports/reissue/", given).text
    assert browser.post("/reports/reissue/", given | {"password": PASSWORD}).status_code == 302

    new = own_report(sheets[0])
    assert (new.number, new.revision, list(outdated())) == (old[0].number, 2, [old[2].pk])
    assert in_order(
        text_of(new),
        "Sai tên",
        "ban hành lại: Supervisor",
        "Ban Quản lý dự án → Ban QLDA số 2",
        "yêu cầu: Ban QLDA số 2",
        "22,9",
    )
    sheets[0].refresh_from_db()
    assert (sheets[0].snapshot, pdf_of(old[0]), old[0].status) == (snapshot, issued, "superseded")
    assert Report.objects.with_names().get(pk=new.pk).client_name == "Ban QLDA số 2"


def test_a_combined_report_keeps_its_correction_through_amendments_and_voiding(lab):
    sheets = [lab.approved() for _each in range(3)]
    combined = combine(lab.supervisor, sheets)
    rename(lab)
    (revised,) = reissuing.reissue(lab.supervisor, [combined], "Sai tên")
    assert "Ban Quản lý dự án → Ban QLDA số 2" in text_of(revised)

    lab.approve(lifecycle.amend(lab.technician, sheets[0], "Sửa"))
    lifecycle.void(lab.supervisor, sheets[1], "Nhầm")
    last = Report.objects.current().get(number=combined.number)
    assert (last.revision, last.sheets.count()) == (4, 2)
    assert "Ban Quản lý dự án" not in text_of(last)


@pytest.mark.parametrize("amended", [0, 2])
@pytest.mark.parametrize(
    ("record", "detail"), [("client", "address"), ("client", "name"), ("project", "contract"), ("project", "owner")]
)
def test_an_amendment_after_a_correction_stays_in_its_combined_report(lab, record, detail, amended):
    sheets = [lab.approved() for _each in range(3)]
    combined = combine(lab.supervisor, sheets)
    setattr(getattr(lab, record), detail, "Số 12 mới")
    {"client": save_client, "project": save_project}[record](lab.technician, getattr(lab, record))
    amendment = lifecycle.amend(lab.technician, sheets.pop(amended), "Đọc nhầm")
    lab.type(amendment, {"determinations.0.wet_g": "32,99"})
    lab.approve(amendment)

    revised = Report.objects.current().get(number=combined.number)
    assert set(revised.sheets.all()) == {amendment, *sheets}
    assert revised.pk not in outdated()
    text = text_of(revised)
    assert in_order(text, "Đọc nhầm", amendment.sample.number, "22,9", "→ Số 12 mới", "32,87 g → 32,99 g")
    assert ("Không còn trong báo cáo này" in text, text.count("→ Số 12 mới")) == (False, 1)


def test_a_second_correction_replaces_that_of_a_reissue(lab):
    sheets = [lab.approved() for _each in range(2)]
    combined = combine(lab.supervisor, sheets)
    rename(lab)
    reissuing.reissue(lab.supervisor, [combined], "Sai tên")
    rename(lab, "Ban Quản lý dự án")
    lab.approve(lifecycle.amend(lab.technician, sheets[1], "Sửa"))
    last = Report.objects.current().get(number=combined.number)
    assert [each["client"]["name"] for each in last.snapshots()] == ["Ban Quản lý dự án"] * 2
    assert "Ban QLDA số 2 → Ban Quản lý dự án" in text_of(last)


def test_an_amendment_after_a_reissue_takes_the_next_revision_in_its_draft_too(lab):
    sheet = lab.approved()
    rename(lab)
    reissuing.reissue(lab.supervisor, [own_report(sheet)], "Sai tên")
    (draft := Draft(amendment := lifecycle.amend(lab.technician, sheet, "Sửa"))).render()
    assert "Lần ban hành 3" in pdf_pages(draft.content())[0]
    assert (own_report(lab.approve(amendment)).revision, outdated()) == (3, {})


def test_a_reissued_sheet_combines_with_a_later_one(lab):
    earlier = lab.approved()
    rename(lab)
    later = lab.approved()
    with pytest.raises(ValidationError, match="Reissue one first"):
        combine(lab.supervisor, [earlier, later])
    reissuing.reissue(lab.supervisor, [own_report(earlier)], "Sai tên")
    assert "Ban Quản lý dự án" not in text_of(combine(lab.supervisor, [earlier, later]))


def test_a_name_that_changes_again_under_review_is_not_printed_unseen(lab):
    report = own_report(lab.approved())
    rename(lab)
    seen = [outdated()[report.pk].digest]
    rename(lab, "Someone else")
    with pytest.raises(StaleError):
        reissuing.reissue(lab.supervisor, [report], "Sai tên", seen)


def test_own_work_and_doubted_results_are_not_reissued_and_then_none_is(lab):
    road, second = Road(lab), lab.user("supervisor", "second")
    doubted, sound = own_report(road.tested(road.open(), *SOUND)), own_report(lab.approved())
    own = own_report(lab.approve(lab.filled(by=second)))
    lifecycle.void(lab.supervisor, road.test, "Wrong soil")
    rename(lab)
    with pytest.raises(PermissionDenied, match="own work"):
        reissuing.reissue(second, [sound, own], "Sai tên")
    with pytest.raises(PermissionDenied, match="in doubt"):
        reissuing.reissue(second, [doubted], "Sai tên")
    assert not Report.objects.filter(revision=2).exists()


def test_the_api_lists_and_reissues_once(lab):
    report, api = own_report(lab.approved()), lab.api(lab.supervisor)
    rename(lab)
    (found,) = api.get(f"/api/v1/reports/outdated/?client={lab.client.pk}").json()["results"]
    assert (found["report"], found["now"]["client"]["name"]) == (report.pk, "Ban QLDA số 2")
    given = {"reports": [report.pk], "reason": "Sai tên", "seen": [found["digest"]], "password": PASSWORD}
    assert [each["supersedes"] for each in api.post("/api/v1/reports/reissue/", given).json()] == [report.pk]
    assert api.post("/api/v1/reports/reissue/", given).status_code == 400


def test_a_new_letterhead_is_shown_to_whoever_reissues_and_cannot_slip_in(lab):
    report, api = own_report(lab.approved()), lab.api(lab.administrator)
    rename(lab)
    seen = [outdated()[report.pk].digest]
    api.patch("/api/v1/laboratory/", {"code": "LAS-XD 999", "typeface": "sans"})
    page = lab.browser(lab.supervisor).get("/reports/reissue/").text
    assert in_order(page, "<del>LAS-XD 123</del> → <strong>LAS-XD 999</strong>", "Typeface of reports")
    with pytest.raises(StaleError):
        reissuing.reissue(lab.supervisor, [report], "Sai tên", seen)


def test_a_dossier_and_the_ags4_file_are_headed_as_the_reissued_reports_are(lab):
    report = own_report(lab.approved())
    rename(lab)
    assert b"Ban Quan ly du an" in build(lab, "ags", project=lab.project.pk)
    reissuing.reissue(lab.supervisor, [report], "Sai tên")
    content = build(lab, "ags", project=lab.project.pk)
    assert (b"Ban Quan ly du an" in content, f"Report {report.number} (2)".encode() in content) == (False, True)
    assert "Đơn vị yêu cầu: Ban QLDA số 2" in pdf_pages(build(lab, "dossier", project=lab.project.pk))[0]
