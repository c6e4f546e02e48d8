from playwright.sync_api import expect


def test_a_form_keeps_what_was_typed_until_its_user_has_logged_in_again(technician):
    page = technician.page
    page.goto("/samples/new/?project=1")
    page.locator("#register [name=material]").fill("Cát hạt trung")
    page.locator("#register [name=tests]").first.check()
    page.locator("#register [name$=mark]").first.fill("HẾT-HẠN-1")
    technician.context.clear_cookies(name="sessionid")
    page.locator("#register button.primary").click()
    with technician.context.expect_page() as opened:
        page.locator("#login-expired a").click()
    technician.page = opened.value
    technician.log_in()

    expect(page.locator("#register [name$=mark]").first).to_have_value("HẾT-HẠN-1")
    page.locator("#register button.primary").click()
    expect(page.locator("#register")).to_have_count(0)
    assert [each["material"] for each in technician.api("GET", "samples/?q=HẾT-HẠN-1")["results"]] == ["Cát hạt trung"]
