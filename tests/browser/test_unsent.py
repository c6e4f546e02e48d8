"""Values that could not be sent go from any page of their author's. Until then, every page says that they wait."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_roadside import LAYERS, Phone

WET = "determinations.0.wet_g"


def leave_unsent(person, text, is_stored=False):
    """Type into a new sheet whose saves fail, and leave its page. With `is_stored`, only the answers are lost."""
    sheet = person.new_sheet("moisture")
    person.context.route("**/save/", lambda route: (is_stored and route.fetch(), route.abort()))
    person.enter({WET: text})
    expect(person.page.locator('[data-trouble="offline"]')).to_be_visible()
    return sheet


def wet_of(person, sheet):
    return [each.get("wet_g") for each in person.api("GET", f"sheets/{sheet}/")["readings"].get("determinations", [])]


def change(person, sheet, text):
    version = person.api("GET", f"sheets/{sheet}/")["version"]
    person.api("POST", f"sheets/{sheet}/cells/", {"version": version, "cells": {WET: text}})


def log_out(person):
    person.page.click(".menu.own summary")
    person.page.click("#log-out button")


def test_values_wait_in_sight_for_their_author_and_go_from_any_page(technician):
    page, author = technician.page, technician.api("GET", "me/")
    sheet = leave_unsent(technician, "28.35")
    expect(page.locator('[data-trouble="fleeting"]')).to_be_visible()
    page.goto("/samples/")
    expect(page.locator("#unsent [data-own] a")).to_have_attribute("href", f"/sheets/{sheet}/")
    expect(page.locator("#unsent [data-fleeting]")).to_be_visible()
    log_out(technician)
    page.click("#log-out-unsent [form=log-out]")
    expect(page.locator("#unsent [data-others]")).to_contain_text(author["full_name"])
    technician.context.unroute("**/save/")

    technician.role = "supervisor"
    technician.log_in()
    technician.open(sheet)
    expect(page.locator("#unsent [data-others]")).to_contain_text(author["full_name"])
    expect(technician.cell(WET)).to_have_value("")
    assert not any(wet_of(technician, sheet))
    log_out(technician)

    technician.role = "technician"
    technician.log_in()
    expect(page.locator("#unsent .notice:visible")).to_have_class("notice success")
    assert wet_of(technician, sheet) == ["28.35"]
    assert technician.api("GET", f"sheets/{sheet}/")["contributors"] == [author["id"]]
    page.reload()
    expect(page.locator("#unsent .notice:visible")).to_have_count(0)


def test_a_save_whose_answer_was_lost_is_not_made_again(technician, log_in):
    sheet = leave_unsent(technician, "82.35", is_stored=True)
    change(log_in("supervisor"), sheet, "")
    technician.page.goto("/samples/")
    expect(technician.page.locator("#unsent [data-own]")).to_be_visible()  # or this page may send it, and not the next
    technician.context.unroute("**/save/")
    technician.page.reload()
    expect(technician.page.locator("#unsent [data-sent]")).to_be_visible()
    assert not any(wet_of(technician, sheet))


@pytest.mark.parametrize("question", ["[data-conflicts] [data-keep=theirs]", '[data-trouble="unsaved"] button'])
def test_what_cannot_be_sent_is_kept_and_linked_to(technician, log_in, question):
    technician.context.add_init_script("navigator.storage.persist = async () => true")
    page, colleague, sheet = technician.page, log_in("supervisor"), leave_unsent(technician, "28.35")
    change(colleague, sheet, "30")
    if "unsaved" in question:
        colleague.api("POST", f"sheets/{sheet}/void/", {"reason": "Nhầm mẫu"})
    page.goto("/samples/")
    technician.context.unroute("**/save/")
    page.reload()
    expect(page.locator("#unsent [data-own]")).to_be_visible()
    expect(page.locator("#unsent [data-fleeting]")).to_be_hidden()
    page.click("#unsent [data-own] a")
    expect(page.locator(".troubles")).to_contain_text("28,35")
    page.click(question)
    page.goto("/samples/")
    expect(page.locator("#unsent .notice:visible")).to_have_count(0)
    assert wet_of(technician, sheet) == ["30"]


def test_roadside_points_go_from_another_page(log_in):
    phone = Phone(log_in("technician", width=390))
    item, page = phone.open_layer("Nền đắp gửi sau", "74+400-600"), phone.page
    phone.person.context.route("**/roadside/sync/", lambda route: route.abort())
    phone.point(*LAYERS[0][0])
    expect(page.locator("#fleeting")).to_be_visible()
    page.goto("/samples/")
    expect(page.locator("#unsent [data-own] a")).to_have_attribute("href", "/roadside/")
    phone.person.context.unroute("**/roadside/sync/")
    page.reload()
    expect(page.locator("#unsent [data-sent]")).to_be_visible()
    assert [each["soil_g"] for each in phone.layers(item)[0][1]["readings"]["points"]] == ["3912"]
