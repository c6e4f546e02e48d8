"""A simulated laboratory, built through the same services that people use."""

from django.db import transaction

from apps.accounts import services as accounts
from apps.accounts.models import Laboratory, User
from apps.accounts.roles import Role
from apps.accounts.setup import found_laboratory
from apps.delivery.models import Way
from apps.delivery.services import deliver
from apps.demo import instruments, people, stations
from apps.demo.bench import Bench, day_before
from apps.demo.interchange import Interchange
from apps.demo.progress import Stage, Tell
from apps.demo.quality import Quality
from apps.exchange.billing.models import Billing
from apps.exchange.billing.services import mark_billed
from apps.reports.models import Report
from apps.samples.models import Project


@transaction.atomic
def build(password: str, site_url: str, tell: Tell) -> None:
    """Build the demo. Each role logs in under its own name, with `password`."""
    tell(Stage.EQUIPMENT, 0)
    names = dict(people.FULL_NAMES)
    administrator = User(username=Role.ADMINISTRATOR.value, full_name=names.pop(Role.ADMINISTRATOR))
    accounts.give_password(administrator, password)
    laboratory = Laboratory(
        organisation="Công ty Tư vấn và Kiểm định Giao thông (mô phỏng)",
        name="Phòng thí nghiệm đất và vật liệu xây dựng",
        code="LAS-XD 123",
        address="Địa chỉ mô phỏng, Hà Nội",
        place="Hà Nội",
        head="Trưởng phòng (mô phỏng)",
        form_code="BM-7.8-01",
        form_codes={"compaction": "BM-7.8-02", "field-density": "BM-7.8-03", "cbr": "BM-7.8-04"},
        site_url=site_url,
        is_demo=True,
    )
    found_laboratory(laboratory, administrator)
    users = {role: people.hire(administrator, role.value, name, role) for role, name in names.items()}
    (bench := Bench(users[Role.TECHNICIAN], users[Role.SUPERVISOR], administrator)).work(tell)
    _serve_client(administrator, users[Role.SUPERVISOR], users[Role.CLIENT], bench.road.project)
    tell(Stage.STATIONS, 0)
    Interchange(bench, stations.open_stations(bench), users[Role.CLIENT]).build()
    Quality(bench).build(tell)
    instruments.connect(users[Role.SUPERVISOR])
    billed = Billing(project=bench.road.project, last_day=day_before(8), reference="HĐ 0012 (mô phỏng)")
    mark_billed(users[Role.SUPERVISOR], billed)


def _serve_client(administrator: User, supervisor: User, consultant: User, project: Project) -> None:
    """Deliver some of the project's reports, and open them all to its consultant."""
    accounts.save_user(administrator, consultant, projects=[project])
    sound = [each for each in Report.objects.for_lists().current().filter(project=project) if not each.basis_withdrawn]
    deliver(supervisor, sound[:3], Way.LINK, project.consultant)
    deliver(supervisor, sound[-2:], Way.HAND, project.contractor)
