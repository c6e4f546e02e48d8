from datetime import date
from io import BytesIO

from openpyxl import load_workbook

from apps.sheets.models import Sheet
from apps.sheets.services import lifecycle
from tests.laboratory import example
from tests.own_methods.test_typed import OTHER, attach, typed_sheet

PERIOD = "first_day=2025-01-31&last_day=2025-03-01"


def test_each_test_counts_once_in_one_group(lab):
    def made_on(day, make=lab.approved):
        return make(readings=example("moisture", tested_on=day), received_on=date(2025, 1, 2))

    def amended(sheet):
        draft = lifecycle.amend(lab.technician, sheet, "The date was miscopied.")
        lab.type(draft, {"tested_on": "2025-03-01"})
        return draft

    made_on("2025-01-30")
    moved, amending, voided = (made_on("2025-01-31") for _each in range(3))
    abandoned, repeat = (made_on("2025-01-31", lab.filled) for _each in range(2))
    Sheet.objects.filter(pk=abandoned.pk).update(station=(station := lab.station("Km78")))
    Sheet.objects.filter(pk=repeat.pk).update(repeat_of=amending)
    for sheet in (abandoned, repeat):
        lab.approve(Sheet.objects.get(pk=sheet.pk))
    lab.approve(amended(moved))
    lifecycle.void(lab.supervisor, amended(abandoned), "It was right.")
    amended(amending)
    lifecycle.void(lab.supervisor, voided, "The wrong sample.")
    made_on("2025-01-31", lab.filled)
    Sheet.objects.filter(pk=made_on("2025-01-31", lab.filled).pk).update(status="imported")
    Sheet.objects.filter(pk=lab.blank("material").pk).update(tested_on="2025-02-01")

    api = lab.api(lab.reader)
    none = {"kind": "moisture", **dict.fromkeys(("repeats", "subcontracted", "imported", "void", "open"), 0)}
    apart = {"repeats": 1, "imported": 1, "void": 1, "open": 1}
    rows = [
        none | {"month": "2025-01-01", "station": None, "approved": 1, **apart},
        none | {"month": "2025-01-01", "station": station.pk, "approved": 1},
        none | {"month": "2025-03-01", "station": None, "approved": 1},
    ]
    assert api.get(f"/api/v1/test-counts/?{PERIOD}").json() == rows
    assert api.get(f"/api/v1/test-counts/?{PERIOD}&station={station.pk}").json() == rows[1:2]

    browser = lab.browser(lab.reader)
    assert browser.get(f"/quality/tests/?{PERIOD}&station=main").context["table"].total[1:] == ([1, 0, 1], 2, [1] * 4)
    book = load_workbook(BytesIO(browser.get(f"/quality/tests/?{PERIOD}&xlsx=1").content))
    assert [row[1:5] for row in book.active.values if row[0] == "In all"] == [(2, 0, 1, 3), (1, 0, 1, 2), (1, 0, 0, 1)]


def test_a_subcontracted_test_is_not_the_laboratorys_own(lab):
    attach(lab, sheet := typed_sheet(lab, {"so3_pct": "0.25", "subcontractor": OTHER}, is_subcontracted=True))
    lab.approve(sheet)
    (row,) = lab.api(lab.reader).get("/api/v1/test-counts/").json()
    assert (row["kind"], row["approved"], row["subcontracted"]) == (sheet.kind_slug, 0, 1)
