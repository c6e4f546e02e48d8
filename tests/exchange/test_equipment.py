"""Lists of equipment, with their units and intervals as people write them."""

from decimal import Decimal

import pytest

from apps.equipment.models import Equipment
from tests.exchange.bringing import bring, check, choose, confirm, drawn, places, told


def listed(heading, *cells):
    return drawn("\n".join([f"Mã thiết bị|Loại|{heading}", *(f"C{n}|Cân|{cell}" for n, cell in enumerate(cells))]))


def held(*names):
    return list(Equipment.objects.order_by("code").values_list(*names, flat=len(names) == 1))


@pytest.mark.parametrize(
    ("heading", "cells", "days"),
    [
        ("Chu kỳ hiệu chuẩn (tháng)", ["12", "2 năm"], [365, 730]),
        ("Chu kỳ hiệu chuẩn (ngày)", ["12"], [12]),
        ("Days between calibrations", ["90"], [90]),
        ("Chu kỳ hiệu chuẩn", ["6 tháng", "1 năm", "12 tháng/lần", "Hàng năm"], [182, 365, 365, 365]),
    ],
)
def test_an_interval_is_read_with_its_unit(lab, heading, cells, days):
    bring(lab, "equipment", listed(heading, *cells))
    assert held("calibration_days") == days


def test_the_unit_of_an_interval_is_not_guessed(lab):
    job = check(lab, "equipment", listed("Chu kỳ hiệu chuẩn", "12", "2 lần/năm"))
    assert (places(job), "“12” may be days, months or years" in told(job)) == (["C2", "C3"], True)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Phạm vi đo|Độ phân giải", "0-30 kg|1 g"),
        ("Phạm vi đo đến (kg)|Độ phân giải (g)|Đơn vị", "30|1|Cái"),
        ("Phạm vi đo (kg)|Độ phân giải", "30|0.001"),
    ],
)
def test_a_range_and_a_resolution_come_to_one_unit(lab, heading, cells):
    bring(lab, "equipment", listed(heading, cells))
    bring(lab, "equipment", listed("Độ phân giải", "1 g"))
    assert held("range_to", "resolution", "unit") == [(30, Decimal("0.001"), "kg")]


def test_a_word_for_counting_is_no_unit(lab):
    bring(lab, "equipment", listed("Đơn vị", "Cái"))
    assert held("unit") == [""]


def test_a_name_may_show_the_category(lab):
    job = check(lab, "equipment", drawn("Mã thiết bị|Tên thiết bị\nA|Cân điện tử\nB|Cần Benkelman\nC|Nhiệt kế tủ sấy"))
    assert places(job) == ["B3", "B4"]
    job = choose(lab, job, values={"category": "other"})
    assert ["Category, from the name", "Balance", 1] in job["preview"]["defaults"]
    confirm(lab, job)
    assert held("category") == ["balance", "other", "other"]
