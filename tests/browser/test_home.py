"""The home page and the frame, on the demo's data."""

import pytest
from playwright.sync_api import expect

SIZE = "[document.documentElement.scrollWidth, document.documentElement.scrollHeight]"


@pytest.mark.parametrize("role", ["technician", "supervisor", "administrator", "read-only", "client"])
def test_a_roles_work_is_on_one_screen_under_a_frame_of_one_line(log_in, role):
    page = log_in(role).page
    page.goto("/", wait_until="networkidle")
    for width, height in ((1366, 768), (1920, 940)):
        page.set_viewport_size({"width": width, "height": height})
        assert page.evaluate(SIZE) == [width, height]
    for width, height in ((1280, 720), (1024, 768)):
        page.set_viewport_size({"width": width, "height": height})
        work = page.locator(".panels").bounding_box()
        assert work["y"] + work["height"] <= height
        assert page.locator(".top").bounding_box()["height"] < 50
        assert page.evaluate(SIZE)[0] == width
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate(SIZE)[0] == 390
    for link in page.locator(".sections .daily a").all():
        expect(link).to_be_in_viewport(ratio=0.99)
