"""The simulated laboratory's checks on itself, in a project of their own."""

from dataclasses import asdict
from decimal import Decimal

from apps.accounts.models import User
from apps.core import registry
from apps.demo.bench import Bench, day_before
from apps.demo.progress import Stage, Tell
from apps.demo.repeats import MONTHS, Repeats
from apps.equipment.models import Calibration, Equipment
from apps.equipment.points import Point
from apps.equipment.services import record_calibration
from apps.quality.competence.services import grant, rights_of
from apps.quality.guard_bands.services import agree
from apps.quality.nonconforming import services as nonconforming
from apps.quality.nonconforming.models import Nonconformity, Outcome
from apps.quality.precision.models import ProficiencyTest
from apps.quality.precision.services import save_proficiency_test
from apps.quality.repeats.models import Plan
from apps.quality.repeats.services import open_repeat, save_plan
from apps.quality.retention import services as retention
from apps.quality.uncertainty import services as budgets
from apps.quality.uncertainty.models import Budget
from apps.quality.uncertainty.scatter import Figure, Meaning
from apps.samples.models import Project
from apps.samples.services import save_project

_SIMULATED = "Số liệu mô phỏng, không lấy từ tiêu chuẩn nào"

# For each kind, the standard deviations of its results, and of the values that are typed from elsewhere.
_FIGURES: dict[str, tuple[dict[str, str], dict[str, str]]] = {
    "moisture": ({}, {}),  # it has its repeats
    "compaction": (
        {
            "optimum_moisture_pct": "0.35",
            "max_dry_density_g_cm3": "0.008",
            "corrected_optimum_moisture_pct": "0.35",
            "corrected_max_dry_density_g_cm3": "0.008",
        },
        {"points.*.mould_cm3": "2"},
    ),
    "field-density": (
        {"points.*.k_pct": "0.5"},
        {"cone_sand_g": "5", "sand_density_g_cm3": "0.004", "points.*.moisture_pct": "0.3"},
    ),
}
# Each round's days ago, assigned value, standard deviation for assessment, and the laboratory's value.
_ROUNDS = [(320, "18.4", "0.35", "18.6"), (170, "23.1", "0.40", "22.8"), (45, "20.7", "0.35", "19.9")]


class Quality:
    def __init__(self, bench: Bench) -> None:
        self.bench, self.supervisor = bench, bench.supervisor
        self.project = Project(client=bench.approach.project.client, name="Đường gom khu công nghiệp (mô phỏng)")
        self.project.contract = "09/HĐTN"
        save_project(bench.technician, self.project)
        self.repeats = Repeats(bench, self.project)

    def build(self, tell: Tell) -> None:
        self._check_balance()
        for month in range(MONTHS - 1):
            tell(Stage.QUALITY, month / MONTHS)
            self.repeats.work(month)
        self._approve_budgets()
        agree(self.supervisor, self.project, "Phụ lục 01 của hợp đồng 09/HĐTN (mô phỏng)")
        self.repeats.work(MONTHS - 1)
        self.bench.road_in(self.project).build_close_to_limit()
        self._plan_repeats()
        self._take_part_in_rounds()
        self._answer_complaint()
        self._keep_samples()
        self._vouch()

    def _check_balance(self) -> None:
        weights = [("20", "20.00", "0.02"), ("200", "200.01", "0.03"), ("2000", "1999.97", "0.10")]
        check = Calibration(equipment=Equipment.objects.get(code="CAN-01"), kind=Calibration.Kind.CHECK)
        check.done_on, check.points = day_before(30), [Point(*map(Decimal, each)).stored for each in weights]
        record_calibration(self.supervisor, check)

    def _approve_budgets(self) -> None:
        for slug, parts in _FIGURES.items():
            figures, inputs = (
                [asdict(Figure(name, value, Meaning.STANDARD.value, _SIMULATED)) for name, value in part.items()]
                for part in parts
            )
            budgets.save_budget(self.supervisor, budget := Budget(kind_slug=slug, figures=figures, inputs=inputs))
            budgets.approve(self.supervisor, budget, budget.version)

    def _plan_repeats(self) -> None:
        """Leave one repeat open. The plan for moisture is off, so that no visitor's first test is drawn."""
        save_plan(self.supervisor, Plan(kind="moisture", every=10, is_active=False))
        abrasion = next(kind for kind in registry.sample_kinds() if kind.key and not kind.in_place)
        save_plan(self.supervisor, Plan(kind=abrasion.slug, every=10))
        open_repeat(self.supervisor, self.repeats.firsts[-1], self.repeats.steady)

    def _take_part_in_rounds(self) -> None:
        for number, (days_ago, *values) in enumerate(_ROUNDS, start=1):
            test = ProficiencyTest(kind_slug="moisture", result="moisture_pct", tested_on=day_before(days_ago))
            test.scheme, test.round = "Chương trình thử nghiệm thành thạo (mô phỏng)", f"Vòng {number}"
            test.assigned_value, test.standard_deviation, test.value = map(Decimal, values)
            save_proficiency_test(self.supervisor, test)

    def _answer_complaint(self) -> None:
        reports = list(self.repeats.firsts[-2].reports.all())
        record = Nonconformity(
            description="Khách hàng khiếu nại vì nhận báo cáo chậm ba ngày (mô phỏng).",
            cause="Báo cáo đã duyệt nhưng không ai được giao việc gửi.",
            action="Người kiểm tra gửi liên kết ngay khi duyệt.",
        )
        nonconforming.save_record(self.supervisor, record, reports=reports)
        nonconforming.decide(self.supervisor, record, reports, Outcome.STANDS, "Việc gửi chậm không làm đổi kết quả.")
        record.refresh_from_db()
        nonconforming.close(self.supervisor, record, record.version)

    def _keep_samples(self) -> None:
        technician, samples = self.bench.technician, [each.sample_id or 0 for each in self.repeats.firsts]
        retention.keep(technician, samples[:-2], place="Kệ A1", keep_until=day_before(1), reason="Kho đầy (mô phỏng)")
        retention.keep(technician, samples[-2:], place="Kệ A2")
        records = ", ".join(retention.needed_by(samples[:6]))
        reason = records and f"Mẫu đã khô, không thử lại được cho {records} (mô phỏng)"
        retention.dispose(technician, samples[:6], "Đổ tại bãi thải của phòng (mô phỏng)", reason=reason)

    def _vouch(self) -> None:
        """Put evidence behind every authorisation. One is soon to be renewed."""
        evidence = "Đạt kỳ đánh giá tay nghề, có người kiểm tra chứng kiến (mô phỏng)."
        for person in User.objects.order_by("pk"):
            if rights := rights_of(person):
                grant(self.supervisor, person, dict(registry.choices()), evidence, rights, day_before(-700))
        grant(self.supervisor, self.repeats.drifting, ["moisture"], evidence, valid_until=day_before(-20))
