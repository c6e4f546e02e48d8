"""From a contractor's request to a co-signed stretch summary, in a small laboratory with two site stations."""

import re
import statistics
from decimal import ROUND_HALF_UP, Decimal
from types import SimpleNamespace

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from apps.accounts.services import save_user
from apps.reports.models import own_report
from apps.samples.services import save_project
from apps.sheets.models import Sheet
from apps.sheets.services import lifecycle
from tests.laboratory import PASSWORD, in_order, pdf_pages, text_of
from tests.layers.road import Road

MAIN_LINE, RAMP, ABUTMENT = "Km74+400 - Km74+600", "Nhánh N1 Km0+100 - Km0+250", "Mố M1 cầu Sông Lam"
MAXIMUM, SAND, CONE = Decimal("1.78"), Decimal("1.420"), 1560  # as the compaction test and the calibrations print them
COLUMNS = ("chainage", "offset", "sand_before_g", "sand_after_g", "soil_g", "moisture_pct")
LEFT, SOFT, RIGHT = FIRST_TESTS = [
    ("420", "Trái", "7250", "2890", "3912", "14,8"),
    ("490", "Tim", "7305", "2950", "3790", "16,9"),
    ("560", "Phải", "7220", "2840", "4047", "15,1"),
]
RETEST = ("490", "Tim", "7240", "2880", "3961", "14,7")
ON_RAMP = [
    ("Km0+120", "Trái", "7265", "2915", "3836", "14,4"),
    ("Km0+180", "Tim", "7180", "2765", "4025", "15,6"),
    ("Km0+230", "Phải", "7190", "2790", "4110", "15,0"),
]
AT_ABUTMENT = [
    ("", "Sau tường cánh", "7245", "2885", "3878", "14,9"),
    ("", "Tim", "7185", "2770", "4089", "15,5"),
    ("", "Sau thân mố", "7225", "2845", "3987", "15,2"),
]


def rounded(value, step="0.1"):
    return value.quantize(Decimal(step), ROUND_HALF_UP)


def written(value):
    return str(value).replace(".", ",")


def k_of(point):
    before, after, soil, moisture = (Decimal(text.replace(",", ".")) for text in point[2:])
    hole = (before - after - CONE) / SAND
    return 100 * soil / hole / (1 + moisture / 100) / MAXIMUM


def figures_of(points):
    """The count, the least K, the mean and the sample's standard deviation."""
    ks = [k_of(point) for point in points]
    found = len(ks), rounded(min(ks)), rounded(statistics.mean(ks)), rounded(statistics.stdev(ks), "0.01")
    return [written(each) for each in found]


@pytest.fixture
def site(lab, live_server):
    """In place of the demo's, so that `log_in` opens this laboratory."""
    return SimpleNamespace(url=live_server.url, password=PASSWORD)


@pytest.fixture
def road(lab):
    lab.project.contractor, lab.project.consultant = "Công ty Cầu đường 1", "Công ty Tư vấn 2"
    lab.project.co_signers = ["consultant", "contractor"]
    save_project(lab.supervisor, lab.project)
    save_user(lab.administrator, lab.user("client", "contractor"), projects=[lab.project])
    road = Road(lab, points_wanted=3)
    for name, address, username in [("Trạm Bắc", "Km 72, xã Bắc", "north"), ("Trạm Nam", "Km 81, xã Nam", "south")]:
        station = lab.station(name, lab.user("technician", username), address=address, head=f"Trưởng {name}")
        cone = lab.equipment(f"PH-{station.code}", "sand-cone", station=station)
        lab.approved("sand-cone-calibration", on=cone)
    return road


def skip_drafts(person):
    """Each submitted sheet's page would have a PDF rendered. Playwright's routes would turn the cache off."""
    session = person.context.new_cdp_session(person.page)
    session.send("Network.enable")
    session.send("Network.setBlockedURLs", {"urls": ["*/draft/*"]})


def follow(person, name):
    person.page.get_by_role("link", name=name, exact=True).first.click()
    person.page.wait_for_load_state()


