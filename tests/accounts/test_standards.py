"""The standard that a new sheet starts with, and the one that a report may name."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from django.apps import apps
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.test.utils import CaptureQueriesContext

from apps.accounts.models import Laboratory
from apps.core import registry
from apps.sheets import tasks
from apps.sheets.models import Recheck, Sheet
from apps.sheets.services import lifecycle, rechecks
from tests.laboratory import cells_of, example, history_of, in_order

every_choice = pytest.mark.parametrize(
    ("key", "option", "kind"),
    [
        pytest.param(key, option, kind, id=f"{kind.slug}-{option}")
        for key, choice in registry.standard_choices().items()
        for option in list(choice.options)[1:]
        for kind in choice.kinds
    ],
)


@every_choice
def test_a_new_sheet_follows_its_project_and_otherwise_the_laboratory(lab, key, option, kind):
    api, url = lab.api(lab.administrator), f"/api/v1/projects/{lab.project.pk}/"
    assert lab.blank(kind.slug).standard == kind.standards.main
    assert api.patch("/api/v1/laboratory/", {"standards": {key: option}}).status_code == 200
    sheet = lab.blank(kind.slug)
    assert (cells_of(sheet)[kind.default_cell], sheet.standard.key) == (option, option)
    assert api.patch(url, {"standards": {key: key}}).status_code == 200
    lab.project.refresh_from_db()
    assert lab.blank(kind.slug).standard == kind.standards.main


def test_the_compaction_standard_keeps_its_own_field_in_the_api(lab):
    api, url = lab.api(lab.technician), f"/api/v1/projects/{lab.project.pk}/"
    changed = api.patch(url, api.get(url).json() | {"compaction_standard": "tcvn-12790"}).json()
    assert (changed["compaction_standard"], changed["standards"]) == ("tcvn-12790", {"22-tcn-333": "tcvn-12790"})
    changed = api.patch(url, changed | {"standards": {"22-tcn-333": "22-tcn-333"}}).json()
    assert changed["compaction_standard"] == "22-tcn-333"
    assert api.patch(url, {"compaction_standard": ""}).json()["standards"] == {}


@pytest.mark.parametrize(
    "sent",
    [{"compaction_standard": "astm"}, {"standards": {"22-tcn-333": "tcvn-4196"}}, {"standards": {"other": ""}}],
)
def test_a_standard_that_the_kind_does_not_offer_is_refused(lab, sent):
    answer = lab.api(lab.technician).patch(f"/api/v1/projects/{lab.project.pk}/", sent)
    assert answer.status_code == 400
    assert next(iter(sent)) in answer.text


def test_a_projects_page_sets_and_shows_its_standards(lab):
    Laboratory.objects.update(standards={"22-tcn-333": "tcvn-12790"})
    browser, url = lab.browser(lab.technician), lab.project.get_absolute_url()
    assert in_order(browser.get(url).text, "Compaction, Bulk gravity", "TCVN 12790:2020")
    assert "TCVN 12790:2020, as the laboratory" in browser.get(f"{url}edit/").text
    posted = {"name": "Đường", "client": lab.client.pk, "seen": 1, "standards.22-tcn-333": "22-tcn-333"}
    assert in_order(browser.post(f"{url}edit/", posted, follow=True).text, "Bulk gravity", "22 TCN 333-06")
    lab.project.refresh_from_db()
    assert lab.project.standards == {"22-tcn-333": "22-tcn-333"}


@pytest.mark.embedded_only
def test_an_upgrade_keeps_each_projects_compaction_standard(servers):
    servers.use_migrated_sqlite()
    servers.succeed("migrate", "samples", "0005")
    path = next(Path(servers.env["LABDAT_DATA"]).glob("*.sqlite3"))
    with closing(sqlite3.connect(path)) as database, database:
        for table, given in (
            ("samples_client", {"id": 1}),
            ("samples_project", {"id": 1, "client_id": 1, "co_signers": "[]", "compaction_standard": "tcvn-12790"}),
            ("samples_project", {"id": 2, "client_id": 1, "co_signers": "[]"}),
        ):
            row = {column[1]: "" for column in database.execute(f"PRAGMA table_info({table})")} | given
            database.execute(f"INSERT INTO {table} VALUES ({', '.join('?' * len(row))})", list(row.values()))
    servers.succeed("migrate")
    with closing(sqlite3.connect(path)) as database:
        stored = [json.loads(text) for (text,) in database.execute("SELECT standards FROM samples_project ORDER BY id")]
    assert stored == [{"22-tcn-333": "tcvn-12790"}, {}]


@pytest.mark.parametrize("standard", registry.standards(), ids=lambda standard: standard.key)
def test_no_standard_is_an_edition_of_another(standard):
    assert [each for each in registry.standards() if standard.is_edition(each.designation)] == [standard]
    assert standard.is_edition(f"{standard.designation.lower()} (2031)")
    for other in ("ASTM D854", "BS 1377-2", "TCVN 9999", "AASHTO T 99", "ISO", "4999"):
        assert not standard.is_edition(other)
        assert not standard.is_edition(f"{standard.designation} / {other}")


def test_the_profile_takes_an_edition_and_refuses_another_standard(lab):
    api = lab.api(lab.administrator)
    refused = api.patch("/api/v1/laboratory/", {"designations": {"aashto-t-100": "TCVN 4195 100%"}})
    assert "is not an edition of AASHTO T 100" in refused.json()["errors"]["designations"][0]
    page = lab.browser(lab.administrator).post(Laboratory.current().get_absolute_url(), {"aashto-t-100": "ASTM D854"})
    assert "is not an edition" in page.context["form"].errors["aashto-t-100"][0]
    assert Laboratory.current().designations == {}
    assert api.patch("/api/v1/laboratory/", {"designations": {"aashto-t-100": "AASHTO T100-22"}}).status_code == 200


def upgrade():
    migration = MigrationLoader(None).get_migration("sheets", "0010_false_claims")
    migration.operations[0].code(apps, None)
    rechecks.follow_release()
    tasks.run_rechecks()


@every_choice
def test_an_upgrade_turns_a_name_in_the_profile_into_the_default(lab, key, option, kind):
    edition = registry.standard_choices()[key].options[option].designation.partition(":")[0] + ":1995"
    Laboratory.objects.update(designations={key: edition})
    untouched, begun = lab.blank(kind.slug), lab.filled(kind.slug)
    upgrade()
    profile = Laboratory.current()
    assert (profile.designations, profile.standards) == ({option: edition}, {key: option})
    new = lab.blank(kind.slug, project=lab.new_project("Mới"))
    cited = [Sheet.objects.get(pk=each.pk).designation for each in (untouched, lab.blank(kind.slug), new, begun)]
    assert cited == [edition, edition, edition, kind.standards.main.designation]
    assert history_of(untouched, field=kind.default_cell)[-1].new == option


def test_an_upgrade_keeps_editions_and_drops_a_standard_that_is_not_calculated(lab):
    named = {
        "tcvn-4196": "ASTM D2216",
        "aashto-t-215": "AASHTO T 215-22",
        "22-tcn-333": "22TCN333-05 / TCVN 12790:2021",
    }
    Laboratory.objects.update(designations=named)
    upgrade()
    kept = {"aashto-t-215": "AASHTO T 215-22", "22-tcn-333": "22TCN333-05", "tcvn-12790": "TCVN 12790:2021"}
    assert Laboratory.current().designations == kept
    assert "ASTM D2216" in history_of(Laboratory.current(), field="designations")[-1].old


def test_a_report_that_named_another_standard_is_reviewed_once(lab):
    Laboratory.objects.update(designations={"tcvn-4196": "TCVN 4196:1995"})
    lab.approved("moisture", example("moisture"))
    Laboratory.objects.update(designations={"tcvn-4196": "ASTM D2216"})
    claimed, rechecked = lab.approved(), lab.approved()
    Recheck.objects.create(sheet=rechecked, version=rechecked.kind.calculator.version, is_done=True)
    upgrade()
    api = lab.api(lab.supervisor)
    listed = api.get("/api/v1/sheets/?status=to-review").json()["results"]
    assert {each["id"] for each in listed} == {claimed.pk, rechecked.pk}
    assert api.get(f"/api/v1/sheets/{claimed.pk}/").json()["differences"] == [
        "The report names ASTM D2216, but the sheet was calculated by TCVN 4196:2012."
    ]
    lifecycle.confirm(lab.supervisor, claimed, "The client knows")
    upgrade()
    assert [each["id"] for each in api.get("/api/v1/sheets/?status=to-review").json()["results"]] == [rechecked.pk]


def test_a_start_reads_no_snapshot(lab):
    lab.approved()
    with CaptureQueriesContext(connection) as queries:
        rechecks.follow_release()
    assert [each["sql"] for each in queries if "snapshot" in each["sql"]] == []


def test_an_upgrade_takes_22_tcn_332_for_an_edition_of_tcvn_12792(lab):
    Laboratory.objects.update(designations={"aashto-t-193": "22 TCN 332-06"})
    upgrade()
    sheet = lab.blank("cbr")
    assert (sheet.standard.key, sheet.designation) == ("tcvn-12792", "22 TCN 332-06")


@pytest.mark.parametrize(
    ("key", "part", "whole"),
    [
        ("aashto-t-89", "AASHTO T 90-20", "AASHTO T 89, AASHTO T 90-20"),
        ("aashto-t-88", "AASHTO T 27-14", "AASHTO T 27-14, T 88"),
        ("aashto-m-145", "TCVN 9362:2012", "AASHTO M 145, ASTM D2487, TCVN 9362:2012"),
    ],
)
def test_an_edition_names_every_part_and_an_upgrade_completes_one_that_does_not(lab, key, part, whole):
    api = lab.api(lab.administrator)
    refused = api.patch("/api/v1/laboratory/", {"designations": {key: part}})
    assert "names only part" in refused.json()["errors"]["designations"][0]
    Laboratory.objects.update(designations={key: part})
    upgrade()
    assert Laboratory.current().designations == {key: whole}
    assert api.patch("/api/v1/laboratory/", {"designations": {key: whole}}).status_code == 200


def test_a_report_that_named_a_part_of_its_standard_is_not_reviewed(lab):
    Laboratory.objects.update(designations={"aashto-t-89": "AASHTO T 90"})
    assert lab.approved("atterberg").snapshot["standard"] == "AASHTO T 90"
    upgrade()
    assert not Recheck.objects.exclude(differences=[]).exists()
