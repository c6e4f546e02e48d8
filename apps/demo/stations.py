"""The simulated laboratory's two site stations, each with a technician, a balance and a calibrated sand cone."""

from dataclasses import replace

from apps.accounts.models import Station, User
from apps.accounts.roles import Role
from apps.accounts.stations import save_station
from apps.core import registry
from apps.demo import people, register
from apps.demo.bench import Bench

_SITES = ("Km78", "nút giao")


def open_stations(bench: Bench) -> list[User]:
    """Return the technician of each station."""
    calibration, technicians = registry.get("sand-cone-calibration"), []
    for number, (login, site) in enumerate(zip(people.AT_STATIONS, _SITES, strict=True), start=1):
        station = Station(
            name=f"Trạm {site} (mô phỏng)",
            code=f"HT{number}",
            address=f"Lán trại {site}, địa chỉ mô phỏng",
            head=f"Trưởng trạm {site} (mô phỏng)",
            decision=f"{number:02}/QĐ-TN (mô phỏng)",
        )
        save_station(bench.administrator, station)
        name = f"Thí nghiệm viên trạm {site} (mô phỏng)"
        technician = people.hire(bench.administrator, login, name, Role.TECHNICIAN, station)
        balance = register.field_balance(bench.supervisor, station)
        example = replace(calibration.examples.sheets[0], material=f"{station.code}-PH")
        bench.calibrate(calibration, example, balance)
        technicians.append(technician)
    return technicians
