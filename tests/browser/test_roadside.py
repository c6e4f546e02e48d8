"""A technician's day on a phone, at 390 px and partly without a signal."""

from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from tests.laboratory import days_ago, in_order, pdf_pages

# Metres, offset, the jar before and after, the soil, its moisture, and K.
# The maximum is 1.78, the sand 1.420, the cone 1560.
LAYERS = [
    [
        ("420", "Trái", "7250", "2890", "3912", "14,8", "97,1"),
        ("480", "Tim", "7180", "2765", "4025", "15,6", "97,3"),
        ("560", "Phải", "7220", "2840", "3968", "15,1", "97,5"),
    ],
    [
        ("430", "Phải", "7265", "2915", "3885", "14,4", "97,1"),
        ("490", "Tim", "7305", "2950", "3790", "16,9", "92,5"),
        ("570", "Trái", "7190", "2790", "4010", "15,0", "97,9"),
    ],
    [
        ("440", "Trái", "7245", "2885", "3912", "14,9", "97,0"),
        ("500", "Tim", "7185", "2770", "4025", "15,5", "97,4"),
        ("580", "Phải", "7225", "2845", "3968", "15,2", "97,4"),
    ],
]
RETEST = ("", "", "7240", "2880", "3915", "14,7", "97,2")


class Phone:
    """Counts each value that is typed or picked."""

    def __init__(self, person):
        self.person, self.page, self.entries = person, person.page, 0

    def open_layer(self, name, stretch):
        item = self.person.api(
            "POST", "work-items/", {"project": 1, "name": name, "required_k_pct": "95", "points_wanted": 3}
        )
        self.page.goto("/roadside/")
        self.page.get_by_role("link", name="Lớp mới").click()
        self.page.get_by_role("link", name=name).click()
        self.page.fill("#id_stretch", stretch)
        tests = self.page.locator("#id_compaction_test option", has_text="1,78 g/cm³")
        self.page.select_option("#id_compaction_test", tests.first.get_attribute("value"))
        self.page.select_option("#id_cone", "PH-02")
        self.entries += 4
        assert self.page.evaluate("document.documentElement.scrollHeight") <= 900
        self.person.press("Mở phiếu")
        expect(self.page.locator("#layer h1")).to_contain_text("Lớp 1 · ")
        return item["id"]

    def name_equipment(self):
        self.page.click("#setup summary")
        self.page.fill("#setup-equipment", "CAN-02, PH-02")
        self.page.click("#setup summary")
        self.entries += 1

    def point(self, metres, offset, *values):
        if metres:
            self.page.fill("#point-chainage", metres)
            self.person.press(offset)
        self.person.type(*values[:-1])
        self.entries += len(values[:-1]) + 2 * bool(metres)
        expect(self.page.locator("#degree strong")).to_have_text(values[-1])

    def points(self, points):
        for turn, each in enumerate(points):
            if turn:
                self.person.press("Điểm tiếp theo")
            self.point(*each)

    def wait_for(self, state):
        expect(self.page.locator("#syncing")).to_have_attribute("data-state", state)

    def cut_off(self):
        self.wait_for("saved")
        expect(self.page.locator("#roadside")).to_have_attribute("data-kept", "true")
        self.person.context.set_offline(True)

    def layers(self, item):
        listed = self.person.api("GET", f"layers/?work_item={item}&sort=number")["results"]
        return [(each, self.person.api("GET", f"sheets/{each['sheets'][-1]}/")) for each in listed]


@pytest.fixture
def phone(log_in):
    return Phone(log_in("technician", width=390))


