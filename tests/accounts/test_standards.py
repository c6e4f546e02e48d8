"""The standard that a new sheet starts with, and the one that a report may name."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from apps.accounts.models import Laboratory
from apps.core import registry
from tests.laboratory import cells_of, in_order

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
    assert lab.blank(kind.slug).standard == kind.standard
    assert api.patch("/api/v1/laboratory/", {"standards": {key: option}}).status_code == 200
    sheet = lab.blank(kind.slug)
    assert (cells_of(sheet)[kind.default_cell], sheet.standard.key) == (option, option)
    assert api.patch(url, {"standards": {key: key}}).status_code == 200
    lab.project.refresh_from_db()
    assert lab.blank(kind.slug).standard == kind.standard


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
    assert "As the laboratory: TCVN 12790:2020" in browser.get(f"{url}edit/").text
    posted = {"name": "Đường", "client": lab.client.pk, "seen": 1, "standards.22-tcn-333": "22-tcn-333"}
    assert in_order(browser.post(f"{url}edit/", posted, follow=True).text, "Bulk gravity", "22 TCN 333-06")
    lab.project.refresh_from_db()
    assert lab.project.standards == {"22-tcn-333": "22-tcn-333"}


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
