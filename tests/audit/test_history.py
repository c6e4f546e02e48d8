import pytest

from apps.audit.models import Entry
from apps.samples.models import Client
from tests.laboratory import history_of


def test_history_cannot_be_changed(lab):
    entry = Entry.objects.first()
    for change in (entry.save, entry.delete, Entry.objects.all().delete, lambda: Entry.objects.update(new="")):
        with pytest.raises(TypeError):
            change()


def test_an_edit_logs_old_new_who_and_why(lab):
    form = {"name": "Mới", "seen": 1, "reason": "Đổi tên"}
    lab.browser(lab.supervisor).post(f"/clients/{lab.client.pk}/edit/", form)
    (entry,) = history_of(lab.client, action="changed")
    assert (entry.old, entry.new, entry.actor, entry.reason) == ("Ban Quản lý dự án", "Mới", lab.supervisor, "Đổi tên")


def test_a_colleagues_edit_is_not_overwritten_unseen(lab):
    url, browser = f"/clients/{lab.client.pk}/edit/", lab.browser(lab.technician)
    lab.browser(lab.supervisor).post(url, {"name": "Theirs", "seen": 1})
    page = browser.post(url, {"name": "Mine", "seen": 1})
    assert "Someone changed this record" in page.text
    assert (page.context["form"]["name"].value(), Client.objects.get().name) == ("Mine", "Theirs")
    browser.post(url, {"name": "Mine", "seen": page.context["form"]["seen"].value()})
    assert Client.objects.get().name == "Mine"