@pytest.mark.both_engines
def test_three_layers_with_a_failure_and_its_retest(phone, log_in):
    page, technician = phone.page, phone.person
    item = phone.open_layer("Nền đắp ba lớp", "Km74+400 - Km74+600")
    phone.name_equipment()
    phone.points(LAYERS[0])
    phone.wait_for("saved")
    expect(page.locator("#degree small", has_text="Tạm tính")).to_be_hidden()

    phone.cut_off()
    technician.press("Lớp tiếp theo")
    phone.points(LAYERS[1][:2])
    expect(page.locator("#degree")).to_contain_text("Không đạt")
    expect(page.locator("#degree small", has_text="Tạm tính")).to_be_visible()
    page.reload()
    expect(page.locator("#points button")).to_have_text(["1 ✓", "2 ✗"])
    technician.press("Điểm tiếp theo")
    phone.point(*LAYERS[1][2])
    technician.press("2 ✗")
    technician.press("Thí nghiệm lại điểm này")
    phone.point(*RETEST)
    technician.press("Lớp tiếp theo")
    phone.points(LAYERS[2])
    page.goto("/roadside/")
    expect(page.locator("#cards a", has_text="Nền đắp ba lớp")).to_have_count(3)
    assert page.evaluate("document.documentElement.scrollWidth") == 390

    # The first answer is lost on its way back, so that step is sent again.
    page.route("**/roadside/sync/", lambda route: (route.fetch(), route.abort()), times=1)
    technician.context.set_offline(False)
    phone.wait_for("saved")
    layers = phone.layers(item)
    assert [(layer["number"], len(layer["sheets"])) for layer, _sheet in layers] == [(1, 1), (2, 1), (3, 1)]
    for (_layer, sheet), points in zip(layers, (LAYERS[0], [*LAYERS[1], RETEST], LAYERS[2]), strict=True):
        assert [each["k_pct"].replace(".", ",") for each in sheet["reported"]["points"]] == [
            each[-1] for each in points
        ]
        assert sheet["contributors"] == [technician.api("GET", "me/")["id"]]
    assert phone.entries == 63  # 5 to open, 6 for each of 9 points, and 4 for the retest

    supervisor = log_in("supervisor", width=390)
    for layer, sheet in layers:
        page.goto(f"/roadside/#{layer['id']}")
        expect(page.locator("#layer h1")).to_contain_text(f"Lớp {layer['number']}")
        technician.press("Gửi duyệt")
        expect(page.locator("#layer .heading p")).to_contain_text("Chờ duyệt")
        supervisor.open(sheet["id"])
        supervisor.approve()
        expect(supervisor.page.locator(".of-layer .chip")).to_have_class("chip accepted")
    supervisor.page.goto(f"/layers/{layers[1][0]['id']}/")
    text = " ".join(pdf_pages(supervisor.download_report()))
    assert in_order(text, "22 TCN 346-06", "Kết luận cuối cùng về lớp: ĐẠT", "7305", "Km 74+490", "92,5", "97,2")


def test_an_abutment_is_retested_and_built_on_without_a_signal(phone):
    page, technician = phone.page, phone.person
    item = phone.open_layer("Đắp sau mố", "Mố M1 cầu Sông Lam")
    phone.cut_off()
    technician.press("Tim")
    phone.point("", *LAYERS[1][1][1:])
    technician.press("Thí nghiệm lại điểm này")
    expect(page.locator("#point-offset")).to_have_value("Tim")
    phone.point(*RETEST)
    technician.press("Lớp tiếp theo")
    expect(page.locator("#layer h1")).to_have_text("Lớp 2 · Mố M1 cầu Sông Lam")
    page.fill("#point-offset", "Sau tường cánh")
    page.focus("#point-sand_before_g")
    phone.point("", *LAYERS[2][0][1:])
    technician.context.set_offline(False)
    phone.wait_for("saved")
    found = [
        (layer["number"], len(layer["sheets"]), sheet["readings"]["points"][0]["offset"], point["k_pct"])
        for layer, sheet in phone.layers(item)
        for point in sheet["reported"]["points"]
    ]
    assert found == [(1, 2, "Tim", "97.2"), (2, 1, "Sau tường cánh", "97.0")]


def test_a_colleagues_point_and_ones_own_are_both_kept(phone, log_in):
    item = phone.open_layer("Nền đắp hai người", "74+400-600")
    ((_layer, sheet),) = phone.layers(item)
    phone.cut_off()
    phone.points(LAYERS[0][:2])
    colleague = log_in("supervisor")
    colleague.open(sheet["id"])
    colleague.enter({"points.0.chainage": "Km 74+555", "points.0.wet_density_g_cm3": "2.01"})
    colleague.wait_until_saved()
    phone.person.context.set_offline(False)
    expect(phone.page.locator("#refusals")).to_contain_text("3912")
    phone.page.locator('[data-do="append"]').click()
    phone.wait_for("saved")
    points = phone.layers(item)[0][1]["readings"]["points"]
    mine = [(f"Km 74+{point[0]}", point[4]) for point in LAYERS[0][:2]]
    assert [(each["chainage"], each.get("soil_g")) for each in points] == [("Km 74+555", None), *mine]

    expect(phone.page.locator("#points button", has_text="✓")).to_have_count(2)
    phone.cut_off()
    phone.page.locator("#setup").evaluate("fold => fold.open = true")
    phone.page.fill("#setup-cone_no", "PH-01")
    expect(phone.page.locator("#points button", has_text="✓")).to_have_count(0)


