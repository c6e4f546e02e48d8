"""The laboratory's own methods are guarded, verified, validated and backed up."""

from importlib.metadata import version
from io import StringIO

import pytest
from django.core.management import call_command
from django.db import DatabaseError

from apps.core import files
from apps.operations import daily, validation
from apps.own_methods import services
from apps.own_methods.models import Revision
from tests.laboratory import in_order, pdf_pages
from tests.operations.test_backup import back_up, contents
from tests.operations.test_verifying import damage, execute, tamper
from tests.own_methods.books import approved, drafted, workbook
from tests.own_methods.test_keeping import LOSS, SECOND, upload, with_result

pytestmark = pytest.mark.usefixtures("pdfs_at_once")

TAMPERING = {
    "UPDATE own_methods_readings SET cells = '{}'": "its readings are not those approved",
    "UPDATE own_methods_revision SET program_json = '{}' WHERE number = 1": "version 1: it is not what was approved",
    "UPDATE own_methods_revision SET key = 'x' WHERE number = 2": "not those that the history names",
}


@pytest.fixture
def method(lab):
    """Two versions, each with an approved sheet. The second has a further example."""
    lab.approved(approved(lab, method := drafted(lab, LOSS)).slug)
    services.redefine(lab.supervisor, method, with_result(method, places=3))
    services.add_example(lab.supervisor, method, upload(SECOND, "second.xlsx"))
    lab.approved(approved(lab, method).slug)
    return method


def test_the_database_refuses_and_verify_finds_what_was_forced(method):
    call_command("verify", stdout=StringIO())
    also = ["DELETE FROM own_methods_revision_authors", "UPDATE own_methods_method SET slug = 'x'"]
    for statement in [*TAMPERING, *also]:
        with pytest.raises(DatabaseError, match="kept as it is"):
            execute(statement)

    files.path_of(example := method.in_force.files[1]).unlink()
    assert example in daily._stored_files()
    for statement in [*TAMPERING, "UPDATE own_methods_method SET retired_because = 'x'"]:
        tamper(statement)
    found = damage()
    for fault in [*TAMPERING.values(), f"version 2: its file {example} cannot be read", "its status is not"]:
        assert fault in found


def test_every_example_of_every_version_is_validated(lab, method):
    services.retire(lab.supervisor, method, "Old")
    services.redefine(lab.supervisor, method, with_result(method, places=4))
    cases = [each for each in validation.run() if each.kind.key]
    assert [(each.kind.version, check.expected == check.obtained) for each in cases for check in each.checks] == [
        (1, True),
        (2, True),
        (2, True),
    ]
    text = " ".join(pdf_pages(validation.as_pdf(cases)))
    assert in_order(text, "3/3", f"formualizer {version('formualizer')}", "method.xlsx", "second.xlsx", "20,000")


def test_a_key_outlives_the_way_that_the_database_respells_numbers(lab):
    constants = {"D1": 1e22, "D2": 1e-300, "D3": 0.1 + 0.2, "D4": -0.0, "D5": 1.5e300, "D6": 3.0}
    content = workbook({"B1": 2, "B2": ("=B1*COUNT(D1:D6)", 12), **constants}, {"mass": "$B$1", "total": "$B$2"})
    key = approved(lab, drafted(lab, content)).key
    stored = Revision.objects.get()
    assert (stored.digest, 1.5e300 in stored.program.constants.values()) == (key, True)


def test_methods_survive_backup_and_restore(method, servers, tmp_path):
    before = contents(back_up(tmp_path / "before.zip"))
    servers.use_migrated_sqlite()
    servers.succeed("restore", tmp_path / "before.zip")
    assert "All is sound" in servers.succeed("verify")  # which calculates both sheets and every example again
    servers.succeed("backup", tmp_path / "after.zip")
    after = contents(tmp_path / "after.zip")
    assert [after[f"files/{name}"] for name in method.in_force.files] == [LOSS, SECOND]
    assert all(after[name].count(b"\n") == before[name].count(b"\n") > 1 for name in before if "own_methods" in name)
