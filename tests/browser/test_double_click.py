from playwright.sync_api import expect


def test_the_second_click_does_nothing_even_on_the_next_page(technician):
    page = technician.page
    page.goto("/samples/new/?project=1")
    rows = page.locator("#register tbody tr")
    before = rows.count()
    page.locator("#add-rows").click(click_count=3)  # it is meant to be pressed in a run
    expect(rows).to_have_count(before + 15)

    page.locator("#register [name=material]").fill("Cát mịn")
    page.locator("#register button.primary").dblclick()
    box = page.locator("[data-opens=add-test]").bounding_box()
    second = {"x": box["x"] + 5, "y": box["y"] + 5, "button": "left", "clickCount": 2}
    mouse = technician.context.new_cdp_session(page)
    for step in ("mousePressed", "mouseReleased"):
        mouse.send("Input.dispatchMouseEvent", second | {"type": step})
    expect(page.locator("dialog[open], .notice.error")).to_have_count(0)
    page.locator("[data-opens=add-test]").dblclick()
    expect(page.locator("#add-test")).to_be_visible()
