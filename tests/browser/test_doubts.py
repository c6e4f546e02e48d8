from playwright.sync_api import expect

from tests.laboratory import example


def test_a_slip_is_pointed_out_and_changed_only_when_asked(technician):
    technician.new_sheet("permeability", example("permeability"))
    page, cell = technician.page, technician.cell("runs.3.volume_cm3")
    technician.enter({"runs.3.volume_cm3": "507"})
    finding = page.locator('[data-finding="outlier"]')
    expect(finding).to_contain_text("Có phải là 50,7 không?")
    expect(cell).to_have_attribute("data-flag", "deviation")
    expect(cell).to_have_value("507")
    finding.get_by_role("link").click()
    expect(cell).to_be_focused()

    finding.get_by_role("button", name="Sửa thành 50,7").click()
    expect(cell).to_have_value("50,7")
    expect(finding).to_have_count(0)

    technician.enter({"runs.3.excluded_because": "Tràn"})
    expect(page.locator("[data-left-out]")).to_contain_text("Lần đo 4: Tràn")
    expect(cell).to_have_css("text-decoration-line", "line-through")
