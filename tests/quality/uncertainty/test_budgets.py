from dataclasses import replace
from decimal import Decimal
from io import BytesIO
from math import hypot, sqrt

import openpyxl
import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils import translation

from apps.core.errors import ConflictError, StaleError
from apps.core.i18n import display
from apps.own_methods.starters import STARTERS
from apps.quality.uncertainty import for_assessor, services
from apps.quality.uncertainty.estimates import in_order, uncertainty_of
from apps.quality.uncertainty.instruments import sheets as instruments
from apps.quality.uncertainty.models import Budget
from apps.quality.uncertainty.scatter import Figure, Repeats, second_part
from apps.quality.uncertainty.slips import swamps
from apps.reports.models import own_report
from apps.reports.printing.document import Document, issued_document
from apps.sheets.models import Sheet
from apps.sheets.services import lifecycle, review
from apps.sheets.worksheet import Worksheet
from tests.laboratory import days_ago, example
from tests.own_methods.starters import in_force

SOURCE = "Comparison of 2026"


def figure(quantity, value, meaning="standard_deviation", is_relative=False):
    return {"quantity": quantity, "value": value, "meaning": meaning, "source": SOURCE, "is_relative": is_relative}


def approve_budget(lab, kind, *figures, inputs=()):
    budget = Budget(kind_slug=kind, figures=list(figures), inputs=list(inputs))
    services.save_budget(lab.supervisor, budget)
    services.approve(lab.supervisor, budget, budget.version)
    return budget


def balance(lab, code="CAN", resolution="0.01", uncertainty="0.02"):
    item = lab.equipment(code, unit="g", resolution=Decimal(resolution))
    lab.calibrate(item, 20, uncertainty=uncertainty and Decimal(uncertainty))


def ask(lab):
    assert lab.api(lab.technician).patch(f"/api/v1/projects/{lab.project.pk}/", {"reports_uncertainty": True}).json()
    lab.project.refresh_from_db()


def moisture(percent, **more):
    """Two tins, each with 20 g of dry soil."""
    tin = {"tin_g": "15.00", "wet_g": f"{35 + percent / 5:.2f}", "dry_g": ["35.00", "35.00"]}
    tins = [tin | {"tin_no": name} for name in ("H1", "H2")]
    return example("moisture", determinations=tins, equipment="CAN") | more


def reason_of(sheet, path="moisture_pct"):
    return display(uncertainty_of(sheet)[path].reason)


@pytest.fixture(autouse=True)
def in_english():
    with translation.override("en"):
        yield


def test_one_scatter_counts_and_only_where_it_can_be_trusted():
    def repeats(deviation="0.3", pairs=10, is_relative=False):
        return Repeats("w", {}, deviation, is_relative, False, "10", "20", [[1, 2]] * pairs)

    entered = Figure("w", "0.56", "difference_limit", SOURCE)
    cases = [
        (15, repeats(), None, 0.3),
        (15, repeats(), entered, 0.3),
        (15, repeats("0.1"), entered, 0.2),
        (41, repeats(), entered, 0.2),
        (30, repeats("2", is_relative=True), None, 0.6),
        (50, None, Figure("w", "4", "expanded", SOURCE, is_relative=True), 1),
        (15, None, Figure("w", "3", "bounds", SOURCE), sqrt(3)),
    ]
    for value, *parts, expected in cases:
        assert second_part(value, *parts).at(value) == pytest.approx(expected)
    for value, unfit in ((15, repeats(pairs=9)), (15, repeats("0")), (41, repeats()), (4, repeats()), (15, None)):
        assert second_part(value, unfit, None) is None
    assert [replace(repeats(), identical=count).is_enough for count in (5, 6)] == [True, False]


