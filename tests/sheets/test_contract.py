"""What every registered kind of sheet must do. A new kind is tested here without a line being added."""

import re
from html import escape
from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import translation
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pypdf import PdfReader

from apps.core import evaluation
from apps.core.cells import nest, pattern_of
from apps.core.documents import to_cells
from apps.core.errors import ConflictError, StaleError
from apps.core.fields import Number, Text
from apps.core.text import with_powers
from apps.equipment.services import save_equipment
from apps.samples.services import update_sample
from apps.sheets.models import Sheet
from apps.sheets.services import entry, lifecycle
from apps.sheets.worksheet import Worksheet
from tests.laboratory import (
    cells_of,
    days_ago,
    every_kind,
    example,
    history_of,
    pdf_of,
    pdf_pages,
    text_of,
)
from tests.sheets.pieces import entries_in

pytestmark = every_kind

BAD_NUMBERS = ["abc", "-99999", "NaN", "Infinity", "1e999", "9" * 400, "1,2,3", "\x00", "<b>5</b>"]


def example_cells(kind, field_type=object):
    cells, _problems = to_cells(kind.schema, kind.examples.sheets[0].readings)
    return {path: text for path, text in cells.items() if isinstance(kind.schema.input_at(path), field_type)}


def every_cell(kind):
    """One cell of each field."""
    return {pattern.replace("*", "0"): field for pattern, field in kind.schema.inputs.items()}


@pytest.mark.both_engines
def test_a_stored_sheet_answers_as_the_calculation_contract_does(lab, kind):
    api = lab.api(lab.reader)
    for each in kind.examples.sheets:
        sheet = api.get(f"/api/v1/sheets/{lab.filled(kind.slug, each.readings).pk}/").json()
        answered = api.post(f"/api/v1/calculate/{kind.slug}/", each.readings).json()
        assert answered["reported"]
        assert {name: sheet[name] for name in answered} == answered
        assert sheet["errors"] == {}


@pytest.mark.both_engines
def test_the_digits_typed_come_back(lab, kind):
    numbers = example_cells(kind, Number)
    sheet = lab.blank(kind.slug)
    lab.type(
        sheet, {path: (text if "." in text else f"{text}.").replace(".", ",") + "00" for path, text in numbers.items()}
    )
    stored = cells_of(sheet)
    assert {path: stored[path] for path in numbers} == {
        path: (text if "." in text else f"{text}.") + "00" for path, text in numbers.items()
    }


@pytest.mark.both_engines
def test_the_headline_results_are_in_typed_columns(lab, kind):
    sheet = lab.filled(kind.slug)
    assert (headline := sheet.outcome["results"][kind.headline[0]]) is not None
    if not kind.key:  # own methods have no table of results
        assert getattr(kind.storage.result_model.objects.get(pk=sheet.pk), kind.headline[0]) == headline


def test_roles(lab, kind):
    sheet = lab.filled(kind.slug)
    for refused in (
        lambda: entry.request_test(lab.reader, sheet.sample, kind),
        lambda: entry.edit_cells(lab.reader, sheet, sheet.version, {"remarks": "x"}),
        lambda: entry.replace_readings(lab.reader, sheet, sheet.version, {}),
        lambda: lifecycle.submit(lab.reader, sheet, sheet.version),
        lambda: lifecycle.void(lab.reader, sheet, "why"),
    ):
        with pytest.raises(PermissionDenied):
            refused()
    lifecycle.submit(lab.technician, sheet, sheet.version)
    for user in (lab.reader, lab.user("technician", "colleague"), lab.administrator):
        with pytest.raises(PermissionDenied):
            lifecycle.approve(user, sheet, sheet.version)
        with pytest.raises(PermissionDenied):
            lifecycle.send_back(user, sheet, "why")
        with pytest.raises(PermissionDenied):
            lifecycle.void(user, sheet, "why")
    assert Sheet.objects.get(pk=sheet.pk).status == "submitted"