def ask(contractor, place):
    """Request the first layer at a place, and return the request's address."""
    page = contractor.page
    page.goto("/")
    follow(contractor, "Yêu cầu mới")
    page.locator("[name=tests][value=field-density]").check()
    page.select_option("#id_work_item", label="Nền đắp")
    for name, text in {"stretch": place, "source": "Mỏ A", "layer_number": "1", "thickness_cm": "25"}.items():
        page.fill(f"#id_{name}", text)
    return send(contractor)


def send(contractor):
    contractor.press("Gửi yêu cầu")
    expect(contractor.page.locator("h1 .chip").first).to_have_text("Mới")
    return contractor.page.url


def schedule(supervisor, request, technician):
    supervisor.page.goto(request)
    follow(supervisor, "Xếp lịch")
    option = supervisor.page.locator("#id_technician option", has_text=f"{technician.role.capitalize()} · Trạm")
    supervisor.page.select_option("#id_technician", option.get_attribute("value"))
    supervisor.press("Lưu")
    expect(supervisor.page.locator("h1 .chip").first).to_have_text("Đã xếp lịch")


def enter_at_desk(technician, points, columns=COLUMNS):
    cells = {(index, name): text for index, each in enumerate(points) for name, text in zip(COLUMNS, each, strict=True)}
    technician.enter(
        {f"points.{index}.{name}": text for (index, name), text in cells.items() if text and name in columns}
    )
    technician.wait_until_saved()
    technician.submit()


def approve(lab, at_browser=None):
    """Approve the one sheet that waits, and return its report."""
    sheet = Sheet.objects.get(status="submitted")
    if at_browser:
        at_browser.open(sheet.pk)
        at_browser.approve()
    else:
        lifecycle.approve(lab.supervisor, sheet, sheet.version)
    sheet.refresh_from_db()
    return own_report(sheet)


def all_that_it_sees(contractor, request):
    paths = [request, "/reports/", *(f"/api/v1/{name}/" for name in ("requests", "reports"))]
    answers = [contractor.context.request.get(path) for path in paths]
    assert all(each.ok for each in answers)
    return " ".join(each.text() for each in answers)


def first_tests_in(text):
    """Which of the first points' masses of soil and values of K the text gives, with either decimal sign."""
    values = [value for point in FIRST_TESTS for value in (point[4], written(rounded(k_of(point))))]
    return [each for each in values if re.search(rf"(?<![\w.-]){each.replace(',', '[.,]')}(?![\w-])", text)]