def test_on_a_plain_network_it_says_so_and_an_open_page_goes_on(phone):
    phone.person.context.add_init_script("delete Navigator.prototype.serviceWorker")
    item = phone.open_layer("Nền đắp mạng thường", "74+400-600")
    phone.person.context.set_offline(True)
    phone.point(*LAYERS[0][0])
    phone.page.locator("#layer .heading a").click()
    expect(phone.page.locator("#plain-network")).to_be_visible()
    phone.person.context.set_offline(False)
    phone.wait_for("saved")
    assert phone.layers(item)[0][1]["reported"]["lowest_k_pct"] == "97.1"


def test_a_second_tab_sees_the_first_ones_point_and_a_closed_sheets_values_get_a_new_one(phone, log_in):
    item = phone.open_layer("Nền đắp hai thẻ", "74+400-600")
    phone.name_equipment()
    phone.wait_for("saved")
    other = phone.person.context.new_page()
    other.goto(phone.page.url)
    expect(other.locator("#layer h1")).to_be_visible()
    phone.page.bring_to_front()
    phone.points(LAYERS[0])
    expect(other.locator("#points button")).to_have_text(["1 ✓", "2 ✓", "3 ✓"])
    other.close()

    phone.wait_for("saved")
    ((_layer, sheet),) = phone.layers(item)
    phone.cut_off()
    colleague = log_in("supervisor")
    colleague.api("POST", f"sheets/{sheet['id']}/submit/", {"version": sheet["version"]})
    phone.person.press("Điểm tiếp theo")
    phone.point(*LAYERS[1][1])
    phone.person.context.set_offline(False)
    phone.page.locator('[data-do="anew"]').click()
    phone.wait_for("saved")
    ((layer, sheet),) = phone.layers(item)
    assert (len(layer["sheets"]), [each["k_pct"] for each in sheet["reported"]["points"]]) == (2, ["92.5"])


def test_no_oversize_is_one_tap_and_a_retest_on_the_next_day_keeps_that_day(phone):
    page, yesterday = phone.page, days_ago(1)
    item = phone.open_layer("Nền đắp hai ngày", "74+400-600")
    ((_layer, sheet),) = phone.layers(item)
    typed = {"source": None, "method": "I-A", "max_dry_density_g_cm3": "1.78", "source_note": "Sổ cũ"}
    for cells in ({"source": None}, typed | {"tested_on": str(yesterday)}):
        sheet = phone.person.api("POST", f"sheets/{sheet['id']}/cells/", {"version": sheet["version"], "cells": cells})
    page.clock.set_fixed_time(timezone.now() - timedelta(days=1))
    page.reload()
    expect(page.locator("#no-oversize")).to_be_visible()
    phone.point(*LAYERS[1][1][:-1], "—")
    phone.person.press("Cả phiếu không có hạt quá cỡ")
    expect(page.locator("#degree")).to_contain_text("92,5")
    phone.wait_for("saved")

    page.clock.set_fixed_time(timezone.now())
    phone.person.press("Thí nghiệm lại điểm này")
    phone.point(*RETEST)
    expect(page.locator("#point-day")).to_have_value(f"{days_ago(0):%d/%m/%Y}")
    phone.wait_for("saved")
    ((_layer, sheet),) = phone.layers(item)
    days = [point.get("day") for point in sheet["readings"]["points"]]
    assert (sheet["readings"]["tested_on"], days) == (str(yesterday), [None, str(days_ago(0))])


def take_over(phone, role):
    """The login expires, and `role` logs in on the same phone in a new tab. Gives that tab."""
    phone.person.context.clear_cookies(name="sessionid")
    phone.person.context.set_offline(False)
    phone.person.role, phone.person.page = role, phone.person.context.new_page()
    phone.page = phone.person.page
    phone.page.goto("/login/")
    phone.person.log_in()
    return phone.page


