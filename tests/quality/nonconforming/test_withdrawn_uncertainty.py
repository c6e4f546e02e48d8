from apps.equipment.models import Calibration
from apps.equipment.services import withdraw
from apps.layers.field_sheets import sheets_of
from apps.quality.guard_bands.services import agree
from apps.quality.nonconforming import affected
from apps.quality.nonconforming.models import Nonconformity
from apps.quality.uncertainty import services as budgets
from apps.quality.uncertainty.models import Budget
from apps.reports.models import own_report
from tests.layers.road import Road
from tests.quality.guard_bands.test_projects import AGREEMENT, NEAR, give_k_a_u_of_1_5
from tests.quality.uncertainty.test_budgets import approve_budget, ask, balance, figure, moisture


def listed():
    return [list(affected.reports_of(each)) for each in Nonconformity.objects.filter(origin="uncertainty")]


def test_only_the_reports_that_stated_u_are_listed(lab):
    balance(lab)
    balance(lab, "UNUSED")
    budget = approve_budget(lab, "moisture", figure("moisture_pct", "0.3"))
    lab.approved("moisture", moisture(20))
    ask(lab)
    report = own_report(lab.approved("moisture", moisture(20)))
    for calibration in Calibration.objects.all():
        withdraw(lab.supervisor, calibration, "Wrong unit")
    budgets.withdraw(lab.supervisor, budget, "Wrong figure")
    assert listed() == [[report], [report]]
    page = lab.browser(lab.supervisor).get(Nonconformity.objects.first().get_absolute_url()).text
    assert "Wrong figure" in page
    assert report.number in page
    history = lab.browser(lab.supervisor).get(budget.get_absolute_url()).text
    assert ": 0.3 (Standard deviation, Comparison of 2026)" in history


def test_a_field_k_rests_on_the_budget_of_a_reference_that_states_no_u(lab):
    road = Road(lab)
    road.tested(road.open(), *NEAR)
    give_k_a_u_of_1_5(lab)
    agree(lab.supervisor, lab.project, AGREEMENT)
    sheet = lab.approve(road.fill(sheets_of(road.open(number=2)).last(), *NEAR))
    budgets.withdraw(lab.supervisor, Budget.objects.get(kind_slug="compaction"), "Wrong figure")
    assert listed() == [[own_report(sheet)]]
