"""A report's basis is withdrawn: a supervisor must decide, and its holders hear of both."""

import pytest

from apps.core.dispatch import left_for_the_sweep
from apps.delivery import services
from apps.delivery.models import Mail, Recall, needing_attention
from apps.reports.models import own_report
from apps.sheets.models import Use
from apps.sheets.services import lifecycle
from tests.accounts.test_clients import new_client
from tests.delivery.test_mail import later, mail
from tests.laboratory import history_of, in_order
from tests.sheets.test_links import field_sheet

DOUBTED, STANDS, RETIRED = (
    "Báo cáo đang được xem xét lại",
    "Báo cáo vẫn có giá trị",
    "Báo cáo đã bị thay thế hoặc bị hủy",
)


def resting(lab, *sources):
    sheet = lab.approved()
    Use.objects.bulk_create(Use(sheet=sheet, source=each) for each in sources)
    return sheet


def heard(mailbox):
    """The subject of each mail that brought no report."""
    subjects = [each["Subject"].partition("] ")[2].partition(":")[0] for each in mailbox.messages]
    return [each for each in subjects if each in (DOUBTED, STANDS, RETIRED)]


def test_it_heads_the_supervisors_work_and_the_holder_hears_of_the_doubt_and_the_decision(lab, mailbox):
    field = lab.approve(field_sheet(lab, proctor := lab.approved("compaction")))
    delivery, report, client = mail(lab, field), own_report(field), new_client(lab, lab.project)
    mail(lab, field), lab.submitted()
    pages = [(None, delivery.link_path), (None, report.verification_path), (client, "/")]
    lifecycle.void(lab.supervisor, proctor, "Nhầm")
    later()
    home = lab.browser(lab.supervisor).get("/").text
    assert in_order(home, 'id="to_decide"', field.get_absolute_url(), 'id="to_approve"')
    assert 'id="to_decide"' not in lab.browser(lab.technician).get("/").text
    assert ["Do not rely on" in lab.browser(user).get(path).text for user, path in pages] == [True] * 3
    assert (heard(mailbox), "hết hiệu lực" in (text := mailbox.messages[-1].get_content())) == ([DOUBTED], False)
    assert in_order(text, "Xin chưa sử dụng", report.number)

    lifecycle.confirm(lab.supervisor, field, "Cùng loại đất")
    assert 'id="to_decide"' not in lab.browser(lab.supervisor).get("/").text
    assert ["Do not rely on" in lab.browser(user).get(path).text for user, path in pages] == [False] * 3
    assert (heard(mailbox), needing_attention().exists()) == ([DOUBTED, STANDS], False)
    assert [each.action for each in history_of(report)][-2:] == ["warned", "reassured"]


@pytest.mark.parametrize("decision", ["void", "amend"])
def test_any_other_decision_is_told_as_a_recall(lab, mailbox, decision):
    mail(lab, sheet := resting(lab, source := lab.approved()))
    lifecycle.void(lab.supervisor, source, "Nhầm")
    if draft := getattr(lifecycle, decision)(lab.supervisor if decision == "void" else lab.technician, sheet, "Sửa"):
        assert 'id="to_decide"' in lab.browser(lab.supervisor).get("/").text
        lab.approve(draft)
    later()
    assert (heard(mailbox), 'id="to_decide"' in lab.browser(lab.supervisor).get("/").text) == (
        [DOUBTED, RETIRED],
        False,
    )


def test_a_doubt_is_told_through_other_tests_each_time_and_though_its_message_was_lost(lab, mailbox):
    middle = resting(lab, first := lab.approved(), second := lab.approved())
    mail(lab, resting(lab, middle))
    with left_for_the_sweep():
        lifecycle.void(lab.supervisor, first, "Nhầm")
    later()
    lifecycle.confirm(lab.supervisor, middle, "Không ảnh hưởng")
    lifecycle.void(lab.supervisor, second, "Nhầm")
    assert heard(mailbox) == [DOUBTED, STANDS, DOUBTED]


@pytest.mark.parametrize(("decision", "told"), [("confirm", []), ("void", [RETIRED])])
@pytest.mark.parametrize("delay", ["greylists", "is slow"])
def test_a_warning_that_is_overtaken_on_its_way_is_not_sent(lab, mailbox, delay, decision, told):
    mail(lab, sheet := resting(lab, source := lab.approved()))

    def decide():
        getattr(lifecycle, decision)(lab.supervisor, sheet, "Đã xem")

    mailbox.trouble, mailbox.meanwhile = delay, {"RCPT": decide} if delay == "is slow" else {}
    lifecycle.void(lab.supervisor, source, "Nhầm")
    mailbox.trouble = ""
    if delay == "greylists":
        decide()
    later()
    assert (heard(mailbox), Mail.objects.filter(sent_at=None).exists()) == (told, False)


def test_those_without_mail_are_listed_until_they_have_the_latest_news(lab):
    sheet = resting(lab, source := lab.approved())
    report, api, browser = own_report(sheet).pk, lab.api(lab.technician), lab.browser(lab.technician)
    warned, unwarned = (services.deliver(lab.technician, [own_report(sheet)], "hand", name) for name in "AB")
    lifecycle.void(lab.supervisor, source, "Nhầm")
    assert set(needing_attention()) == {warned, unwarned}
    assert "not to rely on these reports" in browser.get(warned.get_absolute_url()).text
    browser.post(f"{warned.get_absolute_url()}told/", {"reports": report, "news": "doubted"})
    lifecycle.confirm(lab.supervisor, sheet, "Không ảnh hưởng")
    assert list(needing_attention()) == [warned]
    lists = api.get(address := f"/api/v1/deliveries/{warned.pk}/").json()
    assert [lists[name] for name in ("untold", "untold_doubted", "untold_stands")] == [[], [], [report]]

    lifecycle.void(lab.supervisor, sheet, "Nhầm")
    assert api.post(f"{address}told/", {"reports": [report], "news": "stands"}).status_code == 409
    assert api.post(f"{address}told/", {"reports": [report]}).json()["untold"] == []
    assert [each.delivery for each in Recall.objects.untold()] == [unwarned]
