"""A simulated interchange, from the contractor's requests to its stretch summary."""

import random
from collections.abc import Sequence
from datetime import time, timedelta
from decimal import Decimal
from typing import Any

from django.utils import timezone

from apps.accounts.models import User
from apps.core.chainage import format_chainage
from apps.core.places import parse_place
from apps.delivery.models import Way
from apps.delivery.services import deliver
from apps.demo import borrow_pit, pavement
from apps.demo.bench import Bench, day_before
from apps.demo.road import WITNESS, weigh
from apps.requests import services as requests
from apps.requests.models import DENSITY, LabRequest
from apps.requests.opening import open_request
from apps.requests.states import State
from apps.samples.models import Layer, Sampler, WorkItem
from apps.samples.services import save_work_item
from apps.sheets.models import Sheet
from apps.sheets.services import entry, lifecycle
from apps.stretches.models import Stretch
from apps.stretches.services import open_summary

_BEFORE, _AFTER, _CULVERT = "Km78+000 - Km78+200", "Km78+300 - Km78+500", "Cống Km78+250"
_RAMP, _ABUTMENT = "Nhánh N1 Km0+100 - Km0+250", "Mố M1 cầu vượt"
_OFFSETS = ("Trái", "Tim", "Phải", "Tim")
_CONTRACTOR = "Chỉ huy trưởng nhà thầu (mô phỏng)"


