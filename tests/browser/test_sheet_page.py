"""Where things stand on a sheet's page, and what the pointer and the Enter key do there."""

import pytest
from playwright.sync_api import expect

from tests.laboratory import days_ago, example


def top_of(locator):
    return locator.bounding_box()["y"]


@pytest.mark.parametrize(("width", "lowest"), [(1366, 440), (390, 560)])
def test_the_first_reading_is_on_the_first_screen(log_in, width, lowest):
    technician = log_in("technician", width)
    technician.new_sheet("compaction", example("compaction"))
    expect(technician.page.locator(".record summary span")).to_contain_text("II-D")
    assert top_of(technician.cell("points.0.mould_no")) < lowest


def test_a_point_tells_its_values_and_leads_to_its_cells(technician):
    technician.new_sheet("compaction", example("compaction"))
    point = technician.page.locator('[data-tip][data-goes-to="points.3"]')
    point.hover()
    for text in ("Điểm 4", "6,6 %", "2,29 g/cm³"):
        expect(technician.page.locator(".tip")).to_contain_text(text)
    point.click()
    expect(technician.cell("points.3.mould_g")).to_be_focused()


def test_enter_passes_a_registered_tins_mass_before_the_server_answers(technician):
    sheet_id = technician.new_sheet("moisture")
    technician.cell("determinations.0.tin_no").click()
    technician.context.set_offline(True)
    technician.type("h 31", "55,20")
    technician.context.set_offline(False)
    expect(technician.cell("determinations.0.tin_g")).to_have_value("14,87")
    (stored,) = technician.api("GET", f"sheets/{sheet_id}/")["readings"]["determinations"]
    assert (stored["tin_g"], stored["wet_g"]) == ("14.87", "55.20")

    technician.cell("determinations.1.tin_no").click()
    technician.type("X9")
    expect(technician.cell("determinations.1.tin_g")).to_be_focused()


def test_clearing_a_registered_mass_brings_it_back(technician):
    technician.new_sheet("moisture")
    technician.enter({"determinations.0.tin_no": "H31"})
    mass = technician.cell("determinations.0.tin_g")
    expect(mass).to_have_value("14,87")
    for typed, kept in (("", "14,87"), ("15,00", "15,00"), ("", "14,87")):
        mass.fill(typed)
        mass.press("Enter")
        technician.wait_until_saved()
        expect(mass).to_have_value(kept)


def test_a_day_and_month_take_their_year(technician):
    technician.new_sheet("moisture", received_on=str(days_ago(9)))
    technician.enter({"tested_on": f"{days_ago(3):%d/%m}"})
    expect(technician.cell("tested_on")).to_have_value(f"{days_ago(3):%d/%m/%Y}")


def test_a_long_sheet_shows_its_stages_and_which_of_them_wants_something(technician):
    technician.new_sheet("resilient-modulus", example("resilient-modulus"))
    stages = technician.page.locator(".stages a")
    expect(stages).to_have_text(["1 Mẫu thử", "2 Gia tải", "3 Kết quả"])
    technician.enter({"top_mm": "x"})
    expect(technician.page.locator(".stages .wanting")).to_have_text("1 Mẫu thử")
    stages.nth(1).click()
    expect(technician.page.locator("#stage-2 #recordings")).to_be_in_viewport()


def test_the_approver_meets_the_deviations_before_the_button(technician, log_in):
    readings = example("compaction")
    sheet_id = technician.new_sheet("compaction", readings | {"points": readings["points"][1:]})
    for reason in technician.page.locator("#deviations input").all():
        reason.fill("Hết mẫu")
    technician.submit()
    supervisor = log_in("supervisor")
    supervisor.open(sheet_id)
    weighed = supervisor.page.locator("#to-weigh")
    expect(weighed).to_contain_text("Hết mẫu")
    expect(weighed).to_be_in_viewport(ratio=1)
    assert top_of(weighed) < top_of(supervisor.page.locator("#review .primary"))
