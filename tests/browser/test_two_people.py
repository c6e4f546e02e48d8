"""From an empty install to a consultant who opens a co-signed report, and can see nothing else."""

import re

import pytest
from playwright.sync_api import expect

from apps.core.documents import to_cells
from apps.core.registry import get
from tests.browser.person import Person
from tests.browser.test_every_page import faults_on
from tests.laboratory import PASSWORD, SITE, example, in_order, pdf_pages

pytestmark = pytest.mark.xdist_group("browser")
FIRST_PASSWORD = "one that the head chose"


def fill(person, **values):
    for name, value in values.items():
        person.page.locator(f"#id_{name}").fill(value)


def step(person, words):
    person.page.goto("/")
    person.page.locator("#first-steps").get_by_role("link", name=words).click()


def add_user(head, username, full_name):
    fill(head, full_name=full_name, username=username, password=FIRST_PASSWORD, repeated=FIRST_PASSWORD)
    head.press("Lưu")


def first_login(person, username):
    fill(person, username=username, password=FIRST_PASSWORD)
    person.press("Đăng nhập")
    fill(person, current=FIRST_PASSWORD, password=PASSWORD, repeated=PASSWORD)
    person.press("Lưu")


def found_laboratory(head):
    fill(head, organisation="Công ty Kiểm định", name="Phòng đất", code="LAS-XD 9", address="Huế")
    fill(head, full_name="Trưởng phòng", username="head", password=PASSWORD, repeated=PASSWORD)
    head.press("Bắt đầu")
    step(head, "Thêm một đồng nghiệp")
    head.page.locator("#id_roles").get_by_label("Người kiểm tra").check()
    add_user(head, "deputy", "Phó phòng")
    step(head, "Đặt logo")
    fill(head, form_code="BM-7.8-01", site_url=SITE)
    head.page.locator("#id_typeface").select_option("sans")
    head.press("Lưu")
    step(head, "Thêm khách hàng")
    fill(head, name="Ban Quản lý")
    head.press("Lưu")


def add_project(head, name):
    head.page.goto("/projects/new/?client=1")
    fill(head, name=name, contract="01/HĐ", consultant="Công ty Giám sát")
    head.page.locator("#id_co_signers").get_by_label("Tư vấn giám sát").check()
    head.press("Lưu")


def do_a_test(person, project):
    person.page.goto(f"/samples/new/?project={project}")
    fill(person, material="Sét pha", witness="Kỹ sư giám sát")
    person.page.locator('#id_tests [value="moisture"]').check()
    person.press("Tiếp nhận")
    person.page.locator("table.sheets .lead a").click()
    person.enter(to_cells(get("moisture").schema, example("moisture"))[0])
    person.wait_until_saved()
    person.submit()
    expect(person.page.locator("#review")).not_to_contain_text(re.compile(r"\bDuyệt\b"))


def review(person):
    person.page.goto("/")
    person.page.locator("#to_approve .lead a").click()
    person.approve()


def test_from_an_empty_install_to_the_consultant(chromium, servers):
    servers.use_migrated_database()
    servers.serve()
    servers.password = PASSWORD
    found_laboratory(head := Person(chromium, servers, "", 1366))
    add_project(head, "Đường ven biển"), add_project(head, "Đường của người khác")
    first_login(deputy := Person(chromium, servers, "", 1366), "deputy")
    do_a_test(head, 1), do_a_test(deputy, 2)
    review(deputy), review(head)

    head.page.goto("/projects/1/")
    head.page.locator("main .menu summary").click()
    head.page.get_by_role("link", name="Cấp tài khoản").click()
    add_user(head, "tvgs", "Tư vấn")
    first_login(consultant := Person(chromium, servers, "", 390), "tvgs")
    page = consultant.page
    expect(page.locator("h1")).to_have_text("Đường ven biển")
    assert faults_on(page) == []
    page.locator(".panels .lead a").click()
    (text,) = pdf_pages(consultant.download_report())
    assert in_order(
        text, "Kỹ sư giám sát", "22,9", "Người kiểm tra", "Tư vấn giám sát", "Công ty Giám sát", "Phó phòng"
    )
    assert "BM-7.8-01" in text

    page.goto("/reports/")
    expect(page.locator("table .lead a")).to_have_count(1)
    assert "người khác" not in page.content()
    refused = ("/sheets/1/", "/samples/", "/projects/1/", "/search/?q=M", "/exports/reports.csv", "/api/v1/sheets/")
    assert {consultant.context.request.get(url).status for url in refused} == {403}
    assert consultant.context.request.get("/reports/2/pdf/").status == 404

    head.page.goto("/reports/1/")
    head.page.get_by_role("link", name="Giao báo cáo").click()
    fill(head, recipient="Nhà thầu")
    head.press("Giao báo cáo")
    link = head.page.locator("#link").input_value().removeprefix(SITE)
    (contractor := Person(chromium, servers, "", 390)).page.goto(link)
    assert (faults_on(contractor.page), pdf_pages(contractor.download_report())) == ([], [text])

    head.page.emulate_media(media="print")
    expect(head.page.locator("header.top, main button, main .button").locator("visible=true")).to_have_count(0)
    for person in (head, deputy, consultant, contractor):
        person.context.close()
        assert person.faults == []
