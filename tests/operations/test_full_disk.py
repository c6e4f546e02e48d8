from contextlib import contextmanager
from io import StringIO
from pathlib import Path

import pytest
from django.core.management import call_command
from django.db import connection

from apps.core import files
from apps.operations.models import Backup
from tests.released import unpack

_REFUSE = "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END'"


@contextmanager
def no_room_in(*tables):
    """The database answers every write to these tables with its own error for a full disk."""
    triggers = [(f"full_{table}_{event}", event, table) for table in tables for event in ("insert", "update")]
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("CREATE TABLE ballast (content)")
            action, undo = "BEGIN INSERT INTO ballast VALUES (zeroblob(100000000)); END", "DROP TABLE ballast"
            cursor.execute("PRAGMA max_page_count=10000")
        else:
            cursor.execute(_REFUSE)
            action, undo = "EXECUTE FUNCTION no_room()", "DROP FUNCTION no_room CASCADE"
        for name, event, table in triggers:
            cursor.execute(f"CREATE TRIGGER {name} BEFORE {event} ON {table} {action}")
    try:
        yield
    finally:
        with connection.cursor() as cursor:
            for name, _event, _table in triggers * (connection.vendor == "sqlite"):
                cursor.execute(f"DROP TRIGGER {name}")
            cursor.execute(undo)
        connection.close()


def test_a_database_that_takes_no_write_is_still_backed_up(lab, servers, tmp_path):
    lab.sample()
    with no_room_in("audit_entry", "operations_backup"):
        call_command("backup", tmp_path / "backup.zip", stdout=StringIO())
    assert not Backup.objects.exists()
    servers.use_migrated_sqlite()
    servers.succeed("restore", tmp_path / "backup.zip")
    assert "All is sound" in servers.succeed("verify")


@pytest.mark.embedded_only
def test_a_backup_needs_no_index_file_beside_the_database(servers, tmp_path):
    unpack(tmp_path)
    (tmp_path / "data/labdat.sqlite3-shm").symlink_to("/dev/full")
    assert "Wrote" in servers.succeed("backup", tmp_path / "new.zip")


def test_people_and_programs_are_told_that_the_disk_is_full(lab):
    browser, api = lab.browser(lab.technician), lab.api(lab.technician)
    browser.raise_request_exception = api.raise_request_exception = False
    session = browser.session
    session["active_at"] -= 60  # so that the next page saves the login
    session.save()
    with no_room_in("audit_entry", "django_session"):
        page, answer = browser.get("/"), api.post("/api/v1/clients/", {"name": "Công ty A"})
    assert (page.status_code, "disk is full" in page.text) == (507, True)
    assert (answer.status_code, answer.json()["code"]) == (507, "disk_full")


def test_a_file_that_finds_no_room_says_so(lab, monkeypatch):
    api = lab.api(lab.technician)
    api.raise_request_exception = False
    monkeypatch.setattr(files, "_partial", lambda: Path("/dev/full").open("wb", buffering=0))  # noqa: SIM115
    answer = api.post("/api/v1/imports/", {"subject": "samples", "file": StringIO("a,b")}, format="multipart")
    assert (answer.status_code, answer.json()["code"]) == (507, "disk_full")
