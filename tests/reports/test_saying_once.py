"""A report says a change once, and prints no column that has no values."""

from django.template.loader import render_to_string

from apps.core import registry
from apps.reports.printing import changes
from apps.sheets.layout import Layout


def snapshot(kind, cells=None, reported=None, **parts):
    outcome = {"reported": reported or {}}
    return {"kind": kind, "standard": "A", "sample": {}, "cells": cells or {}, "outcome": outcome} | parts


def listed(before, after):
    return [(str(each.label), *each[2:]) for each in changes.between([before], [after])]


def test_a_result_is_listed_once_whatever_its_units_and_though_it_was_typed():
    before = snapshot("permeability", reported={"k20_cm_s": "0.0121", "k20_m_day": "10.5"})
    after = snapshot("permeability", reported={"k20_cm_s": "0.0130", "k20_m_day": "11.2"})
    assert [each[2:] for each in listed(before, after)] == [("0.0121 cm/s", "0.0130 cm/s")]
    before = snapshot("compaction", reported={"optimum_moisture_pct": "15.3"})
    after = snapshot("compaction", {"peak.moisture_pct": "15.50"}, {"optimum_moisture_pct": "15.5"})
    assert [each[2:] for each in listed(before, after)] == [("15.3 %", "15.5 %")]


def test_a_standard_and_a_place_are_listed_once():
    before = snapshot("compaction", sample={"place": "HK1, 2 m", "borehole": "HK1", "depth_to_m": "2"})
    moved = {"place": "HK2, 3 m", "borehole": "HK2", "depth_to_m": "3"}
    after = snapshot("compaction", {"standard": "tcvn-12790"}, standard="B", sample=moved)
    assert listed(before, after) == [("Standard", "", "A", "B"), ("Sample location", "", "HK1, 2 m", "HK2, 3 m")]


def test_one_change_to_several_specimens_is_one_entry_and_namesakes_are_told_apart():
    paths = ("liquid.0.tin_g", "plastic.0.tin_g", "liquid.2.tin_g")
    liquid, plastic = listed(*(snapshot("atterberg", dict.fromkeys(paths, mass)) for mass in ("10.1", "10.2")))
    assert liquid[1:] == ("liquid limit point 1, liquid limit point 3", "10.1 g", "10.2 g")
    assert ("plastic limit" in plastic[1], plastic[2:]) == (True, liquid[2:])


def test_the_shared_tables_leave_out_what_has_no_values():
    cells = {"liquid.0.tin_no": "H1", "liquid.2.tin_no": "H3", "liquid.2.blows": "25"}
    block = Layout(registry.get("atterberg").schema, cells, {}, room=False).blocks()["liquid"]
    block = block.only(["tin_no", "blows", "tin_g"])
    across, form = (
        render_to_string("reports/pdf/table.html", {"part": block, "heading": "No.", "form": form})
        for form in (False, True)
    )
    assert (across.count("<td"), ">3</th>" in across, 'class="unit"' in across) == (4, True, False)
    assert (form.count("<td"), 'class="unit"' in form) == (6, True)
    assert render_to_string("reports/pdf/rows.html", {"table": block, "first": "No."}).count("</th>") == 3