def test_the_whole_life_cycle_and_its_history(lab, kind):
    sheet = lab.submitted(kind.slug)
    lifecycle.send_back(lab.supervisor, sheet, "Check the log")
    lab.type(sheet, {"remarks": "Checked"})
    first = lab.approve(sheet).reports.get()
    issued = pdf_of(first)

    amendment = lifecycle.amend(lab.technician, sheet, "Wrong remark")
    assert cells_of(amendment) == cells_of(sheet)
    assert sheet.status == "approved"
    lab.type(amendment, {"remarks": "Rechecked"})
    second = lab.approve(amendment).reports.get()
    assert (second.number, second.revision, second.supersedes) == (first.number, 2, first)
    assert (cells_of(sheet)["remarks"], sheet.status) == ("Checked", "superseded")
    assert (pdf_of(first), first.status) == (issued, "superseded")
    assert "Wrong remark" in text_of(second)

    lifecycle.void(lab.supervisor, amendment, "Wrong sample")
    second.refresh_from_db()
    assert (amendment.status, second.status) == ("void", "void")

    assert [(each.new, each.actor, each.reason) for each in history_of(sheet, field="status")] == [
        ("submitted", lab.technician, ""),
        ("returned", lab.supervisor, "Check the log"),
        ("submitted", lab.technician, ""),
        ("approved", lab.supervisor, ""),
        ("superseded", lab.supervisor, "Wrong remark"),
    ]
    (change,) = history_of(amendment, field="remarks")
    assert (change.old, change.new, change.reason) == ("Checked", "Rechecked", "Wrong remark")


def test_every_value_is_audited(lab, kind):
    sheet = lab.filled(kind.slug)
    latest = {each.field: each.new for each in history_of(sheet) if each.field}
    assert {path: text for path, text in latest.items() if text} == cells_of(sheet)
    path, text = next(iter(example_cells(kind, Number).items()))
    lab.type(sheet, {path: ""}, by=lab.supervisor, reason="Smudged")
    last = history_of(sheet)[-1]
    assert (last.field, last.old, last.new, last.actor, last.reason) == (path, text, "", lab.supervisor, "Smudged")
    page = lab.browser(lab.reader).get(f"/sheets/{sheet.pk}/history/", {"cell": path}).text
    assert all(each in page for each in (escape(kind.schema.describe(path)), f"<del>{text}</del>", "Smudged"))


def test_nobody_approves_what_they_entered_changed_or_submitted(lab, kind):
    entered, changed, submitted = lab.filled(kind.slug, by=lab.supervisor), lab.filled(kind.slug), lab.filled(kind.slug)
    lab.type(changed, {"remarks": "x"}, by=lab.supervisor)
    for sheet, submitter in ((entered, lab.technician), (changed, lab.technician), (submitted, lab.supervisor)):
        lifecycle.submit(submitter, sheet, sheet.version)
        with pytest.raises(PermissionDenied):
            lifecycle.approve(lab.supervisor, sheet, sheet.version)
    assert not Sheet.objects.awaiting(lab.supervisor)

    lifecycle.approve(lab.user("supervisor", "colleague"), entered, entered.version)
    with pytest.raises(PermissionDenied):
        lab.approve(lifecycle.amend(lab.technician, entered, "The readings are still the supervisor's"))


def test_a_stale_save_is_refused(lab, kind):
    sheet = lab.filled(kind.slug)
    seen = sheet.version
    lab.type(sheet, {"remarks": "first"})
    with pytest.raises(StaleError):
        entry.edit_cells(lab.technician, sheet, seen, {"remarks": "second"})
    with pytest.raises(StaleError):
        lifecycle.submit(lab.technician, sheet, seen)
    assert cells_of(sheet)["remarks"] == "first"


def change_its_subject(lab, sheet):
    if sheet.sample:
        sheet.sample.material = "Something else"
        update_sample(lab.technician, sheet.sample)
    else:
        sheet.calibrates.serial = "Something else"
        save_equipment(lab.supervisor, sheet.calibrates)


def test_an_approval_is_of_the_version_seen(lab, kind):
    sheet = lab.submitted(kind.slug)
    seen = sheet.version
    change_its_subject(lab, sheet)
    with pytest.raises(StaleError):
        lifecycle.approve(lab.supervisor, sheet, seen)


