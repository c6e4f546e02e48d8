"""A contract may let a share of a layer's places fall short by a stated amount."""

from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from apps.layers import services
from apps.layers.field_sheets import failures_of, sheets_of
from apps.reports.models import own_report
from apps.samples.models import Layer
from apps.samples.services import save_work_item
from apps.sheets.comparing.recalculation import Recalculation
from apps.sheets.services import lifecycle
from tests.laboratory import in_order, text_of
from tests.layers.road import Road, findings_of, state_of

FOUR = (96, 410), (97, 440), (96.5, 470), (96.2, 500)


@pytest.fixture
def road(lab):
    return Road(lab, short_share_pct=20, short_by_pct=1)


def set_rule(road, share, by):
    road.item.refresh_from_db()
    road.item.short_share_pct, road.item.short_by_pct = share and Decimal(share), by and Decimal(by)
    save_work_item(road.lab.supervisor, road.item)


def test_one_place_in_five_may_be_short_and_everything_says_so(road, lab):
    sheet = road.tested(layer := road.open(), *FOUR, (94, 560))
    assert (state_of(layer), sheet.outcome["reported"]["verdict"]) == ("accepted", "short")
    assert ("allowance_used", "note") in findings_of(sheet)
    assert not Recalculation.of(sheet.snapshot).differences()
    assert [each["is_allowed"] for each in lab.api(lab.reader).get(f"/api/v1/layers/{layer.pk}/").data["failures"]] == [
        True
    ]
    page = lab.browser(lab.technician).get(layer.get_absolute_url()).text
    assert "Short, but allowed" in page
    assert ">Retest</button>" not in page
    text = text_of(own_report(sheet))
    assert in_order(text, "về lớp: ĐẠT", "20 %", "1 %", "1/5", "Km 74+560", "94,0", "Thiếu, trong dung sai")
    assert "Không đạt" not in text

    for share, by, state in (
        ("19.9", "1", "failed"),
        ("20", "0.9", "failed"),
        (None, None, "failed"),
        ("30", "2", "accepted"),
    ):
        set_rule(road, share, by)
        assert state_of(layer) == state
        assert bool(own_report(sheet).overtaken_because) == (state == "failed")


def test_a_retest_is_no_further_place_and_its_result_is_the_one_that_counts(road, lab):
    first = road.tested(layer := road.open(), *FOUR[:3], (94.5, 560))  # 1 in 4
    assert ("allowance_exceeded", "note") in findings_of(first)
    lab.approve(road.fill(services.retest(lab.technician, layer), (94.6,)))
    assert state_of(layer) == "failed"
    lab.approve(road.fill(services.add_sheet(lab.technician, layer), FOUR[0]))  # the same place again
    assert state_of(layer) == "failed"
    lab.approve(road.fill(services.add_sheet(lab.technician, layer), FOUR[3]))
    assert state_of(layer) == "accepted"
    lab.approve(road.fill(services.add_sheet(lab.technician, layer), (93.9, 560)))
    assert state_of(layer) == "failed"


def test_a_looser_rule_accepts_a_failed_layer_only_by_an_amendment(road, lab):
    set_rule(road, None, None)
    sheet = road.tested(layer := road.open(), *FOUR, (94.5, 560))
    assert "allowance" not in sheet.snapshot["layer"]
    set_rule(road, "20", "1")
    assert state_of(layer) == "failed"
    draft = lifecycle.amend(lab.technician, sheet, "Phụ lục hợp đồng")
    draft.refresh_from_db()
    lifecycle.submit(lab.technician, draft, draft.version)
    lifecycle.approve(lab.user("supervisor", "second"), draft, draft.version)
    assert state_of(layer) == "accepted"


def test_a_short_point_outside_the_layer_is_not_allowed_nor_can_its_sheet_be_dropped(road, lab):
    sheet = road.fill(sheets_of(layer := road.open()).get(), *FOUR, (96, 530), (94.5, 560))
    with pytest.raises(PermissionDenied):
        lifecycle.void(lab.technician, sheet, "Nhập nhầm")
    lab.type(sheet, {"points.5.chainage": "Km 74+700"})
    lab.approve(sheet)
    assert [each.is_open for each in failures_of(Layer.objects.get(pk=layer.pk))] == [True]
