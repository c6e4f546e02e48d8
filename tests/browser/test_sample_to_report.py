import pytest
from playwright.sync_api import expect

from tests.laboratory import example, pdf_pages
from tests.methods.compaction.model_report import POINTS
from tests.servers import POSTGRES_URL


@pytest.mark.both_engines
def test_the_model_report_from_a_received_sample_to_its_pdf(technician, log_in):
    page = technician.page
    page.goto("/")
    page.get_by_role("link", name="Tiếp nhận mẫu").click()
    page.wait_for_url("**/samples/new/")
    page.get_by_label("Công trình").select_option(label="Nâng cấp tuyến đường Km 70 – Km 82 (mô phỏng)")
    page.get_by_label("Hạng mục").select_option(label="Nền, móng đường")
    page.locator("#id_material").fill("Cấp phối đá dăm")
    page.locator('#id_tests [value="compaction"]').check()
    page.get_by_label("Lý trình").first.fill("Km 74+440")
    technician.press("Tiếp nhận")
    page.get_by_role("link", name="Đầm nén").click()

    technician.cell("method").select_option("II-D")
    technician.cell("points.0.mould_no").click()
    for number, point in enumerate(POINTS, start=1):
        technician.type(str(number), point["mould_g"], point["mould_cm3"], point["mould_soil_g"])
        technician.type(f"H{number}", point["wet_g"], point["dry_g"], point["tin_g"])
        if number == 3:
            expect(page.locator("[data-chart]")).to_be_visible()
            expect(page.locator("#checks")).to_contain_text("đầm thêm một cối ẩm hơn")
    technician.type("22", "2,72")
    expect(page.locator(".headline dd")).to_have_text(["5,9 %", "2,30 g/cm³", "5,0 %", "2,38 g/cm³", "22,0 %"])
    expect(page.locator("[data-chart] svg")).to_contain_text("5,9 %; 2,30 g/cm³")
    technician.submit()

    supervisor = log_in("supervisor")
    supervisor.page.goto("/")
    supervisor.page.locator("#bell").click()  # the home page lists only the oldest that wait
    supervisor.page.get_by_role("link", name=page.locator("h1 a").inner_text()).click()
    expect(supervisor.page.locator("#draft img")).to_be_visible()
    supervisor.approve()
    (text,) = pdf_pages(supervisor.download_report())
    assert all(each in text for each in ("LAS-XD 123", "Km 74+440", "5,9 %", "2,30 g/cm³", "5,0 %", "2,38 g/cm³"))


def test_moisture_on_a_phone_with_a_deviation_a_return_and_an_amendment(log_in):
    technician, supervisor = log_in("technician", width=390), log_in("supervisor", width=390)
    sheet_id = technician.new_sheet("moisture")
    technician.cell("soil").select_option("clay")
    expect(technician.page.locator("#checks")).to_contain_text("105–110 °C")
    technician.cell("determinations.0.tin_g").click()
    technician.type("10", "32,45", "30", "30")
    for cell, values in (("dryings.0.temperature_c", ("107", "5")), ("dryings.1.temperature_c", ("107", "2"))):
        technician.cell(cell).click()
        technician.type(*values)
    technician.cell("reasons.too_few_determinations").fill("Hết mẫu")
    technician.submit()

    supervisor.open(sheet_id)
    supervisor.press("Trả lại")
    supervisor.page.locator("#return-reason").fill("Ghi số hiệu hộp")
    supervisor.page.locator("#return .primary").click()
    expect(supervisor.page.locator(".notice.success[role=status]")).to_be_visible()
    technician.open(sheet_id)
    technician.cell("determinations.0.tin_no").fill("H9")
    technician.submit()

    supervisor.open(sheet_id)
    supervisor.approve()
    assert all(each in pdf_pages(supervisor.download_report())[0] for each in ("W = 12,3 %", "H9", "Hết mẫu"))
    technician.open(sheet_id)
    technician.page.get_by_text("Thao tác khác").click()
    technician.press("Sửa đổi")
    technician.page.locator("#amend-reason").fill("Nhầm hộp")
    technician.page.locator("#amend .primary").click()
    expect(technician.cell("determinations.0.wet_g")).to_have_value("32,45")


def test_a_delivery_pasted_from_excel(technician):
    page = technician.page
    page.goto("/samples/new/?project=1")
    page.locator("#id_material").fill("Cát dán")
    page.locator("#id_form-0-mark").click()
    technician.paste("".join(f"D{n}\tKm 1+{n:03}\tTrái\tHK1\t0,5-1,5\r\n" for n in range(1, 9)))
    expect(page.locator("#id_form-7-material")).to_have_attribute("placeholder", "Cát dán")
    expect(page.locator("#id_form-7-depth_to_m")).to_have_attribute("placeholder", "1,5")
    page.get_by_role("button", name="Tiếp nhận").dblclick()
    expect(page.locator(".notice.success[role=status]")).to_be_visible()
    page.locator(".filters").get_by_label("Tìm kiếm").fill("cat dan")
    expect(page.locator("#found tbody tr")).to_have_count(8)
    expect(page.locator("#found tbody tr").first).to_contain_text("Km 1+008 Trái")


def test_the_api_reference_loads_from_this_server(technician):
    technician.page.goto("/api/v1/docs/")
    # Swagger UI draws only the top of a long list.
    expect(technician.page.locator(".opblock").first).to_contain_text("/api/v1/attachments/")


def test_a_draft_opens_by_itself_once_it_is_ready(technician):
    def show_a_pdf_as_text(route):
        """Chromium's own viewer can keep Playwright from closing the page."""
        answer = route.fetch()
        if answer.headers["content-type"] == "application/pdf":
            route.fulfill(body=pdf_pages(answer.body())[0], content_type="text/plain; charset=utf-8")
        else:
            route.fulfill(response=answer)

    sheet_id = technician.new_sheet("moisture", example("moisture"))
    technician.page.route("**/draft/", show_a_pdf_as_text)
    waiting = technician.page.goto(f"/sheets/{sheet_id}/draft/").status == 202
    assert waiting == bool(POSTGRES_URL), "only a worker's draft is waited for"
    expect(technician.page.locator("body > pre")).to_contain_text("TCVN 4196", timeout=60_000)
