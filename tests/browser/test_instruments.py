import os
import pty

import pytest
from playwright.sync_api import expect

from tests.methods.resilient_modulus.records import specimen
from tests.servers import wait_for

TIN, WET = "determinations.0.tin_g", "determinations.0.wet_g"


def choose(person, code):
    chooser = person.page.locator("#bench [name=device]")
    chooser.select_option(chooser.locator("option", has_text=code).get_attribute("value"))


def expect_armed(person, path):
    expect(person.cell(path)).to_be_focused()
    expect(person.cell(path)).to_contain_class("armed")


@pytest.fixture
def press_print(site, log_in):
    """A balance on a pseudo-terminal, behind the real agent."""
    supervisor = log_in("supervisor")
    (balance,) = supervisor.api("GET", "equipment/?q=CAN-01")["results"]
    code = supervisor.api("POST", "devices/", {"equipment": balance["id"]})["code"]
    cable, port = pty.openpty()
    agent = site.agent("agent", "--enrol", code, "--format", "mettler", "--port", os.ttyname(port), ready="Listening")
    yield lambda line: os.write(cable, f"{line}\r\n".encode())
    site.kill(agent)
    supervisor.api("POST", f"devices/{balance['id']}/disarm/")  # a browser that is killed cannot
    os.close(cable)
    os.close(port)


@pytest.mark.both_engines
def test_from_the_serial_port_to_the_cell(technician, press_print):
    page = technician.page
    sheet_id = technician.new_sheet("moisture")
    choose(technician, "CAN-01")
    technician.cell(TIN).click()
    expect_armed(technician, TIN)
    press_print("S D      15.19 g")
    press_print("S S    3500.00 g")
    expect(page.locator("#bench [data-refusal]")).to_contain_text("3500,00 g")
    for path, mass in ((TIN, "10.00"), (WET, "35.00"), ("determinations.0.dry_g.0", "30.00")):
        expect_armed(technician, path)
        press_print(f"S S      {mass} g")
        expect(technician.cell(path)).to_have_value(mass.replace(".", ","))
    expect(technician.result("determinations.0.moisture_pct")).to_have_text("25,0")
    assert technician.cell(TIN).get_attribute("title").startswith("CAN-01, ")

    technician.cell(WET).click()
    technician.type("34")
    expect(page.locator("[data-replacements] input")).to_be_focused()
    technician.type("Cân nhầm hộp")
    expect(technician.result("determinations.0.moisture_pct")).to_have_text("20,0")
    technician.cell(TIN).click()
    technician.type("11")
    page.locator("[data-replacements] [data-keep=theirs]").click()
    expect(technician.cell(TIN)).to_have_value("10,00")
    technician.wait_until_saved()

    def armed_cells():
        assignments = filter(None, (each["assignment"] for each in technician.api("GET", "devices/")["results"]))
        return [each["cell"] for each in assignments if each["sheet"] == sheet_id]

    technician.cell(WET).click()
    wait_for(lambda: armed_cells() == [WET], "the arming")
    page.goto("/")
    wait_for(lambda: not armed_cells(), "a page that is left to disarm its balance")


def test_a_waiting_reading_is_placed_from_the_sheet_and_the_cursor_can_go_across(technician, press_print):
    technician.new_sheet("moisture")
    press_print("S S      14.77 g")

    def is_waiting():  # one that arrived later would find the cell armed, and fill it
        return "14.77" in [each["value"] for each in technician.api("GET", "readings/?state=waiting")["results"]]

    wait_for(is_waiting, "the reading")
    choose(technician, "CAN-01")
    technician.page.locator("#bench [name=onward]").select_option("across")
    technician.cell(TIN).click()
    technician.page.locator("#bench [data-waiting] button", has_text="14,77").click()
    expect(technician.cell(TIN)).to_have_value("14,77")
    expect_armed(technician, "determinations.1.tin_g")


def test_the_demos_simulated_instruments(technician):
    simulate = technician.page.locator("[data-simulates]")
    technician.new_sheet("compaction")
    choose(technician, "CAN-02")
    technician.cell("points.0.mould_g").click()
    simulate.click()
    expect(technician.cell("points.0.mould_g")).not_to_have_value("")
    expect_armed(technician, "points.0.mould_soil_g")

    for kind, readings, code, filled in (
        ("permeability", None, "TK-01", '[data-cell="runs.0.time_s"].measured'),
        ("resilient-modulus", specimen(), "BT-01", "[data-recording]"),
    ):
        technician.new_sheet(kind, readings)
        choose(technician, code)
        technician.page.locator("[data-do=arm]").click()
        simulate.click()
        expect(technician.page.locator(filled)).to_be_visible()
