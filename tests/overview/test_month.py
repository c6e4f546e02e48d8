from datetime import UTC, date, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from apps.reports.models import Report
from apps.sheets.models import Sheet
from apps.sheets.services import lifecycle
from tests.laboratory import example, in_order
from tests.layers.road import SOUND, Road


@pytest.fixture
def approve_at(lab, monkeypatch):
    """Approve at a moment of 2026 in UTC, which is seven hours behind the laboratory."""

    def approve_at(sheet, *moment):
        then = datetime(2026, *moment, tzinfo=UTC)
        with monkeypatch.context() as patch:
            patch.setattr(timezone, "now", lambda: then)
            patch.setattr(Report._meta.get_field("issued_at"), "get_default", lambda: then)
            return lab.approve(sheet)

    return approve_at


def received(lab, day, **details):
    readings = example("moisture", tested_on=f"2026-02-{day:02}")
    return lab.filled("moisture", readings, received_on=date(2026, 2, day), **details)


def amended(lab, sheet):
    draft = lifecycle.amend(lab.technician, sheet, "A slip")
    lab.type(draft, {"remarks": f"Revision {draft.revision}"})
    return draft


def month(lab, query):
    return lab.api(lab.administrator).get(f"/api/v1/month/?{query}").json()


def test_each_test_counts_once_in_the_local_month_of_its_first_report(lab, approve_at):
    site = lab.station("Km 78")
    approve_at(received(lab, 20), 2, 28, 16, 59)  # 8 days, and the last minute of February
    late = approve_at(received(lab, 27, due_on=date(2026, 2, 28)), 2, 28, 17, 0)  # 2 days, on 1 March
    approve_at(received(lab, 26, due_on=date(2026, 3, 3), station=site), 3, 3, 16, 0)  # 5 days, on its due date
    approve_at(received(lab, 25), 3, 5)  # 8 days
    slowest = approve_at(received(lab, 1), 3, 31, 16, 59)  # 58 days
    approve_at(amended(lab, approve_at(amended(lab, late), 3, 10)), 4, 2)
    amended(lab, slowest)
    lifecycle.void(lab.supervisor, approve_at(received(lab, 2), 3, 6), "Wrong sample")
    third = approve_at(amended(lab, approve_at(amended(lab, approve_at(received(lab, 3), 3, 7)), 3, 8)), 4, 9)
    lifecycle.void(lab.supervisor, third, "Wrong sample")
    repeat = received(lab, 4)
    Sheet.objects.filter(pk=repeat.pk).update(repeat_of=slowest)
    approve_at(Sheet.objects.get(pk=repeat.pk), 3, 9)
    Sheet.objects.filter(pk=received(lab, 5).pk).update(status="imported")
    received(lab, 6, due_on=date(2026, 3, 1))

    march = month(lab, "month=2026-03")
    assert march["whole"] == march["by_kind"]["moisture"] == {"done": 4, "median_days": 6.5, "late": 1}
    assert march["by_station"] == {
        "main": {"done": 3, "median_days": 8, "late": 1},
        str(site.pk): {"done": 1, "median_days": 5, "late": 0},
    }
    assert (march["overdue"], march["unbilled"]) == (1, None)
    assert month(lab, f"month=2026-03&station={site.pk}")["whole"] == march["by_station"][str(site.pk)]
    assert month(lab, "month=2026-02")["whole"] == {"done": 1, "median_days": 8, "late": 0}
    assert month(lab, "month=2026-04")["whole"] == {"done": 0, "median_days": None, "late": 0}

    browser = lab.browser(lab.supervisor)
    assert in_order(browser.get("/month/?month=2026-03").text, "month=2026-02", "<b>4</b>", "<b>6.5</b>", "Km 78")
    listed = {
        only: browser.get(f"/month/tests/?month=2026-03&only={only}").context["rows"] for only in ("late", "timed")
    }
    assert [sheet for _test, sheet in listed["late"]] == [late]
    assert [test.days for test, _sheet in listed["timed"]] == [58, 8, 5, 2]


def test_field_tests_have_no_days_and_calibrations_are_no_tests(lab):
    def queries():
        with CaptureQueriesContext(connection) as made:
            assert {browser.get(url).status_code for url in ("/month/", "/month/tests/", "/billing/")} == {200}
        return len(made)

    road, browser = Road(lab), lab.browser(lab.supervisor)
    queries()
    few = queries()
    road.tested(road.open(), *SOUND)
    lab.approved("sand-cone-calibration")
    assert queries() == few
    assert month(lab, "")["by_kind"] == {
        "compaction": {"done": 1, "median_days": 3, "late": 0},
        "field-density": {"done": 1, "median_days": None, "late": 0},
    }


def test_only_a_head_has_the_month_and_only_a_real_one(lab):
    users = lab.supervisor, lab.administrator, lab.technician, lab.reader
    lab.blank()
    assert ["/month/in-brief/" in lab.browser(user).get("/").text for user in users] == [True, True, False, False]
    for text in ("2026-13", "0001-01", "9999-12", "x"):
        assert lab.api(lab.supervisor).get(f"/api/v1/month/?month={text}").status_code == 400
        assert lab.browser(lab.supervisor).get(f"/month/?month={text}").status_code == 404
