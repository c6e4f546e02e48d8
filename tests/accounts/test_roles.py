"""Several roles for one person, and who may test and approve each method."""

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from apps.accounts import services
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.audit.models import Action
from apps.sheets.models import Sheet
from apps.sheets.services import entry, lifecycle
from tests.laboratory import PASSWORD, history_of


def change(lab, user, **values):
    for name, value in values.items():
        setattr(user, name, value)
    services.save_user(lab.administrator, user)


def test_the_head_can_manage_and_approve_but_never_their_own_work(lab):
    head = lab.administrator
    change(lab, head, roles=["supervisor", "administrator"])
    assert (head.role, head.can(Permission.MANAGE)) == ("administrator", True)

    colleagues, own = lab.submitted(), lab.filled(by=head)
    lifecycle.submit(lab.technician, own, own.version)
    lifecycle.approve(head, colleagues, colleagues.version)
    assert colleagues.status == "approved"
    with pytest.raises(PermissionDenied, match="someone else"):
        lifecycle.approve(head, own, own.version)


@pytest.mark.parametrize(
    ("sent", "roles"),
    [
        ({"role": "read-only"}, ["read-only"]),
        ({"role": "administrator"}, ["administrator", "supervisor"]),
        ({"role": "technician", "roles": ["administrator", "supervisor"]}, ["technician"]),
        ({"role": "administrator", "roles": ["technician"]}, ["technician"]),
        ({"full_name": "Deputy"}, ["administrator", "supervisor"]),
    ],
)
def test_a_program_that_knows_only_role_keeps_working(lab, sent, roles):
    api = lab.api(lab.administrator)
    new = {"username": "deputy", "full_name": "D", "password": PASSWORD, "roles": ["supervisor", "administrator"]}
    made = api.post("/api/v1/users/", new).json()
    assert (made["role"], made["roles"]) == ("administrator", ["administrator", "supervisor"])

    now = api.patch(f"/api/v1/users/{made['id']}/", sent).json()
    assert (now["role"], now["roles"]) == (roles[0], roles)
    assert User.objects.get(pk=made["id"]).can(Permission.APPROVE) is ("supervisor" in roles)


def test_a_former_role_does_not_come_back_with_the_main_one(lab):
    deputy = lab.user("administrator", "deputy")
    change(lab, deputy, roles=["administrator", "supervisor"])
    change(lab, deputy, role="read-only")
    change(lab, deputy, role="administrator")
    assert not deputy.can(Permission.APPROVE)


def test_the_history_names_roles_as_every_release_stored_them(lab):
    user = lab.user("technician", "deputy")
    old = {"role": ("read-only", "client"), "several_roles": ("", '["administrator", "technician"]')}
    audit.log(lab.administrator, user, Action.CHANGED, old)
    change(lab, user, roles=["technician", "supervisor"])
    history = lab.browser(lab.administrator).get(f"/users/{user.pk}/").text.rpartition("</form>")[2]
    for words in ("Read-only", "Client or consultant", "Administrator, Technician", "Supervisor, Technician"):
        assert words in history
    assert "former field" not in history


def test_the_list_is_sorted_by_the_highest_role(lab):
    change(lab, lab.technician, roles=["technician", "administrator"])
    found = [each["role"] for each in lab.api(lab.administrator).get("/api/v1/users/?sort=role").json()["results"]]
    assert found == sorted(found)


@pytest.mark.one_engine
def test_an_upgrade_keeps_the_roles_that_each_person_had(lab):
    stored = {
        "administrator": ("administrator", ["administrator", "supervisor"]),
        "supervisor": ("supervisor", []),
        "technician": ("read-only", ["supervisor", "technician"]),  # a list that no longer counted
    }
    before = [("accounts", "0006_restoration")]
    try:
        call_command("migrate", *before[0], verbosity=0)
        users = MigrationLoader(connection).project_state(before).apps.get_model("accounts", "User").objects
        for username, (role, several_roles) in stored.items():
            users.filter(username=username).update(role=role, several_roles=several_roles)
    finally:
        call_command("migrate", verbosity=0)
    assert [User.objects.get(username=username).roles for username in stored] == [
        ["administrator", "supervisor"],
        ["supervisor"],
        ["read-only"],
    ]


def test_the_list_finds_a_person_by_any_of_their_roles(lab):
    change(lab, lab.administrator, roles=["administrator", "supervisor"])
    found = lab.api(lab.administrator).get("/api/v1/users/?role=supervisor").json()["results"]
    assert [each["username"] for each in found] == ["administrator", "supervisor"]


@pytest.mark.parametrize("sent", [{"roles": ["client", "read-only"]}, {"roles": []}, {"may_test": ["slump"]}])
def test_what_makes_no_sense_is_refused(lab, sent):
    answer = lab.api(lab.administrator).patch(f"/api/v1/users/{lab.reader.pk}/", sent)
    assert (answer.status_code, list(answer.json()["errors"])) == (400, list(sent))


def test_a_test_is_entered_only_by_those_authorised_for_it(lab):
    change(lab, lab.technician, may_test=["compaction"])
    sheet = lab.filled(by=lab.supervisor)
    for act in (
        lambda: lab.type(sheet, {"remarks": "x"}),
        lambda: lifecycle.submit(lab.technician, sheet, sheet.version),
    ):
        with pytest.raises(PermissionDenied, match="not authorised to do"):
            act()
    with pytest.raises(ValidationError, match="Technician is not authorised"):
        entry.assign(lab.supervisor, [sheet], lab.technician)
    page = lab.browser(lab.technician).get(sheet.get_absolute_url()).text
    assert "not authorised to do" in page
    assert f'data-save-url="/sheets/{sheet.pk}/save/"' not in page
    assert lab.submitted("compaction").status == "submitted"
    assert history_of(lab.technician, field="may_test")[0].new == '["compaction"]'


def test_a_test_is_approved_only_by_those_authorised_for_it(lab):
    change(lab, lab.supervisor, may_approve=["compaction"])
    moisture, compaction = lab.submitted(), lab.submitted("compaction")
    assert list(Sheet.objects.awaiting(lab.supervisor)) == [compaction]
    for act in (lifecycle.send_back, lifecycle.void):
        with pytest.raises(PermissionDenied, match="not authorised to approve"):
            act(lab.supervisor, moisture, "No")
    with pytest.raises(PermissionDenied, match="not authorised to approve"):
        lifecycle.approve(lab.supervisor, moisture, moisture.version)
    lifecycle.approve(lab.supervisor, compaction, compaction.version)
    assert compaction.status == "approved"


def test_the_form_keeps_roles_and_tests(lab):
    given = {"full_name": "T", "username": "technician", "is_active": "on", "seen": 1}
    given |= {"roles": ["technician", "supervisor"], "may_test": ["moisture"]}
    lab.browser(lab.administrator).post(f"/users/{lab.technician.pk}/", given)
    user = User.objects.get(pk=lab.technician.pk)
    assert (user.roles, user.may_test, user.may_approve) == (["supervisor", "technician"], ["moisture"], [])
