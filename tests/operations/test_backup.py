import sqlite3
from contextlib import closing
from datetime import time
from io import StringIO
from threading import Event
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command

from apps.core import registry
from apps.operations.archive import reading
from apps.operations.archive.layout import BackupError
from tests.gateway.instrument import Instrument
from tests.laboratory import at_once
from tests.requests.asking import ask
from tests.servers import POSTGRES_URL, QuickServers

pytestmark = pytest.mark.usefixtures("pdfs_at_once")


def back_up(path):
    call_command("backup", path, stdout=StringIO())
    return path


def contents(path):
    with ZipFile(path) as archive:
        names = set(archive.namelist()) - {"manifest.json"}
        return {name: archive.read(name) for name in names}


@pytest.mark.long
def test_a_backup_goes_through_either_engine_unchanged(lab, tmp_path):
    """On a PostgreSQL run, this goes to SQLite and back."""
    for kind in registry.built_in():
        lab.approved(kind.slug)
    Instrument(lab, "CAN-1", "balance").send()
    ask(lab, "moisture", wanted_time=time(8, 30))
    original = source = back_up(tmp_path / "0.zip")
    for step in ("embedded", "under-test") if POSTGRES_URL else ("under-test",):
        (tmp_path / step).mkdir()
        with QuickServers(tmp_path / step) as servers:
            if step == "under-test":
                servers.use_migrated_database()
                servers.succeed("prepare")
            servers.succeed("restore", source)
            assert "All is sound" in servers.succeed("verify")
            servers.succeed("backup", source := tmp_path / f"{step}.zip")
            assert "not empty" in servers.manage("restore", original).stderr
        before, after = contents(original), contents(source)
        added_to = {f"tables/{label}.jsonl" for label in ("audit.entry", "accounts.restoration")}
        assert all(after[name].startswith(before[name]) for name in added_to)
        assert {name for name in before | after if before.get(name) != after.get(name)} == {
            *added_to,
            "tables/accounts.counter.jsonl",
        }


def test_a_backup_taken_while_people_work_is_of_one_moment(lab, servers, tmp_path):
    is_done = Event()

    def work():
        while not is_done.is_set():
            lab.approved()

    def back_up_twice():
        try:
            return [back_up(tmp_path / "backup.zip") for _ in range(2)]
        finally:
            is_done.set()

    lab.approved()
    assert not any(isinstance(each, Exception) for each in at_once(work, back_up_twice))
    servers.use_migrated_sqlite()
    servers.succeed("restore", tmp_path / "backup.zip")
    servers.succeed("verify")


def repacked(path, change):
    with ZipFile(path) as archive:
        members = change({name: archive.read(name) for name in archive.namelist()})
    with ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)


DAMAGE = {
    "damaged, or is not": lambda path: path.write_bytes(path.read_bytes()[:-100]),
    "not as it was written": lambda path: repacked(path, lambda all_: all_ | {"tables/audit.entry.jsonl": b"[]"}),
    "is missing": lambda path: repacked(path, lambda all_: {k: v for k, v in all_.items() if not k.endswith(".pdf")}),
    "does not belong": lambda path: repacked(path, lambda all_: all_ | {"files/../secret-key": b"x"}),
    "later release": lambda path: repacked(
        path, lambda all_: all_ | {"manifest.json": all_["manifest.json"].replace(b"0001_initial", b"9999_later", 1)}
    ),
}


@pytest.mark.parametrize("told", DAMAGE)
def test_a_damaged_archive_is_refused_before_anything_changes(lab, servers, tmp_path, told):
    lab.approved()
    DAMAGE[told](back_up(tmp_path / "backup.zip"))
    done = servers.manage("restore", tmp_path / "backup.zip")
    assert (done.returncode, told in done.stderr, "Traceback" in done.stderr) == (1, True, False)
    assert not (tmp_path / "data/files").exists()
    with closing(sqlite3.connect(tmp_path / "data/labdat.sqlite3")) as database:
        assert database.execute("SELECT name FROM sqlite_master").fetchall() == []


def test_a_laboratory_in_use_is_never_overwritten(lab, tmp_path):
    with pytest.raises(BackupError, match="not empty"):
        reading.restore(back_up(tmp_path / "backup.zip"))


def test_administrators_see_the_age_of_the_last_backup(lab, tmp_path):
    browser = lab.browser(lab.administrator)
    with pytest.raises(CommandError, match="Cannot write"):
        back_up(tmp_path / "no folder/backup.zip")
    assert "None has been made" in browser.get("/status/warnings/").text
    back_up(tmp_path / "backup.zip")
    assert "(today)" in browser.get("/status/warnings/").text


@pytest.mark.embedded_only
def test_an_upgrade_first_copies_the_embedded_database_and_an_older_backup_still_loads(servers, tmp_path):
    servers.use_migrated_sqlite()
    servers.succeed("prepare")
    servers.shell("from tests.laboratory import Lab; Lab().sample()")
    assert not list(tmp_path.glob("data/backups/*"))
    servers.succeed("migrate", "permeability", "zero")  # as a release before that method left it
    servers.succeed("backup", tmp_path / "older.zip")
    before = set((tmp_path / "data/backups").iterdir())
    servers.succeed("prepare")
    (copy,) = set((tmp_path / "data/backups").iterdir()) - before
    with closing(sqlite3.connect(copy)) as database:
        assert database.execute("SELECT material FROM samples_sample").fetchall() == [("Sét pha",)]
        assert not database.execute("SELECT 1 FROM django_migrations WHERE app = 'permeability'").fetchall()

    servers.env["LABDAT_DATA"] = str(tmp_path / "new")
    servers.use_migrated_sqlite()
    servers.succeed("prepare")
    servers.succeed("restore", tmp_path / "older.zip")
    assert "All is sound" in servers.succeed("verify")
