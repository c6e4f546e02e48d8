"""What a reader of page one alone is told."""

import re

import pytest
from django.utils import translation

from apps.accounts.models import Laboratory
from apps.reports.printing import changes, pdf
from apps.reports.printing.document import Document, PrintedSheet
from apps.sheets.snapshot import letterhead_of, take_snapshot
from apps.sheets.worksheet import Worksheet
from tests.laboratory import every_built_in_kind, example, in_order, pdf_pages
from tests.overlap import boxes_in, has_class
from tests.reports.test_legibility import document_of, largest

pytestmark = pytest.mark.one_engine
NOTES = "Xem ghi chú phía trên phần ký tên"


def snapshot_of(lab, kind, readings=None):
    return take_snapshot(Worksheet(lab.filled(kind, readings)))


def pages_of(*snapshots, language="vi"):
    letterhead = letterhead_of(Laboratory.current(), snapshots[0]["kind"])
    return pdf_pages(pdf.render(Document(list(snapshots), letterhead, language, 1, "1").html()))


def plain(text):
    """The text as it may be compared: a verdict is set in capitals, and a power is raised."""
    return re.sub(r"×10\S+", "", text).casefold()


@every_built_in_kind
def test_the_headline_results_are_on_page_one_of_the_largest_report(lab, kind):
    snapshot = snapshot_of(lab, kind.slug, largest(kind))
    first, *_rest = pages_of(snapshot, language="vi-en")
    with translation.override("vi"):
        results = filter(lambda each: each.text, map(PrintedSheet(snapshot, False).quantity, kind.headline))
        wanted = [str(each.option if each.field.options else each) for each in results]
    assert wanted
    assert [each for each in wanted if plain(each) not in plain(first)] == []
    assert (NOTES in first) == any(each["severity"] == "deviation" for each in snapshot["outcome"]["findings"])


@pytest.mark.parametrize("kind", ["field-density", "permeability", "kneading-trial", "density-gradient"])
def test_an_ordinary_form_is_one_page(lab, kind):
    assert len(pages_of(snapshot_of(lab, kind))) == 1


def test_a_combined_report_leads_with_each_samples_result_and_marks_the_doubtful(lab):
    sound = snapshot_of(lab, "moisture")
    doubtful = sound | {"sample": sound["sample"] | {"number": "LAST"}, "repeats": [{"within": False, "clause": ""}]}
    first, *_rest = pages_of(*[sound] * 24, doubtful)
    assert first.count("W = 22,9 %") == 25
    assert in_order(first, "LAST *", f"* {NOTES}")


def test_a_psychrometer_that_served_many_cubes_has_its_calibration_printed_once(lab):
    readings = example("suction")
    constants = {name: readings["specimens"][0][name] for name in ("psychrometer_no", "slope_kpa_uv", "offset_kpa")}
    snapshot = snapshot_of(
        lab, "suction", readings | {"specimens": [each | constants for each in readings["specimens"]]}
    )
    source = {"sheet": 1, "subject": "P1", "report": "0019/2026", "revision": 1}
    snapshot["sources"] = {f"specimens.{index}.psychrometer_no": source for index in range(len(readings["specimens"]))}
    assert " ".join(pages_of(snapshot)).count("0019/2026") == 1


@pytest.mark.parametrize("kind", ["grading", "material"])
def test_signatures_that_run_over_take_a_table_and_the_samples_number_with_them(lab, kind):
    document = document_of(lab.filled(kind))
    for lines in range(0, 60, 6):
        html = document.html().replace("</h1>", "</h1>" + "<p>.</p>" * lines)
        if len(pages := pdf.lay_out(html).pages) > 1:
            break
    assert any(has_class(box, "data") for box in boxes_in(pages[1]._page_box))
    assert document.snapshots[0]["sample"]["number"] in pdf_pages(pdf.render(html))[1]


def test_a_revision_names_a_readings_specimen_and_does_not_repeat_a_deviations_reason(lab):
    old = snapshot_of(lab, "compaction")
    new = old | {"cells": old["cells"] | {"points.1.wet_g": "1", "reasons.x": "Agreed", "remarks": "Roots."}}
    with translation.override("en"):
        found = {(each.place, each.new) for each in changes.between([old], [new])}
    assert found == {("point 2", "1 g"), ("", ""), ("", "Roots")}
