"""A repeat is compared as it was made blind, and does not stop its technician's other work."""

import pytest

from apps.quality.nonconforming.models import Nonconformity
from apps.quality.precision.figures import precision_of
from apps.quality.repeats.doubts import doubts_about
from apps.quality.repeats.services import open_repeat
from apps.sheets.services import entry, lifecycle
from tests.laboratory import days_ago
from tests.layers.road import SOUND, Road
from tests.quality.test_precision import moisture


def submit(repeat, percent):
    repeat.refresh_from_db()
    entry.replace_readings(repeat.assignee, repeat, repeat.version, moisture(percent, tested_on=str(days_ago(0))))
    repeat.refresh_from_db()
    lifecycle.submit(repeat.assignee, repeat, repeat.version)


def test_a_result_that_disagrees_survives_a_change_and_a_drop(lab):
    second = lab.user("technician", "second")
    firsts = [lab.approved("moisture", moisture(20)) for _each in range(3)] + [lab.submitted("moisture", moisture(20))]
    repeats = changed, dropped, agreeing, orphaned = [open_repeat(lab.supervisor, each, second) for each in firsts]
    for repeat, percent in zip(repeats, (32, 33, 20.5, 30), strict=True):
        submit(repeat, percent)
    lifecycle.withdraw(second, changed)
    submit(changed, 20)
    lifecycle.approve(lab.supervisor, changed, changed.version)
    lifecycle.withdraw(second, dropped)
    submit(dropped, 20)
    for sheet in (dropped, agreeing, firsts[3]):
        lifecycle.void(lab.supervisor, sheet, "x")

    (pair,) = precision_of(changed.kind)["moisture_pct"].members
    assert (pair.first.value, pair.second.value) == pytest.approx((20, 32))
    assert {each.repeat for each in Nonconformity.objects.all()} == {changed, dropped, orphaned}


def test_another_place_or_condition_is_a_deviation(lab):
    second, road = lab.user("technician", "second"), Road(lab)
    for first, cell, text, code in [
        (lab.approved("moisture", moisture(20, kind="natural")), "kind", "hygroscopic", "repeat_unlike"),
        (road.tested(road.open(), *SOUND), "points.1.chainage", "Km 74+481", "repeat_elsewhere"),
    ]:
        repeat = open_repeat(lab.supervisor, first, second)
        for cells, expected in [({"remarks": "x"}, []), ({cell: text}, [(code, cell, "deviation")])]:
            lab.type(repeat, cells, second)
            found = [each for each in repeat.outcome["findings"] if each["code"].startswith("repeat_")]
            assert [(each["code"], each["cell"], each["severity"]) for each in found] == expected


def test_own_work_stays_open_and_its_technician_is_drawn_last(lab):
    busy, free, road = lab.user("technician", "busy"), lab.user("technician", "free"), Road(lab)
    own, other = lab.blank("field-density"), lab.blank("field-density")
    for sheet in (own, other):
        lab.type(sheet, {"source": road.test.pk})
    entry.assign(lab.supervisor, [own], busy)
    unrelated = open_repeat(lab.supervisor, lab.approved(), free)  # so that it would be the other's turn
    drawn = open_repeat(lab.supervisor, road.test)
    assert drawn.assignee == free
    page = lab.browser(free).get(other.get_absolute_url()).text.partition('id="withheld"')[2]
    assert (drawn.get_absolute_url() in page, unrelated.get_absolute_url() in page) == (True, False)

    entry.assign(lab.supervisor, [drawn], busy)
    lab.type(own, {"remarks": "Của tôi"}, busy)
    browser = lab.browser(busy)
    shown = [own.get_absolute_url(), "/deliveries/", "/quality/nonconforming/new/", "/api/v1/exports/clients.csv"]
    hidden = [other.get_absolute_url(), road.test.get_absolute_url(), "/exports/results.csv"]
    assert [browser.get(each).status_code for each in shown + hidden] == [200] * 4 + [403] * 3
    drawn.submitted_by, drawn.submitted_at = busy, own.updated_at
    assert any("had work that uses" in each for each in doubts_about(drawn))
