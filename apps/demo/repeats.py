"""A simulated year of moisture repeats. From the fifth month, one technician's results fall further and further."""

import random
from datetime import date, timedelta
from decimal import Decimal

from apps.accounts.models import User
from apps.accounts.roles import Role
from apps.core import registry
from apps.demo import people, register
from apps.demo.bench import Bench, day_before
from apps.quality.repeats.services import open_repeat
from apps.reception.services import Arrival, receive
from apps.samples.models import Project, Sample
from apps.sheets.models import Sheet
from apps.sheets.services import entry, lifecycle

MONTHS = 12

_SCATTER, _FALL_A_MONTH, _LAST_SOUND_MONTH = 0.009, 0.0135, 3  # as shares of the result


class Repeats:
    def __init__(self, bench: Bench, project: Project) -> None:
        self.bench, self.project, self.chance = bench, project, random.Random(4196)
        self.kind, self.firsts = registry.get("moisture"), list[Sheet]()
        self.steady, self.drifting = (
            people.hire(bench.administrator, login, f"Thí nghiệm viên {login[-1]} (mô phỏng)", Role.TECHNICIAN)
            for login in people.REPEATING
        )
        for item in bench.equipment:
            if item.code in ("CAN-01", "TS-01"):  # the year began under their previous certificates
                register.certify(bench.supervisor, item, 440)

    def work(self, month: int) -> None:
        """Test the month's sample four times, which gives two pairs and only one report."""
        received_on, moisture_pct = day_before(18 + 30 * (MONTHS - 1 - month)), self.chance.uniform(15, 27)
        sample = Sample(project=self.project, mark=f"W{month + 1}", material="Sét pha", received_on=received_on)
        sample.condition, sample.chainage_m = "Bọc kín, giữ nguyên độ ẩm", Decimal(200 + 150 * month)
        receive(self.bench.technician, [Arrival(sample, [self.kind])])
        one, other = (self.bench.technician, self.steady)[:: 1 if month % 2 else -1]
        self.firsts.append(first := sample.sheets.get())
        self._test(first, one, received_on, moisture_pct)
        fallen_pct = moisture_pct * (1 - _FALL_A_MONTH * max(month - _LAST_SOUND_MONTH, 0))
        for technician, days_later, true_pct in (
            (other if month % 3 else one, 1, moisture_pct),
            (other, 14, moisture_pct),
            (self.drifting, 15, fallen_pct),
        ):
            repeat = open_repeat(self.bench.supervisor, first, technician)
            self._test(repeat, technician, received_on + timedelta(days=days_later), true_pct)

    def _test(self, sheet: Sheet, technician: User, day: date, true_pct: float) -> None:
        found_pct, tins = true_pct * self.chance.gauss(1, _SCATTER), []
        for _tin in range(2):
            tin_g, soil_g = self.chance.uniform(14.5, 15.5), self.chance.uniform(15, 18)
            wet_g = tin_g + soil_g * (1 + self.chance.gauss(found_pct, 0.06) / 100)
            dry_g = [f"{tin_g + soil_g:.2f}"] * 2
            tins.append({"tin_g": f"{tin_g:.2f}", "wet_g": f"{wet_g:.2f}", "dry_g": dry_g})
        readings = {**self.kind.examples.sheets[0].readings, "determinations": tins}
        readings |= {"tested_on": str(day), "equipment": "CAN-01, TS-01"}
        entry.replace_readings(technician, sheet, sheet.version, readings)
        lifecycle.submit(technician, sheet, sheet.version)
        lifecycle.approve(self.bench.supervisor, sheet, sheet.version)