def test_from_a_contractors_request_to_a_co_signed_summary(lab, road, log_in):
    contractor, supervisor = log_in("contractor"), log_in("supervisor")
    north, south = log_in("north", width=390), log_in("south")
    for person in (supervisor, north, south):
        skip_drafts(person)

    request = ask(contractor, MAIN_LINE)
    schedule(supervisor, request, north)
    north.page.goto("/roadside/")
    expect(north.page.locator("#my-schedule")).to_contain_text("Km 74+400")
    north.press("Mở lớp")
    expect(north.page.locator("#layer h1")).to_contain_text("Lớp 1 · Km 74+400")
    for point in FIRST_TESTS:
        if point is not LEFT:
            north.press("Điểm tiếp theo")
        north.page.fill("#point-chainage", point[0])
        north.press(point[1])
        north.type(*point[2:])
        expect(north.page.locator("#degree strong")).to_have_text(written(rounded(k_of(point))))
    expect(north.page.locator("#points button")).to_have_text(["1 ✓", "2 ✗", "3 ✓"])
    assert north.page.evaluate("document.documentElement.scrollWidth") == 390
    north.press("Gửi duyệt")
    expect(north.page.locator("#layer .heading p")).to_contain_text("Chờ duyệt")

    contractor.page.reload()
    expect(contractor.page.locator("h1 .chip")).to_have_text(["Chờ duyệt"])  # and not that the layer failed
    contractor.page.goto("/")
    expect(contractor.page.locator("main")).to_contain_text("Chưa có kết quả: 1")  # under the long section
    assert first_tests_in(contractor.page.inner_text("main") + all_that_it_sees(contractor, request)) == []
    sheet = Sheet.objects.get(status="submitted")
    for path in (f"/sheets/{sheet.pk}/", f"/sheets/{sheet.pk}/draft/", f"/api/v1/sheets/{sheet.pk}/"):
        assert contractor.context.request.get(path).status == 403
    failed = approve(lab)
    assert len(first_tests_in(text_of(failed))) == 6

    contractor.page.goto(request)
    expect(contractor.page.locator("h1")).to_contain_text("Lớp không đạt")
    follow(contractor, "Yêu cầu thí nghiệm lại")
    schedule(supervisor, retest := send(contractor), north)
    north.page.goto(retest)
    north.press("Mở phiếu thí nghiệm lại")
    expect(north.cell("points.0.chainage")).to_have_value("Km 74+490")
    enter_at_desk(north, [RETEST], COLUMNS[2:])
    reports = [failed, approve(lab)]

    for place, points in [(RAMP, ON_RAMP), (ABUTMENT, AT_ABUTMENT)]:
        schedule(supervisor, request := ask(contractor, place), south)
        south.page.goto(request)
        south.press("Mở lớp")
        south.page.wait_for_url("**/sheets/*/")
        enter_at_desk(south, points)
        reports.append(approve(lab))

    year = timezone.localdate().year
    numbers = [f"{count}/{year}/{code}/LAS-XD 123" for code in ("T1", "T2") for count in ("0002", "0003")]
    assert [str(each) for each in reports] == numbers  # each station's first was its cone's calibration
    for report, asked, own, other in [(failed, "0001", "Bắc", "Nam"), (reports[3], "0004", "Nam", "Bắc")]:
        text = text_of(report)
        assert all(each in text for each in (str(report), f"xã {own}", f"Trưởng Trạm {own}", f"YC{year % 100}-{asked}"))
        assert f"xã {other}" not in text

    page = south.page
    page.goto(lab.project.get_absolute_url())
    follow(south, "Lập bảng tổng hợp độ chặt")
    page.fill("#id_stretch", MAIN_LINE)
    page.get_by_label("Nhánh N1").check()
    page.get_by_label(ABUTMENT).check()
    page.select_option("#id_station", "")
    south.press("Lập bảng")
    expect(page.locator("#conclusion strong")).to_have_text("Đạt.")
    layers = {"Km 74+400": [LEFT, RETEST, RIGHT], "Nhánh N1": ON_RAMP, ABUTMENT: AT_ABUTMENT}
    for name, points in layers.items():
        part = page.locator("section.stretch", has=page.get_by_role("heading", name=name))
        expect(part.locator("td.figure")).to_have_text(figures_of(points))
    count, *spread = figures_of([point for points in layers.values() for point in points])
    expect(page.locator(".headline dd")).to_have_text(["Đạt", *(f"{each} %" for each in spread), count, "3", "3", "0"])
    expect(page.locator("#failures strong")).to_have_text(
        [f"{written(rounded(k_of(each)))} %" for each in (SOFT, RETEST)]
    )
    south.submit()
    summary = approve(lab, supervisor)

    contractor.page.goto("/")
    follow(contractor, str(summary))
    pages = pdf_pages(contractor.download_report())
    text = " ".join(pages)
    assert in_order(pages[0], "1 Test Road", "BẢNG TỔNG HỢP ĐỘ CHẶT", "Km 72, xã Bắc", "Km 81, xã Nam")
    assert in_order(pages[0], "Đánh giá: ĐẠT", "3 / 3", " 0 ", f" {count} ", *(f"{each} %" for each in spread))
    for points, number in zip(layers.values(), [numbers[0], *numbers[2:]], strict=True):
        assert f"{' '.join(figures_of(points))} {number}" in text
    assert in_order(
        text, f"K = {written(rounded(k_of(SOFT)))} %", numbers[0], f"K = {written(rounded(k_of(RETEST)))} %", numbers[1]
    )
    assert in_order(pages[-1], "Người lập", "Tư vấn giám sát Công ty Tư vấn 2", "Nhà thầu Công ty Cầu đường 1")
