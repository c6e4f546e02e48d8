import pytest
from django.test import Client
from django_otp.plugins.otp_totp.models import TOTPDevice

from apps.accounts.models import Laboratory, User
from apps.accounts.roles import Role
from apps.audit.models import Entry
from apps.demo import people


@pytest.fixture
def demo(lab, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    Laboratory.objects.update(is_demo=True)
    lab.administrator.set_password(people.password())
    User.objects.filter(username__in=people.LOGINS).update(password=lab.administrator.password)
    for role in set(Role) - set(User.objects.values_list("username", flat=True)):
        people.hire(lab.administrator, role.value, role.value, role)


def visitor(address="127.0.0.1", host="localhost", **options):
    return Client(REMOTE_ADDR=address, HTTP_HOST=host, **options)


def lets_in(browser, role):
    """Whether a click logs in as `role`, which must be whether the page offers it and gives the password away."""
    page = browser.get("/login/").text
    is_in = browser.post("/demo/enter/", {"role": role}).status_code == 302
    assert (f'name="role" value="{role}"' in page) == is_in
    assert (people.password() in page) == ('name="role"' in page)
    return is_in


def test_each_role_is_one_click_away_and_the_history_has_the_login(demo):
    browser = visitor()
    for role in Role.values:
        assert lets_in(browser, role)
        assert browser.get("/").wsgi_request.user.username == Entry.objects.latest("pk").actor.username == role
    assert visitor(enforce_csrf_checks=True).post("/demo/enter/", {"role": "client"}).status_code == 403
    for role, asked, reached in (
        ("supervisor", "/sheets/", "/sheets/"),
        ("supervisor", "//example.invalid/", "/"),
        ("client", "/sheets/", "/"),
    ):
        assert browser.post("/demo/enter/", {"role": role, "next": asked}).url == reached


def test_another_machine_first_shows_that_it_knows_the_password(demo, lab):
    assert not lets_in(visitor(host="testserver"), "technician")  # through a proxy on this machine
    phone = visitor("192.0.2.7")
    assert not lets_in(phone, "technician")
    phone.force_login(newcomer := people.hire(lab.administrator, "newcomer", "Newcomer", Role.READ_ONLY))
    assert not lets_in(phone, "technician")
    assert not lets_in(visitor(), newcomer.username)
    assert phone.post("/demo/try/", {"suggestion": "client"}).status_code == 404
    phone.post("/login/", {"username": "client", "password": people.password()})
    assert lets_in(phone, "supervisor")


@pytest.mark.parametrize("login", ["supervisor", "administrator"])
@pytest.mark.parametrize("claim", ["password", "two steps", "deactivated"])
def test_an_account_that_was_claimed_is_shut_and_the_administrators_shuts_all(demo, login, claim):
    user = User.objects.get(username=login)
    if claim == "password":
        user.set_password("a password of my own")
    elif claim == "two steps":
        TOTPDevice.objects.create(user=user, confirmed=True)
    user.is_active = claim != "deactivated"
    user.save()
    assert not lets_in(visitor(), login)
    assert lets_in(visitor(), "technician") == (login != "administrator")


def test_a_real_laboratory_has_no_such_door(demo):
    browser = visitor()
    assert lets_in(browser, "technician")
    Laboratory.objects.update(is_demo=False)
    assert not lets_in(browser, "administrator")
    assert browser.post("/demo/try/", {"suggestion": "client"}).status_code == 404
    assert "/demo/" not in browser.get("/").text
