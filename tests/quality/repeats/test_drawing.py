from collections import Counter
from datetime import date
from io import BytesIO

import openpyxl
import pytest
from django.core.exceptions import PermissionDenied

from apps.core import registry
from apps.core.documents import to_cells
from apps.own_methods.starters import STARTERS
from apps.quality.repeats import for_assessor, services
from apps.quality.repeats.models import Plan, can_be_repeated
from apps.quality.repeats.set_up import cells_for_repeat
from apps.sheets.models import Sheet
from apps.sheets.services import entry, lifecycle
from tests.conftest import in_force
from tests.laboratory import cells_of, example


def test_a_repeat_is_set_up_alike_and_has_no_reading():
    def kept(slug, **changes):
        kind = registry.get(slug)
        return cells_for_repeat(kind, to_cells(kind.schema, example(slug))[0] | changes)

    for kind in filter(can_be_repeated, registry.built_in()):
        assert set() < set(kind.set_up) <= kind.schema.inputs.keys(), kind.slug
        assert not [path for path in kept(kind.slug) if path.endswith(("_g", "_no", "tested_on"))], kind.slug
    limits = kept("atterberg", method="cone", not_found="plastic")
    assert limits["method"] == "cone"
    assert "not_found" not in limits
    places = {f"points.{index}.chainage": f"Km 1+{metres}" for index, metres in enumerate([100, 200, 100, 300])}
    assert cells_for_repeat(registry.get("field-density"), places | {"source": "7", "points.0.soil_g": "9"}) == {
        "source": "7",
        "points.0.chainage": "Km 1+100",
        "points.1.chainage": "Km 1+200",
        "points.2.chainage": "Km 1+300",
    }


def test_one_test_of_each_run_is_drawn_and_shared_among_the_others(lab, monkeypatch):
    second, third, far, barred = (lab.user("technician", name) for name in ("second", "third", "far", "barred"))
    lab.station("Trạm 1", far)
    barred.may_test = ["cbr"]
    barred.save()
    api = lab.api(lab.supervisor)
    assert api.post("/api/v1/repeat-plans/", {"kind": "moisture", "every": 3}).status_code == 201
    for kind, every, field in [("moisture", 5, "kind"), ("material", 5, "kind"), ("cbr", 0, "every")]:
        assert field in api.post("/api/v1/repeat-plans/", {"kind": kind, "every": every}).json()["errors"]

    odds, lots = [], [1, 0, 2, 1, 0]  # the second of the first run, and the last of the next
    monkeypatch.setattr(services, "randbelow", lambda most: 0 if most > 3 else odds.append(most) or lots.pop(0))
    tests = [lab.submitted(), lab.submitted()]
    # None of these is a new test.
    lifecycle.withdraw(lab.technician, tests[0])
    lab.approve(lifecycle.amend(lab.technician, lab.approve(tests[0]), "Sửa"))
    repeat = tests[1].own_repeats.get()
    entry.replace_readings(repeat.assignee, repeat, repeat.version, example("moisture"))
    repeat.refresh_from_db()
    lifecycle.submit(repeat.assignee, repeat, repeat.version)
    tests += [lab.submitted() for _each in range(4)]

    assert odds == [3, 2, 3, 2, 1]
    assert [each.own_repeats.count() for each in tests] == [0, 1, 0, 0, 0, 1]
    assert Counter(each.assignee for each in services.all_repeats()) == {second: 1, third: 1}
    last = tests[5].own_repeats.get()
    assert [each["sheet"] for each in lab.api(last.assignee).get("/api/v1/me/notices/").json()] == [last.pk]
    lifecycle.void(lab.supervisor, tests[5], "Nhầm mẫu")
    assert Sheet.objects.get(pk=last.pk).status == "void"


def test_an_own_method_is_repeated_by_the_only_technician(lab):
    kind = in_force(lab, STARTERS[0])
    services.save_plan(lab.supervisor, Plan(kind=kind.slug, every=1))
    first = lab.submitted(kind.slug)
    repeat = first.own_repeats.get()
    assert (repeat.assignee, repeat.kind_key, repeat.outcome["reported"]) == (lab.technician, kind.key, {})
    browser = lab.browser(lab.technician)
    assert browser.get(first.get_absolute_url()).status_code == 403
    lifecycle.send_back(lab.supervisor, first, "Xem lại")
    assert browser.get(first.get_absolute_url()).status_code == 200
    lab.type(repeat, {"remarks": "Của tôi"})


def test_only_a_supervisor_asks_for_a_repeat_hands_it_on_or_drops_it(lab):
    second, third = lab.user("technician", "second"), lab.user("technician", "third")
    first, api = lab.approved(), lab.api(lab.supervisor)
    answer = api.post("/api/v1/repeats/", {"sheet": first.pk, "assignee": second.pk}).json()
    repeat = Sheet.objects.get(pk=answer["id"], repeat_of=answer["repeat_of"])
    assert [api.post("/api/v1/repeats/", {"sheet": each.pk}).status_code for each in (first, repeat)] == [409, 409]
    for refused in (
        lambda: entry.assign(second, [repeat], None),
        lambda: lifecycle.void(second, repeat, "Bận"),
        lambda: lab.type(repeat, {"determinations.0.wet_g": "50"}, by=lab.technician),
    ):
        with pytest.raises(PermissionDenied):
            refused()
    assert "determinations.0.wet_g" not in cells_of(repeat)

    entry.replace_readings(third, repeat, repeat.version, example("moisture"))
    assert lab.api(third).get(f"/api/v1/sheets/{first.pk}/").status_code == 403
    repeat.refresh_from_db()
    lifecycle.submit(third, repeat, repeat.version)
    browser = lab.browser(lab.supervisor)
    assert "withdrawn, returned" not in browser.get(repeat.get_absolute_url()).text
    lifecycle.withdraw(third, repeat)
    lifecycle.submit(third, repeat, repeat.version)
    page = browser.get(repeat.get_absolute_url()).text
    assert "Third typed it without" in page
    assert "withdrawn, returned" in page

    assert api.post(f"/api/v1/repeats/{repeat.pk}/drop/", {"reason": "Hết mẫu"}).json()["status"] == "void"
    assert "Hết mẫu" in browser.get("/quality/repeats/").text
    ((_name, content),) = for_assessor.files(date(2000, 1, 1), date(2100, 1, 1))
    _heading, row = openpyxl.load_workbook(BytesIO(content)).active.values
    assert (*row[3:6], row[7]) == ("Technician", "Second", "Third", "Hết mẫu")
    assert "Second" in browser.post(f"/quality/repeats/of/{first.pk}/", follow=True).text
