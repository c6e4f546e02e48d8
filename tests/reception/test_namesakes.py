from django.urls import reverse

from apps.samples.models import Client
from apps.samples.namesakes import namesakes


def test_a_second_client_of_one_name_is_questioned_and_can_be_confirmed(lab):
    browser, new = lab.browser(lab.technician), reverse("samples:new-client")
    first = browser.post(new, {"name": "Cầu Đường <568>", "address": "Huế"}).url
    page = browser.post(new, {"name": " cau  duong<568>"})
    assert f'<a href="{first}">Cầu Đường &lt;568&gt;</a>' in page.text
    assert 'name="is_another"' in page.text
    assert browser.post(new, {"name": "cau duong<568>", "is_another": "on"}).status_code == 302
    assert browser.post(f"{first}edit/", {"name": "Cầu đường <568>", "seen": 1}).status_code == 302

    shorter = browser.post(new, {"name": "Cầu Đường"}).url
    assert list(browser.post(f"{shorter}edit/", {"name": "CẦU ĐƯỜNG <568>", "seen": 1}).context["form"].errors) == [
        "name"
    ]
    assert lab.api(lab.technician).post("/api/v1/clients/", {"name": "Cầu Đường"}).status_code == 201


def test_a_second_project_of_one_name_is_questioned_only_for_the_same_client(lab):
    browser, new = lab.browser(lab.technician), reverse("samples:new-project")
    one, other = (Client.objects.create(name=name).pk for name in "AB")
    posts = [{"client": one}, {"client": other}, {"client": one}, {"client": one, "is_another": "on"}]
    assert [browser.post(new, {"name": "Quốc lộ 1", **each}).status_code for each in posts] == [302, 302, 200, 302]


def test_a_firms_legal_form_does_not_tell_it_apart(lab):
    firm = Client.objects.create(name="Công ty Cổ phần Cầu đường 4")
    for name in ("Cty CP cầu đường 4", "CTCP Cầu đường 4", "Công ty TNHH MTV Cầu đường 4", "Cầu đường 4"):
        assert namesakes(name, Client.objects.all()) == [firm]
    assert not namesakes("Công ty CP Cầu đường", Client.objects.all())
