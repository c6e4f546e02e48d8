"""Each kind, from an empty sheet to its PDF."""

from unicodedata import normalize

from playwright.sync_api import expect

from apps.core.documents import to_cells
from tests.laboratory import days_ago, every_built_in_kind, example, pdf_pages

TOP_THIRD = 768 / 3

_SHAPE = """() => {
    const shown = (selector) => [...document.querySelectorAll(selector)].filter((each) => each.checkVisibility());
    return {
        top: shown(".stage .cell")[0].getBoundingClientRect().top + scrollY,
        sideways: shown("html, .stage .scroll").filter((each) => each.scrollWidth > each.clientWidth + 1).length,
    };
}"""


def check_shape(page):
    """The readings start in the top third of a laptop's screen, and no table scrolls sideways on a small one."""
    for width in (1280, 1366):
        page.set_viewport_size({"width": width, "height": 768})
        shape = page.evaluate(_SHAPE)
        assert shape["top"] <= TOP_THIRD
        assert not shape["sideways"]


def as_read(text):
    """A paper sets its verdict in capitals, and raises an exponent's ordinary digits."""
    return "".join(normalize("NFKC", text).casefold().replace("^", "").split())


def open_blank_sheet(log_in, technician, kind):
    if not kind.calibrates:
        return technician.new_sheet(kind.slug, received_on=str(days_ago(5)))
    page = log_in("administrator").page
    page.goto("/equipment/new/")
    page.locator("#id_category").select_option(kind.calibrates)
    page.locator("#id_code").fill(f"NEW-{kind.calibrates[:4]}")
    page.get_by_role("button", name="Lưu").click()
    expect(page.locator("h1 .chip")).to_have_text("Chưa hiệu chuẩn")
    technician.page.goto(page.url)
    technician.press("Mở phiếu hiệu chuẩn")
    return int(technician.page.locator("#sheet").get_attribute("data-sheet"))


@every_built_in_kind
def test_an_example_typed_into_the_grid_is_approved_and_printed(log_in, technician, kind):
    sheet_id = open_blank_sheet(log_in, technician, kind)
    technician.page.reload()  # without the message that the sheet was opened
    check_shape(technician.page)
    cells, _problems = to_cells(kind.schema, example(kind.slug))
    # The demo has calibrated these psychrometers, so m and n arrive by themselves.
    supplied = (
        "slope_kpa_uv",
        "offset_kpa",
        "checked_on",
        "calibration_note",
        "calibration_cooling_ma",
        "calibration_cooling_s",
    )
    technician.enter({path: text for path, text in cells.items() if not path.endswith(supplied)})
    expect(technician.page.locator(".headline strong").first).to_be_visible()
    if kind.charts:
        expect(technician.page.locator("[data-chart]").first).to_be_visible()
    technician.wait_until_saved()
    headline = technician.page.locator(".headline strong").all_inner_texts()
    check_shape(technician.page)
    technician.submit()

    supervisor = log_in("supervisor", width=390)
    supervisor.open(sheet_id)
    expect(supervisor.page.locator(".headline")).to_be_in_viewport()
    expect(supervisor.page.locator("#review .primary, .to-decision").locator("visible=true").last).to_be_in_viewport()
    expect(supervisor.page.locator(".stage :is(input, select, details, .field .cell:empty)")).to_have_count(0)
    supervisor.approve()
    text = " ".join(pdf_pages(supervisor.download_report()))
    assert all(as_read(each) in as_read(text) for each in headline)


def test_field_density_on_a_phone_that_loses_its_signal(log_in):
    technician = log_in("technician", width=390)
    sheet_id = technician.new_sheet("field-density", work_item=1)
    source = technician.cell("source")
    source.select_option(label=source.locator("option", has_text="1,78 g/cm³").first.inner_text())
    expect(technician.cell("max_dry_density_g_cm3")).to_have_value("1,78")
    expect(technician.cell("required_k_pct")).not_to_be_editable()

    technician.context.set_offline(True)
    technician.cell("sand_density_g_cm3").click()
    technician.type("1,42", "1560")
    technician.cell("points.0.chainage").click()
    technician.type("74+020", "Tim", "4", "7250", "2890", "3912", "14,8")
    expect(technician.page.locator('[data-trouble="offline"]')).to_be_attached()
    technician.page.close()
    technician.context.set_offline(False)
    technician.page = technician.context.new_page()
    technician.open(sheet_id)
    expect(technician.result("points.0.k_pct")).to_have_text("97,1")
    expect(technician.result("points.0.verdict")).to_have_text("Đạt")
    expect(technician.cell("points.0.chainage")).to_have_value("Km 74+020")


def test_a_tins_number_fills_in_its_mass_and_a_fast_typist_meets_no_conflict(technician):
    sheet_id = technician.new_sheet("moisture")
    technician.cell("determinations.0.tin_no").click()
    technician.type("H31")
    expect(technician.cell("determinations.0.tin_g")).to_have_value("14,87")
    technician.cell("determinations.1.tin_no").click()
    technician.page.keyboard.type("H32")
    technician.page.keyboard.press("ArrowDown")
    technician.type("15,55")
    technician.wait_until_saved()
    assert technician.api("GET", f"sheets/{sheet_id}/")["readings"]["determinations"][1]["tin_g"] == "15.55"


def test_picking_equipment_that_is_out_of_calibration(technician):
    technician.new_sheet("moisture", example("moisture"))
    technician.cell("equipment").click()
    technician.page.locator(".picker").get_by_text("CAN-03").click()
    expect(technician.cell("equipment")).to_have_value("CAN-01, CAN-03")
    expect(technician.page.locator("#cell-equipment-message")).to_contain_text("CAN-03 đã hết hạn hiệu chuẩn")
    technician.page.locator(".picker").get_by_text("CAN-03").click()
    expect(technician.page.locator("#cell-equipment-message")).to_have_count(0)