@pytest.mark.both_engines
def test_approved_data_cannot_change(lab, kind):
    sheet = lab.approved(kind.slug)
    cells, snapshot = cells_of(sheet), sheet.snapshot
    for refused in (
        lambda: entry.edit_cells(lab.technician, sheet, sheet.version, {"remarks": "x"}),
        lambda: entry.replace_readings(lab.supervisor, sheet, sheet.version, {}),
        lambda: lifecycle.submit(lab.technician, sheet, sheet.version),
        lambda: lifecycle.send_back(lab.supervisor, sheet, "why"),
        lambda: lifecycle.approve(lab.supervisor, sheet, sheet.version),
    ):
        with pytest.raises(ConflictError):
            refused()
    change_its_subject(lab, sheet)
    assert (cells_of(sheet), sheet.snapshot) == (cells, snapshot)
    assert lab.api(lab.supervisor).delete(f"/api/v1/sheets/{sheet.pk}/").status_code == 405


def test_equipment_out_of_calibration_stops_the_submission(lab, kind):
    lab.equipment("CAN-9", calibrated_days_ago=366)
    sheet = lab.filled(kind.slug, example(kind.slug, equipment="CAN-9"))
    refused = lab.api(lab.technician).post(f"/api/v1/sheets/{sheet.pk}/submit/", {"version": sheet.version})
    assert refused.json() == {
        "errors": {"equipment": [f"The calibration or check of CAN-9 ran out on {days_ago(1):%d/%m/%Y}."]}
    }


def test_a_blank_sheet_cannot_be_submitted(lab, kind):
    sheet = lab.blank(kind.slug)
    lab.type(sheet, {"remarks": "Nothing measured"})
    with pytest.raises(ValidationError):
        lifecycle.submit(lab.technician, sheet, sheet.version)


@pytest.mark.parametrize("language", ["vi", pytest.param("vi-en", marks=pytest.mark.one_engine)])
def test_the_pdf_is_archival_and_says_what_a_report_must(lab, kind, language):
    lab.equipment("CAN-9", name="Cân lớn", calibrated_days_ago=9)
    sheet = lab.approved(kind.slug, example(kind.slug, equipment="can-9"), language, mark="M7", condition="Sealed")
    report = sheet.reports.get()
    pages = pdf_pages(pdf_of(report))
    text = " ".join(pages)
    with translation.override("vi"):
        headline = [printed for _field, printed in sheet.headline]
    scope = "các vị trí đã thí nghiệm" if kind.in_place else "khi nhận mẫu"
    condition = [] if kind.in_place else ["Sealed"]  # nothing was received
    of_sample = [lab.client.name, lab.project.name, "M7", "Sét pha", *condition, scope] if sheet.sample else []
    for expected in [
        *("TEST COMPANY", "1 Test Road", "LAS-XD 123", *kind.standards.main.designation.split(), "Cân lớn CAN-9"),
        *(sheet.subject_code, f"{sheet.tested_on:%d/%m/%Y}", *of_sample),
        *("Technician", "Supervisor", "Hết báo cáo"),
    ]:
        assert expected in text
    for printed in headline:  # a verdict is in capitals, and a power is in ordinary digits
        assert with_powers(printed, "^{}").upper().replace(" ", "") in text.upper().replace(" ", "")
    for number, page in enumerate(pages, start=1):
        assert report.number in page
        assert f"{number}/{len(pages)}" in page
    assert ("End of report" in text) is (language == "vi-en")
    assert "BẢN NHÁP" not in text

    document = PdfReader(BytesIO(pdf_of(report)))
    assert (document.xmp_metadata.pdfaid_part, document.xmp_metadata.pdfaid_conformance) == ("2", "B")
    assert "/OutputIntents" in document.root_object
    fonts = [font["/DescendantFonts"][0] for page in document.pages for font in page["/Resources"]["/Font"].values()]
    assert {"/FontFile2" in font["/FontDescriptor"] for font in fonts} == {True}  # all are embedded
    assert lab.browser().get(f"/api/v1/verify/{report.token}/").json()["results"]


@pytest.mark.one_engine
def test_a_draft_is_watermarked_even_when_blank(lab, kind):
    for sheet in (lab.blank(kind.slug), lab.filled(kind.slug)):
        pages = pdf_pages(lab.browser(lab.reader).get(f"/sheets/{sheet.pk}/draft/").content)
        assert all("BẢN NHÁP" in page for page in pages)


