from playwright.sync_api import expect

from tests.methods.compaction.model_report import POINTS, READINGS


def tab_to(page, locator):
    for _ in range(200):
        if locator.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"Tab never reaches {locator}")


def test_a_whole_sheet_is_filled_in_and_submitted_without_a_mouse(technician):
    technician.new_sheet("compaction")
    page = technician.page
    tab_to(page, technician.cell("equipment"))
    technician.type("CAN-01")
    tab_to(page, technician.cell("method"))
    page.keyboard.type("II-D")
    tab_to(page, technician.cell("points.0.mould_no"))
    for number, point in enumerate(POINTS, start=1):
        technician.type(str(number), point["mould_g"], point["mould_cm3"], point["mould_soil_g"])
        technician.type(f"H{number}", point["wet_g"], point["dry_g"], point["tin_g"])
    technician.type("22", "2,72")
    expect(page.locator(".headline dd").nth(3)).to_have_text("2,38 g/cm³")
    tab_to(page, page.get_by_role("button", name="Gửi duyệt").first)
    page.keyboard.press("Enter")
    expect(page.locator("h1 .chip")).to_have_text("Chờ duyệt")


def test_enter_leads_through_the_second_tin_once_its_fold_is_open(technician):
    technician.new_sheet("compaction", READINGS)
    expect(technician.cell("points.2.second_wet_g")).to_be_hidden()
    technician.page.get_by_text("Hộp ẩm thứ hai", exact=True).click()
    technician.cell("points.2.tin_g").click()
    technician.type("0", "H9", "251,37", "237,49", "0")
    expect(technician.cell("points.3.mould_no")).to_be_focused()
    expect(technician.result("points.2.moisture_pct")).to_have_text("5,6")
    technician.wait_until_saved()
    technician.page.reload()
    expect(technician.result("points.2.second_moisture_pct")).to_be_visible()
