"""A simulated laboratory, built through the same services that people use."""

from datetime import timedelta
from decimal import Decimal
from itertools import count
from typing import Any

from django.db import transaction
from django.utils import timezone

from apps.accounts import services as accounts
from apps.accounts.models import Laboratory, ReportLanguage, User
from apps.accounts.roles import Role
from apps.accounts.setup import found_laboratory
from apps.core import registry
from apps.core.registry import Example, Kind
from apps.reception.services import Arrival, receive
from apps.reports.services import combine
from apps.samples import services as samples
from apps.samples.models import Client, Project, Sample, WorkItem
from apps.sheets.models import Sheet
from apps.sheets.services import entry, lifecycle

FULL_NAMES = {
    Role.ADMINISTRATOR: "Quản trị viên (mô phỏng)",
    Role.TECHNICIAN: "Thí nghiệm viên (mô phỏng)",
    Role.SUPERVISOR: "Người kiểm tra (mô phỏng)",
    Role.READ_ONLY: "Người xem (mô phỏng)",
}


@transaction.atomic
def build(password: str) -> None:
    """Each role logs in under its own name, with `password`."""
    users = {role: User(username=role.value, full_name=name, role=role) for role, name in FULL_NAMES.items()}
    for user in users.values():
        accounts.give_password(user, password)
    laboratory = Laboratory(
        organisation="Công ty Tư vấn và Kiểm định Giao thông (mô phỏng)",
        name="Phòng thí nghiệm đất và vật liệu xây dựng",
        code="LAS-XD 123",
        address="Địa chỉ mô phỏng, Hà Nội",
        place="Hà Nội",
        head="Trưởng phòng (mô phỏng)",
        is_demo=True,
    )
    administrator = users.pop(Role.ADMINISTRATOR)
    found_laboratory(laboratory, administrator)
    for user in users.values():
        accounts.save_user(administrator, user)
    bench = Bench(users[Role.TECHNICIAN], users[Role.SUPERVISOR])
    for kind in registry.kinds():
        bench.finish_work(kind)
    for kind in registry.kinds():
        bench.leave_work_open(kind)


class Bench:
    def __init__(self, technician: User, supervisor: User) -> None:
        self.technician, self.supervisor = technician, supervisor
        self._serial = count(1)
        self.road = self._work_item(
            "Ban Quản lý dự án đường bộ (mô phỏng)",
            "Nâng cấp tuyến đường Km 70 – Km 82 (mô phỏng)",
            "Nền, móng đường",
        )
        self.approach = self._work_item(
            "Công ty Xây dựng cầu đường (mô phỏng)", "Đường dẫn cầu vượt sông (mô phỏng)", "Đất đắp đầu cầu"
        )

    def finish_work(self, kind: Kind) -> None:
        """An issued report for every example, in both languages by turns, with one of them amended."""
        languages = ReportLanguage.values
        sheets = [self._filled(kind, example, self.road, days_ago=12) for example in kind.examples]
        for turn, sheet in enumerate(sheets):
            self._approve(sheet, languages[turn % len(languages)])
        amendment = lifecycle.amend(self.technician, sheets.pop(), "Bổ sung ghi chú về mẫu.")
        entry.edit_cells(self.technician, amendment, amendment.version, {"remarks": "Mẫu có lẫn ít rễ cây."})
        self._approve(amendment)
        if kind.combinable and sheets:
            combine(self.supervisor, [*sheets, amendment], ReportLanguage.BILINGUAL)

    def leave_work_open(self, kind: Kind) -> None:
        """A sheet at each stage, so that every role finds something to do."""
        first, last = kind.examples[0], kind.examples[-1]
        submitted, returned = (self._filled(kind, example, self.approach, days_ago=5) for example in (last, first))
        for sheet in (submitted, returned):
            lifecycle.submit(self.technician, sheet, sheet.version)
        lifecycle.send_back(self.supervisor, returned, "Đối chiếu lại số liệu cân với sổ ghi.")
        self._filled(kind, kind.examples[len(kind.examples) // 2], self.approach, days_ago=2)
        self._requested(kind, first, self.approach, days_ago=0)

    def _work_item(self, client_name: str, project_name: str, name: str) -> WorkItem:
        client = Client(name=client_name, address="Địa chỉ mô phỏng")
        samples.save_client(self.technician, client)
        project = Project(client=client, name=project_name, contract=f"{client.pk:02}/HĐTN")
        samples.save_project(self.technician, project)
        work_item = WorkItem(project=project, name=name)
        samples.save_work_item(self.technician, work_item)
        return work_item

    def _requested(self, kind: Kind, example: Example, work_item: WorkItem, days_ago: int) -> Sheet:
        serial, received_on = next(self._serial), timezone.localdate() - timedelta(days=days_ago)
        sample = Sample(
            project=work_item.project,
            work_item=work_item,
            mark=f"M{serial}",
            material=example.material,
            source="Mỏ vật liệu số 1 (mô phỏng)",
            chainage_m=Decimal(73_800 + 160 * serial),
            position="Trái" if serial % 2 else "Phải",
            condition="Đóng bao kín, còn nguyên nhãn",
            sampled_on=received_on - timedelta(days=1),
            received_on=received_on,
            due_on=received_on + timedelta(days=4),
        )
        receive(self.technician, [Arrival(sample, [kind])])
        return sample.sheets.get()

    def _filled(self, kind: Kind, example: Example, work_item: WorkItem, days_ago: int) -> Sheet:
        sheet = self._requested(kind, example, work_item, days_ago)
        readings: dict[str, Any] = {
            **example.readings,
            "tested_on": str(sheet.sample.received_on + timedelta(days=1)),
        }
        entry.replace_readings(self.technician, sheet, sheet.version, readings)
        return sheet

    def _approve(self, sheet: Sheet, language: str = "") -> None:
        lifecycle.submit(self.technician, sheet, sheet.version)
        lifecycle.approve(self.supervisor, sheet, sheet.version, language)