def test_ten_pairs_make_a_budget_that_never_changes(lab):
    def add_pair():
        lab.approved("moisture", moisture(20.4), on=lab.approved("moisture", moisture(20)).sample)

    balance(lab)
    for _ in range(9):
        add_pair()
    api = lab.api(lab.supervisor)
    url = f"/api/v1/budgets/{api.post('/api/v1/budgets/', {'kind': 'moisture'}).json()['id']}/"
    assert "Instruments alone" in api.post(f"{url}approve/", {"version": 1}).text
    add_pair()
    assert api.patch(url, {"figures": []}).json()["repeats"][0]["pairs"] == 10
    assert api.post(f"{url}approve/", {"version": 1}).json()["code"] == "stale"
    answer = api.post(f"{url}approve/", {"version": api.get(url).json()["version"]}).json()
    (repeats,), (table,) = answer["repeats"], answer["worked"]["results"]
    assert (repeats["pairs"], repeats["standard_deviation"]) == (10, "0.2828")  # 0.4/√2
    assert (table["expanded"], table["lines"][0]["share_pct"]) == ("0.6", "100.0")
    assert [each["share_pct"] for each in table["lines"] if each["part"] == "Resolution"] == [None]

    add_pair()
    assert api.get(url).json()["repeats"] == [repeats]
    assert api.patch(url, {"figures": [figure("moisture_pct", "1")]}).status_code == 409
    with pytest.raises(IntegrityError), transaction.atomic():
        Budget.objects.update(repeats=[])
    assert "far outside" in reason_of(lab.filled("moisture", moisture(60)))
    assert "by this method" in reason_of(lab.filled("moisture", moisture(20, kind="hygroscopic")))
    ((_name, content),) = for_assessor.files(days_ago(1), days_ago(0))
    rows = list(openpyxl.load_workbook(BytesIO(content)).active.values)
    assert [row[2] for row in rows if row[1] == "Standard deviation" or row[0] == "U (k = 2)"] == [0.2828, 0.6]

    assert "No pair is between technicians" in api.get(url).text
    lifecycle.void(lab.supervisor, Sheet.objects.get(pk=repeats["sheets"][0][1]), "Copied readings")
    assert "some were voided" in reason_of(lab.filled("moisture", moisture(20)))
    assert "Only 9 of its 10 pairs" in api.get(url).text
    assert "repeats were voided" in lab.browser(lab.supervisor).get("/quality/budgets/").text


def test_slips_in_figures_give_no_u(lab):
    k, density = figure("points.*.k_pct", "0.5"), "max_dry_density_g_cm3"
    for kind, scatter, inputs in (
        ("field-density", figure("points.*.k_pct", "0.005"), []),
        ("field-density", k, [figure(density, "0.0135", is_relative=True)]),
        ("field-density", k, [figure(density, "0")]),
        ("field-density", k, [figure("required_k_pct", "1")]),
        ("compaction", figure(density, "35", "difference_limit"), []),
    ):
        with pytest.raises(ValidationError):
            approve_budget(lab, kind, scatter, inputs=inputs)
    balance(lab)
    approve_budget(lab, "compaction", figure("optimum_moisture_pct", "10", "difference_limit"), figure(density, "0.01"))
    proctor = lab.filled("compaction", example("compaction", 1, equipment="CAN"))
    assert "Check its unit" in reason_of(proctor, "optimum_moisture_pct")
    assert "only if its code is typed" in reason_of(proctor, density)
    assert swamps(proctor.kind, density, "25.00", "2.30")
    assert not swamps(proctor.kind, "oversize_pct", "0.8", "0.5")

    weighings = [figure(name, "0") for name in services.typed_values(lab.filled("moisture").kind)]
    approve_budget(lab, "moisture", figure("moisture_pct", "0.3"), inputs=weighings)
    assert uncertainty_of(lab.filled("moisture", moisture(20, equipment="")))["moisture_pct"].expanded == "0.6"


