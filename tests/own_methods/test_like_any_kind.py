"""An own method in the shared pages, the API and the command: by version, and once it is retired."""

import json

import pytest
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command
from django.utils.html import escape

from apps.accounts.models import User
from apps.core import registry
from apps.gateway.services import arming
from apps.reception import models as reception
from apps.reports import reissuing
from apps.reports.models import own_report
from apps.samples.services import save_project
from apps.sheets.models import Sheet
from apps.sheets.services import entry, lifecycle
from tests.gateway.instrument import Instrument
from tests.laboratory import cells_of, text_of
from tests.own_methods.awkward import AFTER, MEAN, TITLE, Awkward, page, readings


@pytest.fixture
def own(lab):
    return Awkward(lab)


def test_the_api_takes_it_and_says_each_sheets_version(lab, own):
    api, sample = lab.api(lab.technician), lab.sample()
    first = api.post("/api/v1/sheets/", {"sample": sample.pk, "kind": own.slug}).json()
    assert api.post(f"/api/v1/calculate/{own.slug}/", readings()).json()["reported"]["mean_pct"] == "25.5"

    own.rename()
    listed = {each["slug"]: each for each in api.get("/api/v1/kinds/").json()}
    assert [listed[own.slug][name] for name in ("title", "version", "is_retired")] == ["Tên mới", 2, False]
    assert listed["moisture"]["version"] is None
    assert api.post(f"/api/v1/calculate/{own.slug}/", readings()).status_code == 400
    second = entry.request_test(lab.technician, sample, own.kind)  # asked for by one who saw the first version
    sheets = api.get(f"/api/v1/sheets/?kind={own.slug}").json()["results"]
    assert {each["id"]: each["kind_version"] for each in sheets} == {first["id"]: 1, second.pk: 2}
    assert "version 1 of the method" in page(lab, f"/sheets/{first['id']}/")

    for unknown in ("own-nothing", "nothing"):
        assert api.post(f"/api/v1/calculate/{unknown}/", {}).status_code == 404
        assert "kind" in api.post("/api/v1/sheets/", {"sample": sample.pk, "kind": unknown}).json()["errors"]


@pytest.mark.one_engine
def test_the_public_description_of_the_api_does_not_name_it(lab, own):
    described = lab.browser().get("/api/v1/schema/").content.decode()
    assert "/api/v1/calculate/{kind}/" in described
    assert own.slug not in described
    assert "Mòn" not in described


def test_the_command_calculates_it(own, tmp_path, capsys):
    (file := tmp_path / "readings.json").write_text(json.dumps(readings()))
    call_command("calculate", own.slug, file)
    assert json.loads(capsys.readouterr().out)["reported"]["mean_pct"] == "25.5"
    with pytest.raises(CommandError, match=own.slug):
        call_command("calculate", "own-nothing", file)


def test_a_mistyped_kind_needs_no_database():
    with pytest.raises(CommandError, match="moisture"):
        call_command("calculate", "moistur", "readings.json")


def test_its_words_stay_text_on_the_shared_pages(lab, own):
    sheet, draft = lab.approved(own.slug, readings()), lab.filled(own.slug, readings())
    lab.type(draft, {"specimens.0.after_g": "3760"})
    entry.assign(lab.supervisor, [draft], lab.technician)
    report, project = own_report(sheet), lab.project.pk
    for address in (
        *(f"/sheets/?kind={own.slug}", f"/reports/?kind={own.slug}", f"/search/?q={sheet.sample.number}"),
        *(sheet.get_absolute_url(), sheet.sample.get_absolute_url(), report.get_absolute_url()),
        *("/samples/new/", f"/projects/{project}/progress/", f"/projects/{project}/statement/"),
    ):
        assert escape(TITLE) in page(lab, address), address
    assert escape(TITLE) in page(lab, "/", lab.technician)
    assert escape(AFTER) in page(lab, f"/sheets/{draft.pk}/history/")


def test_a_report_keeps_its_version_on_the_qr_page_in_an_amendment_and_when_reissued(lab, own):
    sheet = lab.approved(own.slug, readings())
    own.rename()
    own.retire()
    facts = lab.browser().get(f"/api/v1/verify/{own_report(sheet).token}/").json()
    assert (facts["test"], [each["value"] for each in facts["results"]]) == (TITLE, ["25.5"])
    assert escape(MEAN) in page(lab, f"/v/{own_report(sheet).token}/")

    amendment = lifecycle.amend(lab.technician, sheet, "Misread")
    lab.type(amendment, {"specimens.0.after_g": "3700"})
    assert lab.approve(amendment).outcome["reported"]["mean_pct"] == "26.0"
    lab.project.name = "Đường mới"
    save_project(lab.supervisor, lab.project, "Renamed")
    (reissued,) = reissuing.reissue(lab.supervisor, [own_report(amendment)], "Renamed")
    assert str(reissued.kind.title) == TITLE
    assert MEAN in text_of(reissued)


