"""A simulated laboratory, built through the same services that people use."""

from collections.abc import Callable

from django.db import transaction

from apps.accounts import services as accounts
from apps.accounts.models import Laboratory, User
from apps.accounts.roles import Role
from apps.accounts.setup import found_laboratory
from apps.audit import services as audit
from apps.delivery.models import Way
from apps.delivery.services import deliver
from apps.demo import instruments, stations
from apps.demo.bench import Bench
from apps.demo.interchange import Interchange
from apps.demo.quality import Quality
from apps.reports.models import Report
from apps.samples.models import Project

FULL_NAMES = {
    Role.ADMINISTRATOR: "Quản trị viên (mô phỏng)",
    Role.TECHNICIAN: "Thí nghiệm viên (mô phỏng)",
    Role.SUPERVISOR: "Người kiểm tra (mô phỏng)",
    Role.READ_ONLY: "Người xem (mô phỏng)",
    Role.CLIENT: "Tư vấn giám sát (mô phỏng)",
}


@transaction.atomic
def build(password: str, site_url: str = "", tell: Callable[[str], None] = lambda _line: None) -> None:
    """Build the demo. Each role logs in under its own name, with `password`."""
    users = {role: User(username=role.value, full_name=name, roles=[role.value]) for role, name in FULL_NAMES.items()}
    for user in users.values():
        accounts.give_password(user, password)
    laboratory = Laboratory(
        organisation="Công ty Tư vấn và Kiểm định Giao thông (mô phỏng)",
        name="Phòng thí nghiệm đất và vật liệu xây dựng",
        code="LAS-XD 123",
        address="Địa chỉ mô phỏng, Hà Nội",
        place="Hà Nội",
        head="Trưởng phòng (mô phỏng)",
        form_code="BM-7.8-01",
        site_url=site_url,
        is_demo=True,
    )
    administrator = users.pop(Role.ADMINISTRATOR)
    found_laboratory(laboratory, administrator)
    for user in users.values():
        audit.save(administrator, user)
    (bench := Bench(users[Role.TECHNICIAN], users[Role.SUPERVISOR], administrator)).work(tell)
    _serve_client(administrator, users[Role.SUPERVISOR], users[Role.CLIENT], bench.road.project)
    tell("Opening its site stations…")
    Interchange(bench, stations.open_stations(bench, password), users[Role.CLIENT]).build()
    tell("Repeating a year of tests…")
    Quality(bench, password).build()
    tell("Connecting its instruments…")
    instruments.connect(users[Role.SUPERVISOR])


def _serve_client(administrator: User, supervisor: User, consultant: User, project: Project) -> None:
    """Deliver some of the project's reports, and open them all to its consultant."""
    accounts.save_user(administrator, consultant, projects=[project])
    sound = [each for each in Report.objects.for_lists().current().filter(project=project) if not each.basis_withdrawn]
    deliver(supervisor, sound[:3], Way.LINK, project.consultant)
    deliver(supervisor, sound[-2:], Way.HAND, project.contractor)
