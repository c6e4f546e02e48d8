"""The simulated laboratory's two site stations, each with a technician, a balance and a calibrated sand cone."""

from dataclasses import replace

from apps.accounts import services as accounts
from apps.accounts.models import Station, User
from apps.accounts.roles import Role
from apps.accounts.stations import save_station
from apps.audit import services as audit
from apps.core import registry
from apps.demo import register
from apps.demo.bench import Bench

LOGINS = ("technician-1", "technician-2")
_SITES = ("Km78", "nút giao")


def open_stations(bench: Bench, password: str) -> list[User]:
    """Return the technician of each station."""
    calibration, technicians = registry.get("sand-cone-calibration"), []
    for number, (login, site) in enumerate(zip(LOGINS, _SITES, strict=True), start=1):
        station = Station(
            name=f"Trạm {site} (mô phỏng)",
            code=f"HT{number}",
            address=f"Lán trại {site}, địa chỉ mô phỏng",
            head=f"Trưởng trạm {site} (mô phỏng)",
            decision=f"{number:02}/QĐ-TN (mô phỏng)",
        )
        save_station(bench.administrator, station)
        name = f"Thí nghiệm viên trạm {site} (mô phỏng)"
        technician = User(username=login, full_name=name, roles=[Role.TECHNICIAN.value], station=station)
        accounts.give_password(technician, password)
        audit.save(bench.administrator, technician)
        balance = register.field_balance(bench.supervisor, station)
        example = replace(calibration.examples.sheets[0], material=f"{station.code}-PH")
        bench.calibrate(calibration, example, balance)
        technicians.append(technician)
    return technicians
