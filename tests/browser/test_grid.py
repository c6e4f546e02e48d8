"""Typing into a data sheet: keys, pasting, and what must survive."""

import pytest
from playwright.sync_api import expect

from tests.methods.compaction.model_report import READINGS, ROWS


def stored(person, sheet_id):
    return person.api("GET", f"sheets/{sheet_id}/")["readings"]


def test_enter_and_arrows_move_over_the_computed_cells(technician):
    technician.new_sheet("compaction", READINGS)
    technician.cell("points.0.mould_soil_g").click()
    for key, path in [
        ("Enter", "points.0.tin_no"),
        ("ArrowRight", "points.1.tin_no"),
        ("ArrowUp", "points.1.mould_soil_g"),
        ("ArrowLeft", "points.0.mould_soil_g"),
        ("Shift+Enter", "points.0.mould_cm3"),
        ("F2", "points.0.mould_cm3"),
        ("ArrowLeft", "points.0.mould_cm3"),
    ]:
        technician.page.keyboard.press(key)
        expect(technician.cell(path)).to_be_focused()


def test_a_block_from_excel_fills_the_cells_and_can_be_undone(technician):
    sheet_id = technician.new_sheet("compaction")
    rows = [*list(ROWS.values())[:3], ["2,14"] * 5, ["H"] * 5, *list(ROWS.values())[3:]]
    technician.cell("points.0.mould_g").click()
    technician.paste("".join("\t".join(row) + "\r\n" for row in rows))
    expect(technician.page.locator(".headline dd")).to_have_text(["5,9 %", "2,30 g/cm³"])
    expect(technician.page.locator('[data-trouble="paste"]')).to_be_visible()
    technician.page.keyboard.press("Control+z")
    expect(technician.result("points.4.dry_density_g_cm3")).to_be_empty()
    assert "points" not in stored(technician, sheet_id)


def test_fill_right_escape_and_more_columns(technician):
    sheet_id = technician.new_sheet("compaction")
    technician.press("+ Điểm")
    technician.cell("points.0.mould_g").click()
    technician.page.keyboard.type("4387")
    technician.page.keyboard.press("Control+r")
    technician.page.keyboard.press("ArrowRight")
    technician.page.keyboard.type("999")
    technician.page.keyboard.press("Escape")
    technician.wait_until_saved()
    assert stored(technician, sheet_id)["points"] == [{"mould_g": "4387"}] * 6


def test_a_refused_cell_says_why_and_survives_a_reload(technician):
    technician.new_sheet("compaction", READINGS)
    technician.cell("points.0.mould_g").click()
    technician.type("4.387")
    technician.wait_until_saved()
    technician.page.reload()
    expect(technician.cell("points.0.mould_g")).to_have_value("4.387")
    expect(technician.cell("points.0.mould_g")).to_have_accessible_description(
        "Điểm 1: Khối lượng cối — LabDat hiểu là 4,387 g; có phải bạn định nhập 4387?"
    )
    expect(technician.result("points.1.wet_density_g_cm3")).to_have_text("2,25")


def test_a_pause_saves_the_cell_without_disturbing_it(technician):
    sheet_id = technician.new_sheet("compaction", READINGS)
    technician.cell("points.0.wet_g").click()
    technician.page.keyboard.type("330.")
    technician.wait_until_saved()
    technician.page.keyboard.type("5")
    expect(technician.cell("points.0.wet_g")).to_have_value("330.5")
    technician.wait_until_saved()
    assert stored(technician, sheet_id)["points"][0]["wet_g"] == "330.5"


def test_typing_survives_a_lost_connection_and_a_closed_page(technician):
    sheet_id = technician.new_sheet("moisture")
    technician.context.set_offline(True)
    technician.cell("determinations.0.tin_g").click()
    technician.type("10", "32,45", "30")
    expect(technician.page.locator('[data-trouble="offline"]')).to_be_visible()
    technician.page.close()
    technician.context.set_offline(False)
    technician.page = technician.context.new_page()
    technician.open(sheet_id)
    expect(technician.result("determinations.0.moisture_pct")).to_have_text("12,3")


def test_typing_survives_an_expired_login(technician):
    sheet_id = technician.new_sheet("moisture")
    technician.context.clear_cookies(name="sessionid")
    technician.cell("determinations.0.tin_g").click()
    technician.type("15,20")
    technician.page.locator('[data-trouble="login"] a').click()
    technician.log_in()
    expect(technician.cell("determinations.0.tin_g")).to_have_value("15,20")
    technician.wait_until_saved()
    assert stored(technician, sheet_id)["determinations"] == [{"tin_g": "15.20"}]


@pytest.mark.both_engines
def test_a_colleagues_edit_merges_and_a_clash_is_shown(technician, log_in):
    sheet_id, colleague = technician.new_sheet("compaction", READINGS), log_in("supervisor")
    technician.context.set_offline(True)
    technician.cell("points.0.mould_g").click()
    technician.type("4390", "2300")
    colleague.api(
        "POST", f"sheets/{sheet_id}/cells/", {"version": 2, "cells": {"points.0.mould_g": 4400, "remarks": "Theirs"}}
    )
    technician.context.set_offline(False)

    expect(technician.cell("remarks")).to_have_value("Theirs")
    expect(technician.cell("points.0.mould_g")).to_have_value("4390")
    expect(technician.page.locator('[data-keep="theirs"]')).to_contain_text("4400")
    assert stored(colleague, sheet_id)["points"][0].items() >= {"mould_g": "4400", "mould_cm3": "2300"}.items()
    technician.page.locator('[data-keep="mine"]').click()
    technician.wait_until_saved()
    assert stored(colleague, sheet_id)["points"][0]["mould_g"] == "4390"


def test_what_was_typed_into_a_sheet_that_closed_stays_in_sight(technician, log_in):
    sheet_id = technician.new_sheet("compaction", READINGS)
    technician.context.set_offline(True)
    technician.cell("points.0.mould_g").click()
    technician.type("4390")
    log_in("supervisor").api("POST", f"sheets/{sheet_id}/submit/", {"version": 2})
    technician.context.set_offline(False)
    expect(technician.page.locator('[data-trouble="unsaved"]')).to_contain_text("Khối lượng cối: 4390")
    expect(technician.page.locator("[data-reported]")).to_be_visible()
    technician.page.reload()
    expect(technician.page.locator("#late-values")).to_contain_text("4390")


def test_the_preparation_aid(technician):
    technician.new_sheet("compaction")
    technician.page.get_by_text("Hỗ trợ chuẩn bị mẫu").click()
    technician.cell("preparation.soil").select_option("sandy-clay")
    technician.cell("preparation.use").select_option("embankment")
    technician.cell("preparation.max_size_mm").click()
    technician.type("2", "", "", "0")
    expect(technician.result("preparation.method")).to_have_text("I-A")
    expect(technician.result("preparation.portions.0.water_g")).to_have_text("240")
