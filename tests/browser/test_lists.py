from playwright.sync_api import expect


def test_a_phone_folds_the_filters_and_ticks_a_whole_page(log_in):
    page = log_in("supervisor", 390).page
    page.goto("/reports/")
    expect(status := page.locator(".filters").get_by_label("Trạng thái")).to_be_hidden()
    page.get_by_role("button", name="Bộ lọc").click()
    status.select_option("current")
    page.wait_for_url("**status=current**")

    every, count = page.get_by_label("Chọn cả trang này"), page.locator(".bulk output")
    every.press("Space")
    expect(count).to_have_text("Đã chọn trên trang này: 25/25")
    page.locator("tbody .tick input").first.uncheck()
    expect(count).to_have_text("Đã chọn trên trang này: 24/25")
    expect(every).to_have_js_property("indeterminate", True)
    every.check()
    every.uncheck()
    expect(page.locator(".bulk")).to_be_hidden()
