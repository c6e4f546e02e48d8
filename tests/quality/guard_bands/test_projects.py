from io import BytesIO

import openpyxl
import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.core import registry
from apps.core.errors import StaleError
from apps.layers import services as layers
from apps.layers.field_sheets import sheets_of
from apps.methods.material.specifications.services import save_specification
from apps.quality.guard_bands import for_assessor, services
from apps.quality.uncertainty import services as budgets
from apps.quality.uncertainty.models import Budget
from apps.quality.uncertainty.slips import references
from apps.reports.models import own_report
from apps.reports.printing.document import issued_document
from apps.sheets.comparing.recalculation import Recalculation
from apps.sheets.models import Sheet
from apps.sheets.services import lifecycle, review
from apps.stretches.models import Stretch
from apps.stretches.services import open_summary
from tests.laboratory import days_ago, in_order
from tests.layers.road import Road, findings_of, state_of
from tests.methods.material.pit import fill_item, summary_of, verdict_of
from tests.own_methods import books

AGREEMENT = "Phụ lục 3, HĐ 12/2026"
NEAR = (97, 420), (96, 480, "Tim"), (98, 560)


def budget(lab, slug, **deviations):
    """A budget in which the readings are all but exact, so that U is twice the deviation."""

    def figures(values, is_relative=False):
        told = {"meaning": "standard_deviation", "source": "A comparison", "is_relative": is_relative}
        return [{"quantity": name, "value": value, **told} for name, value in values.items()]

    names = budgets.typed_values(registry.get(slug))
    exact = {name: "0" if slug == "compaction" and name.endswith("_g") else "0.01" for name in names}
    exact = {name: value for name, value in exact.items() if name not in references(registry.get(slug))}
    made = Budget(kind_slug=slug, figures=figures(deviations), inputs=figures(exact, is_relative=True))
    budgets.save_budget(lab.supervisor, made)
    budgets.approve(lab.supervisor, made, made.version)


def give_k_a_u_of_1_5(lab):
    budget(lab, "compaction", max_dry_density_g_cm3="0.002")
    budget(lab, "field-density", **{"points.*.k_pct": "0.75"})


def printed(sheet):
    return issued_document(own_report(sheet)).html()


def test_a_conditional_point_is_plain_nowhere_until_a_retest_settles_it(lab):
    road, api = Road(lab, short_share_pct=50, short_by_pct=3), lab.api(lab.reader)
    give_k_a_u_of_1_5(lab)
    services.agree(lab.supervisor, lab.project, AGREEMENT)
    layer = road.open()
    sheet = road.fill(sheets_of(layer).last(), *NEAR)
    assert (verdict_of(sheet), sheet.is_before_band) == ("pass", True)
    assert "before the guard band" in lab.browser(lab.reader).get(layer.get_absolute_url()).text
    lab.approve(sheet, "vi-en")
    assert (verdict_of(sheet), state_of(layer)) == ("conditional-pass", "conditional-pass")
    assert sheet.snapshot["outcome"]["guard_band"] == {
        "multiple": "1",
        "agreement": AGREEMENT,
        "uncertainties": {f"points.{at}.k_pct": "1.5" for at in range(3)},
    }
    assert Recalculation.of(sheet.snapshot).differences() == []
    assert in_order(html := printed(sheet), "Verdict on the layer so far", "Conditional pass", "w = U", AGREEMENT)
    assert ("Conditional verdict" in html, "This report&#x27;s points" in html) == (True, False)
    assert "No allowance is made" not in html
    public = api.get(f"/api/v1/verify/{own_report(sheet).token}/").json()["results"]
    assert [each["value"] for each in public if "verdict" in each["name"]] == ["conditional-pass"] * 2
    by_name = {each["name"]: (each["value"], each["uncertainty"]) for each in public}
    assert (by_name["lowest_k_pct"], by_name["conditional_points"]) == (("96.0", "1.5"), ("1", ""))
    page = lab.browser(lab.reader).get(f"/v/{own_report(sheet).token}/", follow=True).text
    assert in_order(page, "w = U", "±&nbsp;1.5")
    assert AGREEMENT not in page
    for table in ("layers", "points"):
        assert "Conditional pass" in b"".join(api.get(f"/api/v1/exports/{table}.csv")).decode()
    assert not own_report(sheet).overtaken_because
    stretch = lab.approve(open_summary(lab.technician, Stretch(work_item=road.item)), "vi-en")
    assert verdict_of(stretch) == "conditional-pass"
    assert in_order(printed(stretch), "not plainly accepted", AGREEMENT)
    assert "≈ marks a conditional pass" in printed(stretch)
    assert "Uncertainty not evaluated" not in printed(stretch)

    for k_pct, state in ((94, "conditional-fail"), (93, "failed"), (96.5, "accepted")):  # the allowance covers 92
        lab.approve(road.fill(layers.retest(lab.technician, layer), (k_pct, 480, "Tim")))
        assert (state_of(layer), bool(own_report(sheet).overtaken_because)) == (state, state != "accepted")
        assert ('id="failed-layers"' in lab.browser(lab.supervisor).get("/").text) == (state != "accepted")
        assert len(api.get("/api/v1/layers/?state=failing").json()["results"]) == (state != "accepted")
    ((_name, content),) = for_assessor.files(days_ago(1), days_ago(0))
    assert [row[4] for row in openpyxl.load_workbook(BytesIO(content)).active.values][1:] == [AGREEMENT] * 4