def test_a_new_login_replaces_the_page_and_each_persons_points_keep_their_name(phone):
    item = phone.open_layer("Nền đắp chung máy", "74+400-600")
    first, ((layer, _sheet),) = phone.person.api("GET", "me/")["id"], phone.layers(item)
    name = phone.page.inner_text("#owner strong")
    phone.cut_off()
    phone.point(*LAYERS[0][0])
    phone.person.context.clear_cookies(name="sessionid")  # or the page would send its point as it closes
    phone.page.close()

    page = take_over(phone, "supervisor")
    second = phone.person.api("GET", "me/")["id"]
    while not page.evaluate("user => caches.match(`/roadside/?user=${user}`).then(Boolean)", second):
        assert page.evaluate("performance.now()") < 60_000
    phone.person.context.set_offline(True)
    page.goto(f"/roadside/#{layer['id']}")
    expect(page.locator("#roadside")).to_have_attribute("data-user", str(second))
    expect(page.locator("#owner")).not_to_contain_text(name)
    phone.point(*LAYERS[0][1])
    phone.person.context.set_offline(False)
    phone.wait_for("saved")
    sheet = phone.layers(item)[0][1]
    assert (sheet["contributors"], [each["soil_g"] for each in sheet["readings"]["points"]]) == ([second], ["4025"])

    # The tab that stays open cannot reach the server, and still takes nothing more under its name.
    page.route("**/roadside/day/*", lambda route: route.abort())
    take_over(phone, "technician")
    expect(page.locator("#replaced")).to_be_visible()
    expect(page.locator("#point")).to_be_hidden()
    page.unroute("**/roadside/day/*")
    expect(page.locator("#owner")).to_contain_text(name)
    page.locator('[data-do="append"]').click()
    expect(page.locator("#syncing")).to_have_attribute("data-state", "saved")
    sheet = phone.layers(item)[0][1]
    assert [each["soil_g"] for each in sheet["readings"]["points"]] == ["4025", "3912"]
    assert set(sheet["contributors"]) == {first, second}


def test_one_of_two_failures_is_retested_and_a_returned_sheet_stays_in_sight(phone, log_in):
    page, technician = phone.page, phone.person
    item = phone.open_layer("Nền đắp hai điểm hỏng", "74+400-600")
    phone.name_equipment()
    phone.points([LAYERS[1][1], ("520", "Trái", "7300", "2945", "3785", "16,8", "92,5"), LAYERS[1][2]])
    technician.press("Gửi duyệt")
    ((layer, first),) = phone.layers(item)
    technician.press("Thí nghiệm lại")
    expect(page.locator("#points button")).to_have_text(["1", "2"])
    page.fill("#point-sand_before_g", RETEST[2])
    technician.press("Gửi duyệt")
    expect(page.locator("#denial")).to_contain_text("Điểm 1: ")
    page.focus("#point-sand_after_g")
    phone.point("", "", *RETEST[3:])

    log_in("supervisor").api("POST", f"sheets/{first['id']}/return/", {"reason": "Xem lại điểm 3"})
    phone.wait_for("saved")
    page.reload()
    expect(page.locator("#sheets button")).to_have_text(["1 · Bị trả lại", "2 · Nháp"])
    expect(page.locator("#points button")).to_have_text(["1 ✓", "2"])
    technician.press("Gửi duyệt")
    expect(page.locator("#layer .heading p")).to_contain_text("Chờ duyệt")
    expect(page.locator("#retest")).to_be_visible()
    page.goto(f"/roadside/#{layer['id']}")
    expect(page.locator("#returned")).to_have_text("Xem lại điểm 3")


def test_points_of_a_struck_out_layer_and_of_the_one_above_go_onto_the_right_layer(phone, log_in):
    page, colleague = phone.page, log_in("supervisor")
    item = phone.open_layer("Nền đắp gạch bỏ", "74+400-600")
    ((wrong, _sheet),) = phone.layers(item)
    phone.cut_off()
    phone.points(LAYERS[0][:2])
    phone.person.press("Lớp tiếp theo")
    phone.point(*LAYERS[1][1])
    colleague.api("POST", f"layers/{wrong['id']}/strike-out/", {"reason": "Sai lý trình"})
    details = {name: wrong[name] for name in ("work_item", "from_m", "number", "compaction_test")}
    right = colleague.api("POST", "layers/", details | {"to_m": 74700})  # with no cone
    phone.person.context.set_offline(False)
    expect(page.locator("#refusals")).to_contain_text("Sai lý trình")
    page.select_option("#refusals select", str(right["id"]))
    page.locator('[data-do="move"]').click()
    phone.wait_for("saved")
    found = [
        (layer["number"], [each["k_pct"] for each in sheet["reported"]["points"]])
        for layer, sheet in phone.layers(item)
    ]
    assert found == [(1, ["97.1", "97.3"]), (2, ["92.5"])]
    expect(page.locator("#layer h1")).to_contain_text("74+700")


def test_a_value_typed_while_the_days_layers_load_is_sent_at_once(phone):
    page = phone.page
    phone.open_layer("Nền đắp mạng chậm", "74+400-600")
    phone.wait_for("saved")
    page.route("**/roadside/day/*", lambda route: None)
    with page.expect_request("**/roadside/day/*"):
        page.evaluate("dispatchEvent(new Event('online'))")
    page.fill("#point-sand_before_g", "7250")
    phone.wait_for("waiting")
    page.unroute("**/roadside/day/*")  # which lets the request go on
    phone.wait_for("saved")