def test_a_project_that_asks_gets_u_or_is_told_why_not(lab, monkeypatch):
    balance(lab)
    balance(lab, "OLD", uncertainty=None)
    form = f"/projects/{lab.project.pk}/edit/"
    browser = lab.browser(lab.supervisor)
    assert "reports_uncertainty" not in browser.get(form).text
    first = approve_budget(lab, "moisture", figure("moisture_pct", "0.2"))
    assert "reports_uncertainty" in browser.get(form).text
    assert "uncertainty" not in lab.approved("moisture", moisture(20)).snapshot
    ask(lab)
    runs, of_cells = [], instruments.of_cells
    monkeypatch.setattr(instruments, "of_cells", lambda *args, **more: runs.append(1) or of_cells(*args, **more))
    sheet = lab.filled("moisture", moisture(21.5))
    assert (browser.get(sheet.get_absolute_url()).status_code, runs) == (200, [])

    lifecycle.submit(lab.technician, sheet, sheet.version)
    assert "21.5 ±\xa00.4" in browser.get(sheet.get_absolute_url()).text
    second = approve_budget(lab, "moisture", figure("moisture_pct", "0.3"))
    with pytest.raises(StaleError):
        lifecycle.approve(lab.supervisor, sheet, sheet.version)
    lifecycle.approve(lab.supervisor, sheet, sheet.version)
    assert runs == [1]
    assert "W = 21,5 ±\xa00,6 %" in issued_document(own_report(sheet)).html()
    heading, *rows = (
        line.split(",") for line in b"".join(browser.get("/api/v1/exports/results.csv")).decode().splitlines()
    )
    assert [("0.6" in row) for row in rows] == [False, True]
    assert any("U (k = 2)" in each for each in heading)

    doubtful = lab.submitted("moisture", moisture(20, equipment="OLD"))
    assert "No calibration with an uncertainty is on record for: OLD" in browser.get(doubtful.get_absolute_url()).text
    services.withdraw(lab.supervisor, second, "Wrong source")
    with pytest.raises(ConflictError):
        services.withdraw(lab.supervisor, first, "Already replaced")
    printed = issued_document(own_report(lab.approved("moisture", moisture(20), language="vi-en"))).html()
    assert ("This test has no approved budget." in printed, "±" in printed) == (True, False)
    assert lab.api(lab.reader).get(f"/api/v1/sheets/{sheet.pk}/").json()["uncertainty"] == {
        "coverage_factor": 2,
        "budget": second.pk,
        "expanded": {"moisture_pct": "0.6"},
        "not_evaluated": [],
    }


def test_a_field_k_carries_its_reference_density(lab):
    balance(lab, uncertainty="0.001")
    ask(lab)
    proctor = lab.approved("compaction", example("compaction", 1, equipment="CAN"))
    cores = [{"ring_soil_g": "2900", "tin_g": "30", "wet_g": "260", "dry_g": "230", "chainage": "Km 1+000"}]
    typed = example("field-density", points=cores, ring_g="900", ring_cm3="1000", equipment="CAN")
    typed = {name: value for name, value in typed.items() if "sand" not in name}
    named = {name: typed[name] for name in ("points", "ring_g", "ring_cm3", "equipment", "required_k_pct")}
    sheet, k = lab.filled("field-density", named | {"source": proctor.pk}), "points.0.k_pct"
    inputs = [figure("ring_cm3", "0.5", is_relative=True)]
    approve_budget(lab, "field-density", figure("points.*.k_pct", "0.6"), inputs=inputs)
    assert "which has no U for it. This test has no approved budget." in reason_of(sheet, k)

    mould = [
        figure("points.*.mould_cm3", "9.45"),
        figure("points.*.mould_soil_g", "500"),
    ]  # the balance read the second
    approve_budget(lab, "compaction", figure("max_dry_density_g_cm3", "0.02"), inputs=mould)
    degree, reference = 100 * 2 / 1.15 / 1.78, hypot(0.02, 1.78 * 0.01)
    statement = lab.approve(sheet).snapshot["uncertainty"]
    assert statement["not_evaluated"] == []
    expected = hypot(0.6, degree * 0.005, degree * reference / 1.78)
    assert float(statement["parts"][k]["standard"]) == pytest.approx(expected, rel=0.005)
    assert statement["expanded"] == dict.fromkeys(("lowest_k_pct", "mean_k_pct", k), "3.3")
    assert issued_document(own_report(sheet)).html().count("97,7 ±\xa03,3") == 3
    heading, row = b"".join(lab.browser(lab.reader).get("/api/v1/exports/points.csv")).decode().splitlines()
    assert (heading.endswith('"K, U (k = 2) (%)"'), row.endswith(",3.3")) == (True, True)
    assert "Maximum dry density" in reason_of(lab.filled("field-density", typed), k)