def test_without_u_there_is_no_plain_verdict_and_a_new_rule_stales_only_what_is_open(lab):
    road = Road(lab)
    before = road.tested(first := road.open(), *NEAR)
    sheet = road.fill(sheets_of(road.open(number=2)).last(), *NEAR)
    lifecycle.submit(lab.technician, sheet, sheet.version)
    services.agree(lab.supervisor, lab.project, AGREEMENT)
    with pytest.raises(StaleError):
        lifecycle.approve(lab.supervisor, sheet, sheet.version)
    assert (verdict_of(before), state_of(first), "guard_band" in before.outcome) == ("pass", "accepted", False)
    assert verdict_of(sheet) == "conditional-pass"

    lifecycle.withdraw(lab.technician, sheet)
    lab.type(sheet, road.point(1, 99, 480))
    with CaptureQueriesContext(connection) as queries:
        lab.type(sheet, road.point(1, 98, 480))
    assert not any("budget" in each["sql"] for each in queries)
    with pytest.raises(ValidationError, match="no_uncertainty_for_band"):
        lifecycle.submit(lab.technician, sheet, sheet.version)
    review.show(Sheet.objects.get(pk=sheet.pk))
    lab.type(sheet, {"reasons.no_uncertainty_for_band": "Too few repeats so far"})
    assert ("no_uncertainty_for_band", "deviation") in findings_of(sheet)
    lifecycle.submit(lab.technician, sheet, sheet.version)

    give_k_a_u_of_1_5(lab)
    with pytest.raises(StaleError):
        lifecycle.approve(lab.supervisor, sheet, sheet.version)
    assert verdict_of(sheet) == "pass"
    services.end(lab.supervisor, lab.project, "The client withdrew it")
    sheet = Sheet.objects.get(pk=sheet.pk)
    assert "guard_band" not in review.show(sheet).snapshot["outcome"]


def test_a_material_takes_u_from_its_tests_and_a_workbook_says_that_it_has_no_band(lab):
    services.agree(lab.supervisor, lab.project, AGREEMENT, 2)
    budget(lab, "atterberg", liquid_limit_pct="2")
    item = fill_item(lab)
    item.specification.envelope = []
    save_specification(lab.supervisor, item.specification)
    lab.approved("atterberg", on=(sample := lab.sample(received_on=days_ago(5), work_item=item)))
    summary = summary_of(lab, sample)
    lab.type(summary, {"passing_75_mm_pct": "100", "typed_from": "Seen at the pit"})
    lab.approve(summary, "vi-en")
    assert verdict_of(summary) == "conditional-pass"  # 33 is within 2 × 4 of 40
    assert in_order(html := printed(summary), "not plainly shown", "± 4", "w = 2 × U")
    assert "no allowance for uncertainty" not in html
    cells = {"A1": "Hao mòn (%)", "B1": 20, "A2": "Gấp đôi (%)", "B2": ("=2*B1", 40), "A3": "Kết luận"}
    cells["B3"] = ('=IF(B2<=50,"Đạt","Không đạt")', "Đạt")
    workbook = books.workbook(cells, {"loss_pct": "$B$1", "double_pct": "$B$2", "finding": "$B$3"})
    own = lab.approved(books.approved(lab, books.drafted(lab, workbook)).slug, {"loss_pct": "21"}, "vi-en")
    assert "guard band was not applied" in printed(own)


def test_a_supervisor_agrees_on_the_page_and_in_the_api(lab):
    browser, api, pk = lab.browser(lab.supervisor), lab.api(lab.supervisor), lab.project.pk
    url, typed = f"/api/v1/projects/{pk}/guard-band/", {"project": pk, "agreement": AGREEMENT, "multiple": "0,83"}
    assert "from 0.1 to 3" in browser.post("/quality/guard-bands/new/", typed | {"multiple": "0"}).text
    assert "w = 0.83 × U" in browser.post("/quality/guard-bands/new/", typed, follow=True).text
    assert "Someone changed" in browser.post(f"/quality/guard-bands/{pk}/", typed | {"seen": 99}).text
    assert api.get(url).json() == {"agreement": AGREEMENT, "multiple": "0.83"}
    project = lab.api(lab.technician).patch(f"/api/v1/projects/{pk}/", {"guard_band_multiple": "3"}).json()
    assert api.get(url).json()["multiple"] == "0.83", project
    assert (
        "reports_uncertainty" in api.patch(f"/api/v1/projects/{pk}/", {"reports_uncertainty": False}).json()["errors"]
    )
    assert api.post(url, {"agreement": "Letter 7"}).json() == {"agreement": "Letter 7", "multiple": "1"}
    assert api.post(f"{url}end/", {"reason": "Withdrawn"}).json()["multiple"] is None
