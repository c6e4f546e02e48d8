from dataclasses import replace
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, transaction

from apps.audit import chain, protection
from apps.core import evaluation, files, registry
from apps.operations import protected, validation
from apps.sheets.services import lifecycle
from tests.gateway.instrument import Instrument
from tests.laboratory import in_order, pdf_pages

pytestmark = pytest.mark.usefixtures("pdfs_at_once")

TAMPERING = {
    "UPDATE audit_entry SET new = 'x' WHERE id = (SELECT MIN(id) FROM audit_entry)": "its content was changed",
    "UPDATE audit_entry SET link = 'x' WHERE position = 3": "does not follow",
    "DELETE FROM audit_entry WHERE position = 3": "the 1 before it in the chain are missing",
    "UPDATE sheets_sheet SET snapshot = '{}'": "cannot be read",
    "UPDATE sheets_sheet SET remarks = 'x'": "readings are not those approved: remarks",
    "UPDATE moisture_determination SET wet_g = tin_g": "readings are not those approved: determinations.0.wet_g",
    "UPDATE reports_report SET file = ''": "not the one that the history names",
}


def execute(statement):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)


def tamper(statement):
    with transaction.atomic():
        protection.remove()
        execute(statement)
        protection.install(protected.rules())


def damage(*arguments):
    with pytest.raises(CommandError, match="Faults found"):
        call_command("verify", *arguments, stdout=(output := StringIO()))
    return output.getvalue()


@pytest.fixture
def sheet(lab):
    sheet = lab.approved()
    chain.extend()
    return sheet


def test_the_database_itself_refuses(lab, sheet):
    Instrument(lab, "CAN-1", "balance").send()
    for statement in [
        *TAMPERING,
        "DELETE FROM audit_entry",
        "DELETE FROM gateway_reading",
        "UPDATE gateway_reading SET unit = 'kg'",
        "UPDATE sheets_sheet SET approved_at = NULL",
        "DELETE FROM moisture_determination",
        "DELETE FROM reports_report_sheets",
        "UPDATE reports_report SET number = 'x'",
        *["TRUNCATE audit_entry"] * (connection.vendor == "postgresql"),
    ]:
        with pytest.raises(DatabaseError, match="kept as it is"):
            execute(statement)


def test_a_laboratory_that_was_only_used_is_sound(lab):
    sheet = lab.approved()
    amendment = lifecycle.amend(lab.technician, sheet, "Misread")
    lab.type(amendment, {"determinations.0.wet_g": "32,99"})
    lifecycle.void(lab.supervisor, lab.approve(amendment), "Wrong sample")
    chain.extend()
    call_command("verify", "--expect", chain.head()[1], stdout=(output := StringIO()))
    assert "All is sound" in output.getvalue()


@pytest.mark.parametrize(("statement", "told"), TAMPERING.items())
@pytest.mark.both_engines
def test_what_was_done_behind_the_guards_is_named(sheet, statement, told):
    tamper(statement)
    assert told in damage()


def test_a_status_changed_by_hand_is_named(sheet):
    execute("UPDATE reports_report SET status = 'void'")
    assert f"({sheet.reports.get()}): its status" in damage()


def test_a_chain_cut_short_shows_only_against_its_noted_end(sheet):
    chain_length, end = chain.head()
    tamper(f"DELETE FROM audit_entry WHERE position = {chain_length}")
    assert "cut short or rewritten" in damage("--expect", end)


def test_changed_and_missing_files_are_named(lab):
    changed, missing = (lab.approved().reports.get() for _ in range(2))
    files.path_of(changed.file).write_bytes(b"%PDF-")
    files.path_of(missing.file).unlink()
    assert in_order(damage(), changed.number, "was changed", missing.number, "cannot be read")


def test_results_that_no_longer_follow_are_named(sheet, monkeypatch):
    calculate = evaluation.calculate

    def differently(*arguments, **options):
        outcome = calculate(*arguments, **options)
        return outcome | {"reported": outcome["reported"] | {"moisture_pct": "23.0"}}

    monkeypatch.setattr(evaluation, "calculate", differently)
    assert "moisture_pct was 22.9, and is 23.0" in damage()


def test_missing_guards_are_named_and_laid_again(sheet):
    protection.remove()
    try:
        assert "lacks these guards" in damage()
    finally:
        call_command("migrate", verbosity=0)
    assert protection.missing(protected.rules()) == []


def test_the_validation_report_prints_expected_beside_obtained(lab, tmp_path):
    call_command("validation_report", tmp_path / "report.pdf", stdout=StringIO())
    text = " ".join(pdf_pages((tmp_path / "report.pdf").read_bytes()))
    assert in_order(text, "7.11", "12,6 12,6", "2,38 2,38")
    assert {case.kind.slug for case in validation.run()} == {kind.slug for kind in registry.built_in()}


def test_a_wrong_installation_fails_its_validation(lab, tmp_path, monkeypatch):
    kind = registry.get("moisture")
    wrong = replace(
        kind,
        examples=replace(kind.examples, worked=[replace(kind.examples.worked[0], expected={"moisture_pct": "12.7"})]),
    )
    monkeypatch.setattr(registry, "built_in", lambda: [wrong])
    with pytest.raises(CommandError, match="does not give the expected results"):
        call_command("validation_report", tmp_path / "report.pdf", stdout=StringIO())
    assert "12,7 12,6" in pdf_pages((tmp_path / "report.pdf").read_bytes())[0]