def test_an_own_method_has_u_until_it_calculates_otherwise(lab):
    kind = in_force(lab, next(each for each in STARTERS if each.definition.results[-1].name == "ignition_loss_pct"))
    balance(lab, resolution="0.001", uncertainty="0.001")
    ask(lab)
    budget = approve_budget(lab, kind.slug, figure("ignition_loss_pct", "0.8", "expanded"))
    sheet = lab.approved(kind.slug, example(kind.slug, equipment="CAN"))
    assert sheet.snapshot["uncertainty"]["expanded"] == {"ignition_loss_pct": "0.8"}
    assert "±\xa00,8" in issued_document(own_report(sheet)).html()
    assert budget.suits(replace(kind, key="later"))
    assert not budget.suits(replace(kind, comparing=replace(kind.comparing, calculation="another")))


def test_every_report_prints_each_u(lab):
    for kind in services.kinds():
        content = review.content_of(Worksheet(sheet := lab.filled(kind.slug)))
        expanded = {path: f"7654{n}1" for n, path in enumerate(in_order(kind, sheet.outcome["reported"]))}
        snapshot = content.snapshot | {"uncertainty": {"budget": 1, "expanded": expanded}}
        html = Document([snapshot], content.letterhead, "vi", 1).html()
        assert "k = 2" in html
        assert [path for path, text in expanded.items() if f"±\xa0{text}" not in html] == []


def test_figures_are_entered_and_refused_on_the_pages(lab):
    browser = lab.browser(lab.supervisor)
    url = browser.post("/quality/budgets/new/", {"kind": "compaction"}).url
    typed = figure("optimum_moisture_pct", "0,8", "expanded") | {"is_relative": "0", "seen": 1}
    for change, refusal in (
        ({"value": "0"}, "scatter of zero"),
        ({"source": "-"}, "in words"),
        ({"seen": 9}, "Someone"),
    ):
        assert refusal in browser.post(f"{url}figure/", typed | change).text
    assert 'value="0.035"' in browser.get(f"{url}figure/?quantity=max_dry_density_g_cm3").text
    assert SOURCE in browser.post(f"{url}figure/", typed, follow=True).text
    assert "changed since" in browser.post(f"{url}approve/", {"version": 1}, follow=True).text
    assert "in force" in browser.post(f"{url}approve/", {"version": 2}, follow=True).text
    later = browser.post("/quality/budgets/new/", {"kind": "compaction"}).url
    assert SOURCE in browser.get(later).text
    browser.post(f"{later}figure/remove/", {"version": 1, "quantity": "optimum_moisture_pct"})
    assert list(Budget.objects.values_list("status", "figures")) == [
        ("draft", []),
        ("approved", [figure("optimum_moisture_pct", "0.8", "expanded")]),
    ]
    api = lab.api(lab.supervisor)
    for body, field in (({"kind": "material"}, "kind"), ({"kind": "cbr", "figures": [figure("x", 1)]}, "figures")):
        assert list(api.post("/api/v1/budgets/", body).json()["errors"]) == [field]
    assert api.post("/api/v1/budgets/", {"kind": "compaction"}).status_code in (400, 409)
    assert api.patch(f"/api/v1/budgets/{Budget.objects.first().pk}/", {"figures": [{"value": 1}]}).status_code == 400
    assert url in browser.get("/quality/").text
    of_k = browser.post("/quality/budgets/new/", {"kind": "field-density"}, follow=True)
    assert "has no approved budget. A result that rests" in of_k.text
    choices = browser.get(reverse("uncertainty:input", args=[Budget.objects.first().pk])).text
    assert (choices.count(">Volume of the cutter"), choices.count("Volume of the cutter")) == (1, 2)
