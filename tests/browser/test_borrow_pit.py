"""One sample from reception, through all its tests, to its summary."""

from playwright.sync_api import expect

from apps.core.documents import to_cells
from apps.core.registry import get
from tests.laboratory import days_ago, example, in_order, pdf_pages

# What the example sheets type only because they stand alone.
FLOWS_IN = ("particle_density_g_cm3", "max_dry_density_g_cm3", "optimum_moisture_pct", "required_k_pct", "source_note")
FLOWS_IN += ("compaction_method", "reference_oversize_pct")


def readings(kind, index=0, **changes):
    cells, _problems = to_cells(get(kind).schema, example(kind, index, **changes))
    return {
        path: text
        for path, text in cells.items()
        if path not in FLOWS_IN and not path.endswith(("size_mm", "penetration_mm"))
    }


def test_no_number_is_typed_twice(log_in, technician):
    page, supervisor = technician.page, log_in("supervisor")
    page.goto("/samples/new/")
    page.locator("#id_project").select_option(label="Đường dẫn cầu vượt sông (mô phỏng)")
    page.locator("#id_work_item").select_option(label="Vật liệu đắp nền")
    page.locator("#id_material").fill("Đất đồi")
    page.locator("#id_received_on").fill(str(days_ago(5)))  # its moulds soak for four days
    technician.press("Đất đắp nền đường")
    technician.press("Tiếp nhận")
    sample_url = page.url

    def open_sheet(title):
        page.goto(sample_url)
        page.locator("table.sheets").get_by_role("link", name=title, exact=True).click()

    def hand_in():
        technician.wait_until_saved()
        technician.submit()
        supervisor.page.goto(page.url)
        supervisor.approve()

    open_sheet("Thành phần hạt")
    technician.enter(
        {"equipment": "CAN-01", "dry_g": "6240.0", "washed_dry_g": "4571.5", "pan_g": "21.4", "series": "aashto"}
    )
    expect(technician.cell("sieves.8.size_mm")).to_have_value("0,075")
    technician.cell("sieves.0.retained_g").click()
    technician.type("0", "0", "0", "0", "386,2", "717,9", "842,6", "1285,1", "1313,7")
    expect(technician.result("sieves.8.passing_pct")).to_have_text("27,2")
    hand_in()

    for title, cells in (
        ("Giới hạn chảy, dẻo", readings("atterberg")),
        ("Tỷ trọng của đất", readings("specific-gravity")),
    ):
        open_sheet(title)
        technician.enter({"equipment": "CAN-01", **cells})
        hand_in()

    open_sheet("Đầm nén")
    expect(technician.cell("particle_density_g_cm3")).to_have_value("2,68")
    technician.enter({"equipment": "CAN-01", **readings("compaction", 4, oversize=None)})
    expect(page.locator(".headline")).to_contain_text("1,97")
    hand_in()

    open_sheet("CBR")
    expect(technician.cell("max_dry_density_g_cm3")).to_have_value("1,97")
    technician.enter({"equipment": "CAN-01, MN-01", **readings("cbr", kn_per_division=None), "ring_no": "VL-01"})
    expect(page.locator(".headline")).to_contain_text("13,7")
    hand_in()

    open_sheet("Tổng hợp vật liệu")
    expect(page.locator(".headline")).to_contain_text("Đạt")
    technician.cell("tested_on").press("Control+;")
    hand_in()
    supervisor.page.goto(page.url)
    text = " ".join(pdf_pages(supervisor.download_report()))
    assert in_order(text, "Vật liệu đạt yêu cầu kỹ thuật", "A-2-6 (0)", "27,2", "33", "2,68", "1,97", "13,7")


def test_a_list_of_sieves_grows_as_it_is_typed(technician):
    technician.new_sheet("grading")
    technician.cell("sieves.0.size_mm").click()
    technician.type(*map(str, range(12, 0, -1)))
    expect(technician.cell("sieves.11.size_mm")).to_have_value("1")
