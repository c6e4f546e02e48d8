from playwright.sync_api import expect

from tests.browser.test_every_page import faults_on
from tests.laboratory import pdf_pages
from tests.own_methods.books import workbook

UNTIDY = {
    "B1": "PHIẾU THÍ NGHIỆM ĐỘ HÚT NƯỚC CỦA ĐÁ",
    "B3": "Người làm:",
    "B5": "Chỉ tiêu",
    "E5": "Đơn vị",
    "F5": "Mẫu 1",
    "G5": "Mẫu 2",
    "B6": "Khối lượng khô ",
    "E6": "g",
    "F6": 2000,
    "G6": 2500,
    "B7": "Khối lượng bão hòa",
    "E7": "g",
    "F7": 2040,
    "G7": 2560,
    "B8": "Độ hút nước",
    "E8": "%",
    "F8": ("=100*(F7-F6)/F6", 2),
    "G8": ("=100*(G7-G6)/G6", 2.4),
    "B10": "Trung bình",
    "E10": "%",
    "F10": ("=AVERAGE(F8:G8)", 2.2),
    "B12": "Số lô in",
    "F12": ("=F10*RAND()", 0.7),
}
MERGES = ["B1:G1", "B5:D5", "B6:D6", "B7:D7", "B8:D8", "B10:D10", "F10:G10", "B12:D12"]


def at(page, coordinate):
    return page.locator(f'#workbook [data-at="{coordinate}"]')


def approve_method(person):
    person.page.goto("/")
    person.page.locator("#method-drafts h2 a").click()
    person.page.get_by_role("link", name="Hút nước của đá").first.click()
    person.approve()


def test_from_an_untidy_workbook_to_a_report_and_through_a_second_version(log_in, technician):
    author, approver = log_in("administrator"), log_in("supervisor", width=390)
    page = author.page
    page.goto("/methods/")
    page.get_by_role("link", name="Tải bảng tính lên").click()
    page.wait_for_url("**/workbook/")
    content = workbook(UNTIDY, merges=MERGES)
    page.set_input_files("#id_file", {"name": "hút nước.xlsx", "mimeType": "application/zip", "buffer": content})
    page.fill("#id_title", "Hút nước của đá")
    page.fill("#id_standard", "TCVN 7572-4")
    page.click("#upload .primary")
    expect(page.locator("#upload .errorlist")).to_contain_text("F12")
    author.press("Tiếp tục, bỏ các kết quả cần ô này")

    page.wait_for_url("**/edit/")
    expect(page.locator("#workbook .input")).to_have_text(["2000", "2500", "2040", "2560"])
    expect(at(page, "B6")).to_have_attribute("colspan", "3")
    at(page, "F10").click()
    opened = page.locator(".quantity[open]")
    opened.locator("[name$=-label]").fill("Độ hút nước trung bình")
    opened.locator("[name$=-places]").fill("1")
    at(page, "F8").drag_to(at(page, "G8"))
    author.press("Không dùng")
    expect(page.locator("#workbook .result")).to_have_text(["2,2"])
    expect(at(page, "G8")).to_be_focused()
    for key in ("ArrowLeft", "Shift+ArrowRight", "r"):
        page.keyboard.press(key)
    expect(page.locator("#workbook .result.table")).to_have_text(["2", "2,4"])
    expect(opened.locator("[name$=-label]")).to_have_value("Độ hút nước")
    assert faults_on(page) == []
    author.press("Lưu")
    expect(page.locator("#proofs")).to_contain_text("Độ hút nước trung bình")
    address = page.url
    approve_method(approver)
    assert faults_on(approver.page) == []

    method = author.api("GET", f"methods/{address.split('/')[-2]}/")
    dry, soaked = (each["name"] for each in method["inputs"])
    readings = {f"specimens.{n}.{dry}": "1000" for n in (0, 1)}
    readings |= {f"specimens.0.{soaked}": "1031", f"specimens.1.{soaked}": "1033,4"}
    first = technician.new_sheet(method["kind"])
    technician.enter(readings)
    expect(technician.page.locator(".headline dd")).to_have_text(["3,2 %"])
    technician.submit()

    page.reload()
    page.get_by_role("link", name="Phiên bản mới").click()
    page.wait_for_url("**/edit/")
    at(page, "F10").click()
    opened.locator("[name$=-places]").fill("2")
    author.press("Lưu")
    expect(page.locator("#changes")).to_contain_text("1 → 2")
    approve_method(approver)
    technician.new_sheet(method["kind"])
    technician.enter(readings)
    expect(technician.page.locator(".headline dd")).to_have_text(["3,22 %"])

    approver.open(first)
    approver.approve()
    text = pdf_pages(approver.download_report())[0]
    assert all(each in text for each in ("Độ hút nước trung bình", "TCVN 7572-4", "3,2 "))
    assert "3,22" not in text
