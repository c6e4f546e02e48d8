"""Lists of equipment, with their units and intervals as people write them."""

from decimal import Decimal

import pytest

from apps.equipment.models import Equipment
from apps.sheets.models import Sheet
from tests.exchange.bringing import bring, check, choose, confirm, content_of, drawn, places, told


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


@pytest.mark.parametrize("cell", ["200g/0,001g", "200 g x 1 mg", "200g; 0,001g"])
def test_a_range_with_its_resolution_in_one_cell(lab, cell):
    bring(lab, "equipment", listed("Phạm vi đo", cell))
    assert held("range_to", "resolution", "unit") == [(200, Decimal("0.001"), "g")]


def test_a_rings_factor_for_each_division(lab):
    bring(lab, "equipment", drawn("Mã thiết bị|Loại|Hệ số vòng lực (N/vạch)\nV1|proving-ring|25.4"))
    assert held("kn_per_division") == [Decimal("0.0254")]


def test_what_the_list_calls_broken_is_out_of_service_until_the_import_is_undone(lab):
    bring(lab, "equipment", listed("Tình trạng", "Tốt"))
    job = check(lab, "equipment", listed("Tình trạng", "Hỏng", "Đã thanh lý", "Tốt", "Kém"))
    assert told(job, "notes") == "“Kém” is not understood, and is left out."
    confirm(lab, job)
    assert held("state") == ["out-of-service", "retired", "in-service", "in-service"]
    assert "an import leaves that" in told(check(lab, "equipment", listed("Tình trạng", "Tốt")), "notes")
    lab.api(lab.supervisor).post(f"/api/v1/imports/{job['id']}/undo/", {"reason": "Wrong list"})
    assert (held("state"), Equipment.objects.get().changes.count()) == (["in-service"], 0)


def test_tins_in_blocks_side_by_side(lab):
    text = "DANH SÁCH HỘP\nSTT|Số hộp|Khối lượng (g)||STT|Số hộp|Khối lượng (g)\n1|H1|15.1||3|H3|15.3\n2|H2|15.2"
    bring(lab, "tins", drawn(text))
    assert held("code", "tare_g") == [(f"H{n}", Decimal(f"15.{n}")) for n in (1, 2, 3)]


def test_a_code_that_comes_twice_is_refused_at_its_second_row(lab):
    job = check(lab, "tins", "tin_no,tin_g\nT1,15.2\nT1,15.3\n")
    assert (places(job), told(job)) == (["A3"], "Row 2 has this code too.")


def test_tins_go_to_the_station_named_or_else_the_importers_and_come_back_from_an_export(lab):
    lab.equipment("1", "tin", tare_g=Decimal(15))
    lab.equipment("C0", station=lab.station("Trạm A", lab.supervisor))
    lab.station("Trạm B")
    bring(lab, "tins", drawn("Số hộp|Khối lượng|Trạm\n1|20|\n1|25|T2\n2|16|Trụ sở chính"))
    expected = {("1", None, 15), ("1", "Trạm A", 20), ("1", "Trạm B", 25), ("2", None, 16), ("C0", "Trạm A", None)}
    assert set(held("code", "station__name", "tare_g")) == expected
    exported = content_of(lab.api(lab.reader).get("/api/v1/exports/equipment.xlsx"))
    assert dict(check(lab, "equipment", exported)["preview"]["counts"]) == {"Already in LabDat": 5}
    assert places(check(lab, "equipment", listed("Trạm", "Trạm B"))) == ["C2"]

    bring(lab, "samples", drawn(f"Công trình|Vật liệu|Chỉ tiêu thí nghiệm\n{lab.project.name}|Cát|Độ ẩm"))
    sheet = Sheet.objects.get()
    assert (sheet.sample.number[:3], sheet.station.name) == ("T1-", "Trạm A")


def test_a_certificate_s_uncertainty_is_imported_and_comes_back_from_an_export(lab):
    headings = "Unit|Date calibrated|Expanded uncertainty U|Relative expanded uncertainty (%)|Coverage factor k"
    bring(lab, "equipment", listed(headings, "kg|05/01/2026|0.002|0.01|"))
    assert (
        Equipment.objects.get().calibrations.get().stated_uncertainty.replace(",", ".") == "0.002 kg + 0.01 % (k = 2)"
    )
    exported = content_of(lab.api(lab.reader).get("/api/v1/exports/equipment.xlsx"))
    assert dict(check(lab, "equipment", exported)["preview"]["counts"]) == {"Already in LabDat": 1}