def test_bad_values_get_a_message_at_their_cell_and_spoil_no_other(lab, kind):
    sheet, browser = lab.filled(kind.slug), lab.browser(lab.technician)
    good = cells_of(sheet)
    numbers = [path for path, field in every_cell(kind).items() if not isinstance(field, Text)]

    def save(cells):
        sheet.refresh_from_db()
        form = {"version": sheet.version, "user": lab.technician.pk} | {f"cell:{p}": text for p, text in cells.items()}
        pieces = browser.post(f"/sheets/{sheet.pk}/save/", form).json()["pieces"]
        return {key: entries_in(pieces, key) for key in ("cells", "problems")}

    for bad in BAD_NUMBERS:
        state = save(dict.fromkeys(numbers, bad))
        assert all(not state["problems"][path]["blank"] for path in numbers)
        assert all(state["cells"][path] == bad.replace("\x00", "\ufffd") for path in numbers)
        assert cells_of(sheet).items() >= {path: text for path, text in good.items() if path not in numbers}.items()
        assert sheet.fault == ""
    assert browser.get(f"/sheets/{sheet.pk}/").status_code == 200
    with pytest.raises(ValidationError):
        lifecycle.submit(lab.technician, sheet, sheet.version)
    assert save({path: good.get(path, "") for path in numbers})["problems"] == {}


def test_a_blank_is_never_zero(kind):
    cells = example_cells(kind)
    whole = evaluation.outcome_of(kind, cells)
    for path in {pattern_of(path): path for path in example_cells(kind, Number)}.values():
        without = evaluation.validate(kind, {other: text for other, text in cells.items() if other != path})
        outcome = evaluation.calculate(kind, without)
        zeroed = evaluation.validate(kind, cells | {path: "0"})
        if not without.problems and not zeroed.problems and outcome["results"] != whole["results"]:
            assert outcome["results"] != evaluation.calculate(kind, zeroed)["results"]


@given(data=st.data())
@settings(max_examples=100, suppress_health_check=[HealthCheck.function_scoped_fixture])
def test_no_mix_of_extreme_and_missing_values_breaks_the_arithmetic(kind, data):
    cells, _problems = to_cells(kind.schema, data.draw(st.sampled_from(kind.examples.sheets)).readings)
    fields = every_cell(kind) | {path: kind.schema.input_at(path) for path in cells}
    for path in data.draw(st.lists(st.sampled_from(sorted(fields)), max_size=8)):
        field = fields[path]
        choices = (
            [str(field.low), str(field.high), "0"]
            if isinstance(field, Number)
            else list(getattr(field, "options", "x"))
        )
        cells[path] = data.draw(st.sampled_from([*choices, ""]))
    outcome = evaluation.calculate(kind, evaluation.validate(kind, {p: text for p, text in cells.items() if text}))
    assert not re.search(r"\b(nan|inf)\b", str([outcome["results"], nest(outcome["reported"]), outcome["traces"]]))


def test_typed_text_stays_text(lab, kind):
    markup = "<i>{{7*7}}$x$&amp;"
    sheet = lab.filled(kind.slug, material=markup)
    lab.type(sheet, dict.fromkeys(example_cells(kind, Text), markup) | {"remarks": markup})
    lab.type(sheet, {each.cell: markup for each in Worksheet(sheet).deviations})  # markup names no method
    assert not Worksheet(sheet).problems
    browser = lab.browser(lab.supervisor)
    pages = [browser.get(f"/sheets/{sheet.pk}/{tail}").text for tail in ("", "history/")]
    assert text_of(lab.approve(sheet).reports.get()).replace(" ", "").count(markup) >= 2
    for page in [*pages, browser.get(f"/sheets/{sheet.pk}/").text]:
        assert markup not in page
        assert escape(markup) in page


def test_charts_are_drawn_in_the_readers_language(lab, kind):
    sheet = lab.filled(kind.slug)
    for chart in kind.charts:
        english, vietnamese = (
            lab.browser(lab.reader, language).get(f"/api/v1/sheets/{sheet.pk}/charts/{chart.name}/")
            for language in ("en", "vi")
        )
        assert english["Content-Type"] == "image/svg+xml"
        assert english.content != vietnamese.content
    assert lab.browser(lab.reader).get(f"/api/v1/sheets/{sheet.pk}/charts/none/").status_code == 404
