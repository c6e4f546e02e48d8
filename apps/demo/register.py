"""The simulated laboratory's equipment."""

from datetime import timedelta
from decimal import Decimal
from typing import Any

from django.utils import timezone

from apps.accounts.models import Station, User
from apps.equipment import services
from apps.equipment.categories import Category
from apps.equipment.models import Calibration, Equipment, ServiceChange, State


def _measuring(to: str, resolution: str, unit: str) -> dict[str, Any]:
    return {"range_from": Decimal(0), "range_to": Decimal(to), "resolution": Decimal(resolution), "unit": unit}


_TYPE_B = {"hydrometer": "b", "depth_at_top_cm": Decimal("19.6"), "depth_at_foot_cm": Decimal("9.8")}

# Each item's category, code, name, days since its calibration, and other fields.
_IN_USE: list[tuple[Category, str, str, int, dict[str, Any]]] = [
    (Category.BALANCE, "CAN-01", "Cân kỹ thuật", 120, _measuring("3000", "0.01", "g")),
    (Category.BALANCE, "CAN-02", "Cân 30 kg", 345, _measuring("30000", "1", "g")),
    (Category.OVEN, "TS-01", "Tủ sấy", 200, _measuring("250", "1", "°C")),
    (Category.RAMMER, "CH-01", "Bộ chày đầm", 90, {}),
    (Category.MOULD, "C1", "Cối nhỏ", 90, {"tare_g": Decimal(4156), "volume_cm3": Decimal(945)}),
    (Category.MOULD, "C2", "Cối lớn", 90, {"tare_g": Decimal(5920), "volume_cm3": Decimal(2121)}),
    (Category.SAND_CONE, "PH-01", "Phễu rót cát", 60, {}),
    (Category.SIEVES, "SA-01", "Bộ sàng tiêu chuẩn", 100, {}),
    (Category.HYDROMETER, "TT-01", "Tỷ trọng kế 152H", 100, {}),
    (Category.HYDROMETER, "TT-02", "Tỷ trọng kế loại B", 100, _TYPE_B),
    (Category.LIMIT_DEVICE, "GH-01", "Dụng cụ giới hạn chảy", 100, {}),
    (Category.PRESS, "MN-01", "Máy nén CBR", 100, {}),
    (Category.PROVING_RING, "VL-01", "Vòng lực 30 kN", 100, {"kn_per_division": Decimal("0.0254")}),
    (Category.PERMEAMETER, "TK-01", "Thấm kế", 150, {}),
    (Category.SCANNER, "MQ-01", "Máy quét đầu đo độ hút, 12 kênh", 150, {}),
    (Category.RIG, "BT-01", "Máy nén ba trục động", 150, {}),
    (Category.LOAD_CELL, "CB-01", "", 150, _measuring("2.5", "0.0001", "kN")),
    (Category.LOAD_CELL, "CB-02", "", 150, _measuring("25", "0.001", "kN")),
    *((Category.LVDT, code, "", 150, _measuring("1.25", "0.0001", "mm")) for code in ("LV-01", "LV-02")),
    *((Category.LVDT, code, "", 150, _measuring("6", "0.0005", "mm")) for code in ("LV-03", "LV-04")),
    (Category.ABRASION_MACHINE, "LA-01", "Máy mài mòn Los Angeles", 100, {}),
    (Category.JACK, "KI-01", "Kích thủy lực 100 kN", 100, {}),
    (Category.DIAL_GAUGE, "DH-01", "Cặp đồng hồ so", 100, {}),
]
# The expanded uncertainty on an item's certificate, in its unit.
_UNCERTAINTIES = {"CAN-01": "0.02", "CAN-02": "2", "TS-01": "1.5", "C1": "3", "C2": "6"}
_TINS = {f"H{30 + n}": Decimal("14.80") + Decimal("0.07") * n for n in range(1, 7)}


def stock(supervisor: User) -> list[Equipment]:
    """Fill the register, and return what the sheets may name."""
    for code, tare_g in _TINS.items():
        services.save_equipment(supervisor, Equipment(category=Category.TIN, code=code, tare_g=tare_g))
    items = [
        _calibrated(supervisor, Equipment(category=category, code=code, name=name, **rest), days_ago)
        for category, code, name, days_ago, rest in _IN_USE
    ]
    _calibrated(supervisor, Equipment(category=Category.BALANCE, code="CAN-03", name="Cân hiện trường"), 380)
    broken = _calibrated(supervisor, Equipment(category=Category.OVEN, code="TS-02", name="Tủ sấy nhỏ"), 100)
    services.change_state(
        supervisor, ServiceChange(equipment=broken, state=State.OUT_OF_SERVICE, cause="Hỏng quạt gió.")
    )
    return items


def field_balance(supervisor: User, station: Station) -> Equipment:
    described = {"name": "Cân 30 kg", "station": station, **_measuring("30000", "1", "g")}
    return _calibrated(supervisor, Equipment(category=Category.BALANCE, code=f"{station.code}-CAN", **described), 70)


def certify(supervisor: User, item: Equipment, days_ago: int) -> None:
    done_on = timezone.localdate() - timedelta(days=days_ago)
    calibration = Calibration(
        equipment=item,
        done_on=done_on,
        passed=True,
        done_by="Đơn vị hiệu chuẩn (mô phỏng)",
        certificate_no=f"HC-{item.pk:03}/{done_on:%y}",
        uncertainty=Decimal(_UNCERTAINTIES[item.code]) if item.code in _UNCERTAINTIES else None,
    )
    services.record_calibration(supervisor, calibration)


def _calibrated(supervisor: User, item: Equipment, days_ago: int) -> Equipment:
    services.save_equipment(supervisor, item)
    certify(supervisor, item, days_ago)
    for days in (13, 0) if item.check_tests else ():
        done_on = timezone.localdate() - timedelta(days=days)
        check = Calibration(equipment=item, kind=Calibration.Kind.CHECK, done_on=done_on, passed=True)
        services.record_calibration(supervisor, check)
    return item