def test_repeats_in_two_versions_stand_on_one_sample(lab, own):
    first = lab.approved(own.slug, readings())
    own.rename()
    second = lab.filled(own.slug, on=first.sample)
    shown = page(lab, first.sample.get_absolute_url())
    assert (escape(MEAN) in shown, "average_pct" in shown) == (True, True)
    assert lab.api(lab.reader).get(f"/api/v1/sheets/{second.pk}/").json()["repeats"] == []


def test_a_retired_method_opens_no_sheet(lab, own):
    sample, api, browser = lab.sample(), lab.api(lab.supervisor), lab.browser(lab.supervisor)
    test_set = api.post("/api/v1/test-sets/", {"name": "Đá dăm", "tests": ["moisture", own.slug]}).json()
    own.retire()

    with pytest.raises(ValidationError, match="is retired"):
        entry.request_test(lab.technician, sample, own.kind)
    arrival = {"project": lab.project.pk, "material": "Đá"}
    assert api.post("/api/v1/sheets/", {"sample": sample.pk, "kind": own.slug}).status_code == 400
    assert api.post("/api/v1/samples/", arrival | {"tests": [own.slug]}).status_code == 400
    assert "is retired" in browser.post(f"/samples/{sample.pk}/tests/", {"kind": own.slug}, follow=True).text
    assert escape(TITLE) not in page(lab, "/samples/new/") + page(lab, sample.get_absolute_url())
    assert api.post("/api/v1/samples/", arrival | {"test_set": test_set["id"]}).status_code == 201
    assert [each.kind_slug for each in Sheet.objects.all()] == ["moisture"]

    # The set can still be edited, and keeps the method.
    edit = f"/samples/test-sets/{test_set['id']}/"
    assert f"{escape(TITLE)} (retired)" in page(lab, edit)
    browser.post(edit, {"name": "Đá", "seen": 1, "tests": ["moisture", own.slug]})
    assert reception.TestSet.objects.get(name="Đá").tests == ["moisture", own.slug]


def test_saving_a_user_changes_only_the_boxes_that_were_changed(lab):
    built_in = [kind.slug for kind in (*registry.built_in(), *registry.compiled())]
    browser, address = lab.browser(lab.administrator), f"/users/{lab.supervisor.pk}/"

    def saved(offered, may_test, may_approve):
        given = {"full_name": "S", "username": "supervisor", "is_active": "on", "roles": ["supervisor"]}
        given |= {"seen": User.objects.get(pk=lab.supervisor.pk).version, "offered": " ".join(offered)}
        assert browser.post(address, given | {"may_test": may_test, "may_approve": may_approve}).status_code == 302
        user = User.objects.get(pk=lab.supervisor.pk)
        return user.may_test, user.may_approve

    assert f'name="offered" value="{" ".join(built_in)}"' in browser.get(address).text
    own = Awkward(lab)  # approved while that page is open
    assert saved(built_in, built_in, built_in[:1]) == (None, [built_in[0], own.slug])

    own.retire()
    every = [*built_in, own.slug]
    assert page(lab, address, lab.administrator).count(f"{escape(TITLE)} (retired)") == 2
    User.objects.filter(pk=lab.supervisor.pk).update(may_test=every)  # these, and no later one
    assert saved(every, every, every) == (every, None)


def test_a_person_may_be_kept_from_it(lab, own):
    sheet, api = lab.blank(own.slug), lab.api(lab.technician)
    User.objects.filter(pk=lab.technician.pk).update(may_test=["moisture"])
    assert api.put(f"/api/v1/sheets/{sheet.pk}/readings/", {"version": 1, "readings": readings()}).status_code == 403


def test_a_balance_is_offered_and_fills_a_cell_of_the_sheets_version(lab, own):
    sheet, balance = lab.blank(own.slug), Instrument(lab, "CAN-1", "balance")
    own.rename()
    assert list(arming.devices_for(sheet.kind)) == [balance.device]
    balance.arm(sheet, "specimens.0.after_g")
    balance.send("3.7505", "kg")
    assert cells_of(sheet)["specimens.0.after_g"] == "3750.5"