class Interchange:
    def __init__(self, bench: Bench, technicians: Sequence[User], consultant: User) -> None:
        self.bench, self.supervisor, self.consultant = bench, bench.supervisor, consultant
        self.on_main_line, self.at_bridge = technicians
        self.project, self.chance = bench.road.project, random.Random(28)
        # The pit was approved for another client's project.
        tests = Sheet.objects.filter(kind_slug="compaction", sample__source=borrow_pit.SOURCE, status="approved")
        self.test = tests.filter(sample__project=bench.approach.project).earliest("pk")
        self.fill = self._work_item(
            "Đất đắp nút giao K95",
            required_k_pct=Decimal(95),
            greatest_lift_cm=Decimal(30),
            short_share_pct=Decimal(25),
            short_by_pct=Decimal(1),
            specification=WorkItem.objects.get(samples__sheets=self.test).specification,
        )
        self.subgrade = self._work_item(
            "Đỉnh nền nút giao K98",
            required_k_pct=Decimal(98),
            greatest_lift_cm=Decimal(25),
            beneath=self.fill,
            specification=pavement.subgrade_limits(self.supervisor),
        )

    def build(self) -> None:
        self._lay_fill()
        self._summarise()
        pavement.try_materials(self.bench, self.subgrade)
        self._leave_requests()

    def _work_item(self, name: str, **rules: Any) -> WorkItem:
        item = WorkItem(project=self.project, name=name, compaction_method="modified", points_wanted=3, **rules)
        save_work_item(self.supervisor, item)
        return item

    def _lay_fill(self) -> None:
        first = self._opened(self.on_main_line, _BEFORE, days_ago=6)
        self._approve(self._test(first, (96.9, 92.8, 97.4, 96.2)))
        layer = Layer.objects.get(samples__sheets=first)
        retest = self._open(self._request(self.on_main_line, days_ago=5, retest_of=layer))
        weigh(self.on_main_line, retest, [96.6], self.chance)
        self._approve(retest)
        deliver(self.supervisor, [*first.reports.all(), *retest.reports.all()], Way.HAND, self.project.contractor)
        allowed = self._opened(self.on_main_line, _AFTER, days_ago=4)
        self._approve(self._test(allowed, (96.3, 97.1, 94.5, 96.8)))
        self._approve(self._test(self._opened(self.on_main_line, _CULVERT, days_ago=3), (96.0, 95.7, 96.5)))
        self._approve(self._test(self._opened(self.at_bridge, _RAMP, days_ago=3), (97.2, 96.4, 97.9)))
        thick = self._opened(self.at_bridge, _ABUTMENT, days_ago=2, thickness_cm=Decimal(35))
        reason = {"reasons.lift_too_thick": "Tư vấn giám sát chấp thuận chiều dày này sau khi đầm thử."}
        self._approve(self._test(thick, (96.1, 95.8, 96.7), **reason))

    def _summarise(self) -> None:
        summary = open_summary(self.on_main_line, Stretch(work_item=self.fill))
        reason = {"reasons.gaps": "Đoạn hai bên cống chưa đắp, chờ thi công xong tường cánh."}
        entry.edit_cells(self.on_main_line, summary, summary.version, reason)
        lifecycle.submit(self.on_main_line, summary, summary.version)
        lifecycle.approve(self.supervisor, summary, summary.version)

    def _leave_requests(self) -> None:
        waiting = self._opened(self.on_main_line, _BEFORE, days_ago=0, work_item=self.subgrade, scheduled_time=time(8))
        lifecycle.submit(self.on_main_line, self._test(waiting, (98.9, 99.3, 98.6)), waiting.version)
        self._layer_request(self.on_main_line, _AFTER, days_ago=0, layer_number=2, scheduled_time=time(14))
        self._layer_request(self.at_bridge, _RAMP, days_ago=0, layer_number=2, scheduled_time=time(9, 30))
        self._layer_request(self.bench.technician, "Km78+500 - Km78+700", days_ago=0, scheduled_time=time(15, 30))
        due = {
            "work_item": self.fill,
            "place": "Bãi tập kết",
            "source": borrow_pit.SOURCE,
            "material": "Đất đồi lẫn sỏi sạn",
        }
        due |= {"mass_kg": Decimal(80), "stands_for_m3": Decimal(1000), "sampled_by": Sampler.LABORATORY}
        tests = ["grading", "atterberg", "compaction"]
        self._open(self._request(self.at_bridge, days_ago=0, tests=tests, scheduled_time=time(7, 30), **due))
        early = self._layer_request(None, _AFTER, days_ago=0, layer_number=3)
        requests.close(self.supervisor, early, "Lớp 2 bên dưới chưa được nghiệm thu.", State.DECLINED)
        asked = LabRequest(project=self.project, work_item=self.fill, tests=[DENSITY], place=_ABUTMENT, layer_number=2)
        asked.wanted_on, asked.wanted_time, asked.thickness_cm = day_before(-1), time(8), Decimal(20)
        requests.save_request(self.consultant, asked)

    def _request(self, technician: User | None, days_ago: int, **asked: Any) -> LabRequest:
        """Take the contractor's request for that day, and schedule it if it has a technician."""
        request = LabRequest(project=self.project, requested_by=_CONTRACTOR, witness=WITNESS, **asked)
        request.wanted_on, request.created_at = day_before(days_ago), timezone.now() - timedelta(days=days_ago + 1)
        if technician:
            request.technician, request.scheduled_on = technician, request.wanted_on
        requests.save_request(self.supervisor, request)
        return request

    def _layer_request(self, technician: User | None, place: str, days_ago: int, **others: Any) -> LabRequest:
        where = parse_place(place)
        asked = {"work_item": self.fill, "tests": [DENSITY], "layer_number": 1, "source": borrow_pit.SOURCE}
        asked |= {"place": where.name, "from_m": where.from_m, "to_m": where.to_m, "compaction_test": self.test.pk}
        asked |= {"thickness_cm": Decimal(25), "width_m": Decimal(7 if where.name else 12)}
        return self._request(technician, days_ago, **asked | others)

    def _opened(self, technician: User, place: str, days_ago: int, **others: Any) -> Sheet:
        return self._open(self._layer_request(technician, place, days_ago, **others))

    def _open(self, request: LabRequest) -> Sheet:
        """Have its technician open the request on its day, and return its first sheet."""
        technician: Any = request.technician
        sheet, code = Sheet.objects.get(pk=open_request(technician, request)[0].pk), technician.station.code
        if request.is_for_layer:
            cells = {"tested_on": str(request.scheduled_on), "equipment": f"{code}-CAN, {code}-PH"}
            entry.edit_cells(technician, sheet, sheet.version, cells)
        return sheet

    def _test(self, sheet: Sheet, degrees: Sequence[float], **cells: str) -> Sheet:
        technician: Any = sheet.assignee
        layer = Layer.objects.get(samples__sheets=sheet)
        for index in range(len(degrees)):
            cells[f"points.{index}.offset"] = _OFFSETS[index]
            if layer.from_m is not None and not layer.is_at_chainage:
                cells[f"points.{index}.chainage"] = format_chainage(layer.from_m + 25 + 50 * index)
        weigh(technician, sheet, degrees, self.chance, **cells)
        return sheet

    def _approve(self, sheet: Sheet) -> None:
        technician: Any = sheet.assignee
        lifecycle.submit(technician, sheet, sheet.version)
        lifecycle.approve(self.supervisor, sheet, sheet.version)
