from datetime import date, timedelta
from decimal import Decimal
from io import BytesIO
from math import sqrt

import pytest
from django.utils import translation
from openpyxl import load_workbook

from apps.core import registry
from apps.core.comparing import RepeatLimit
from apps.own_methods.kinds import kind_of
from apps.own_methods.models import Revision
from apps.own_methods.starters import STARTERS
from apps.quality.nonconforming.models import Nonconformity
from apps.quality.precision import for_assessor, signals, wording
from apps.quality.precision.figures import Precision, precision_of
from apps.quality.precision.limits import judge
from apps.quality.precision.models import ProficiencyTest
from apps.quality.precision.pairing import conditions_of
from apps.quality.precision.pairs import Pair, Scatter, Side, Technician
from apps.quality.precision.technicians import runs_in, shares_of
from apps.sheets.models import Sheet
from apps.sheets.services import lifecycle
from tests.laboratory import cells_of, days_ago, example, history_of
from tests.layers.road import Road

A, B, C = (Technician(pk, name) for pk, name in enumerate("ABC", 1))


def moisture(percent, **changes):
    """Two tins that each hold 20 g of dry soil."""
    wet = f"{30 + Decimal(str(percent)) / 5:.2f}"
    return (
        example("moisture", determinations=[{"tin_g": "10.00", "wet_g": wet, "dry_g": ["30.00", "30.00"]}] * 2)
        | changes
    )


def approved(lab, sample, readings, by=None, kind="moisture", repeat_of=None):
    sheet = lab.filled(kind, readings, by=by, on=sample)
    Sheet.objects.filter(pk=sheet.pk).update(repeat_of=repeat_of)
    lifecycle.submit(by or lab.technician, sheet, sheet.version)
    lifecycle.approve(lab.supervisor, sheet, sheet.version)
    return sheet


@pytest.fixture
def heard():
    sent = []

    def hear(**arguments):
        sent.append(arguments)

    for signal in (signals.out_of_limits, signals.unsatisfactory):
        signal.connect(hear)
    yield sent
    for signal in (signals.out_of_limits, signals.unsatisfactory):
        signal.disconnect(hear)


def test_only_independent_tests_in_force_by_one_method_pair(lab, heard):
    other = lab.user("technician", "other")
    one, two, three = (lab.sample() for _ in range(3))
    first, second, _third = (approved(lab, one, moisture(each)) for each in (20, 20.45, 21.5))
    original, _unplanned = approved(lab, two, moisture(10)), approved(lab, two, moisture(10.1))
    assert not heard
    repeat = approved(lab, two, moisture(11.25), other, repeat_of=original)
    assert [(one.pair.second.sheet, one.limit) for each in heard for one in each["judged"]] == [
        (repeat.pk, 10)
    ]  # 11.8 % of their mean
    lifecycle.void(lab.supervisor, approved(lab, three, moisture(9)), "Wrong bag")
    approved(lab, three, moisture(5))
    approved(lab, three, moisture(5.05, kind="hygroscopic"))
    amendment = lifecycle.amend(other, second, "A remark")
    lab.type(amendment, {"remarks": "Checked"}, by=other)
    lab.approve(amendment)

    found = precision_of(registry.get("moisture"))["moisture_pct"]

    assert found.sheets == [first.pk, original.pk, repeat.pk, amendment.pk]
    assert found.standard_deviation == pytest.approx(sqrt((0.45**2 + 1.25**2) / 4))
    assert found.within.standard_deviation == pytest.approx(0.45 / sqrt(2))
    assert found.between.standard_deviation == pytest.approx(1.25 / sqrt(2))
    assert (found.lowest, found.highest, found.is_relative) == (10, 20.45, False)
    assert not precision_of(found.kind, like={"kind": "hygroscopic"})["moisture_pct"].pairs

    (row,) = lab.api(lab.reader).get("/api/v1/precision/?kind=moisture").json()["results"]
    assert (row["result"], row["pairs"], row["unit"], row["is_relative"]) == ("moisture_pct", 2, "%", False)
    assert row["standard_deviation"] == pytest.approx(sqrt((0.45**2 + 1.25**2) / 4))
    assert [each["mean_difference"] for each in row["technicians"]] == pytest.approx([1.25, -1.25])
    assert lab.api(lab.reader).get("/api/v1/precision/?kind=tea").json()["errors"].keys() == {"kind"}
    pairs = lab.api(lab.reader).get("/api/v1/precision/pairs/").json()["results"]
    assert [(each["limit_from"], each["is_out"]) for each in pairs] == [("standard", False)] * 3 + [("standard", True)]
    assert [each["is_independent"] for each in pairs] == [True, False, False, True]
    browser = lab.browser(lab.reader)
    assert "Out of limits: 1" in browser.get("/quality/precision/").text
    page = browser.get(f"/quality/precision/moisture/moisture_pct/?technician={lab.technician.pk}").text
    assert "−11.8 % of the mean" in page
    assert f'href="{original.get_absolute_url()}"' in page.partition('class="broad"')[2].partition("</svg>")[0]
    assert precision_of(found.kind, unseen={original.pk})["moisture_pct"].pairs == 1
    files = dict(for_assessor.files(days_ago(30), days_ago(0)))
    assert list(load_workbook(BytesIO(files["precision.xlsx"])).active.values)[1][4:6] == (2, 0.664)
    assert not list(for_assessor.files(days_ago(60), days_ago(30)))


def test_field_density_pairs_only_a_planned_repeat_and_only_at_the_same_place(lab):
    road = Road(lab)
    first = road.open().samples.get().sheets.get()
    lab.approve(road.fill(first, (96, 420, "L"), (97, 460, "R"), (98, 500, "L")))
    kind, heading = (
        first.kind,
        {path: text for path, text in cells_of(first).items() if path in ("source", "blank_share")},
    )
    for repeat_of in (None, first):
        assert precision_of(kind)["points.*.k_pct"].pairs == 0
        second = lab.blank("field-density", on=first.sample)
        lab.type(second, heading)
        road.fill(second, (96.5, 460, "r"), (97, 420, "L"), (99, 500, "R"))
        lab.type(second, {"reasons.repeat_elsewhere": "Hố bị ngập"})
        Sheet.objects.filter(pk=second.pk).update(repeat_of=repeat_of)
        lab.approve(second)

    found = precision_of(kind)["points.*.k_pct"]
    assert [each.place for each in found.members] == ["Km 74+420 L", "Km 74+460 R"]
    assert found.standard_deviation == pytest.approx(sqrt((1**2 + 0.5**2) / 4), abs=0.005)
    assert "Km 74+460 R" in lab.browser(lab.reader).get("/quality/precision/field-density/points.*.k_pct/").text


def test_every_repeat_is_judged_or_shown_as_unpaired_and_its_approver_is_told(lab):
    sample, browser = lab.sample(), lab.browser(lab.supervisor)
    first = approved(lab, sample, moisture(20))
    approved(lab, sample, moisture(20.1), repeat_of=first)
    far = lab.filled("moisture", moisture(30), on=sample)
    Sheet.objects.filter(pk=far.pk).update(repeat_of=first)
    lifecycle.submit(lab.technician, far, far.version)
    page = browser.get(far.get_absolute_url()).text
    assert all(each in page for each in ("d = +40.0 % of the mean", "±10", "Approving it opens a record"))
    assert not Nonconformity.objects.exists()
    far.refresh_from_db()
    lifecycle.approve(lab.supervisor, far, far.version)
    assert Nonconformity.objects.get().repeat == far
    odd = approved(lab, sample, moisture(29, kind="hygroscopic"), repeat_of=first)

    (row,) = lab.api(lab.reader).get("/api/v1/precision/?kind=moisture").json()["results"]
    assert (row["pairs"], row["out_of_limits"], row["unpaired"]) == (1, 1, [odd.pk])
    assert row["standard_deviation"] == pytest.approx(0.1 / sqrt(2))
    assert "forms no pair" in browser.get(odd.get_absolute_url()).text
    assert odd.get_absolute_url() in browser.get("/quality/precision/moisture/moisture_pct/").text


def test_a_field_repeat_opens_a_record_if_it_fails_a_passed_point_or_a_new_limit(lab):
    road = Road(lab)
    first = lab.approve(road.fill(road.open().samples.get().sheets.get(), (96, 420), (97, 460), (96, 500)))
    heading = {path: text for path, text in cells_of(first).items() if not path.startswith("points.")}
    repeats = []
    for k_pct in (88, 99):
        repeats.append(repeat := lab.blank("field-density", on=first.sample))
        lab.type(repeat, {path: heading[path] for path in ("source", "blank_share") if path in heading})
        road.fill(repeat, (96, 420), (97, 460), (k_pct, 500))
        Sheet.objects.filter(pk=repeat.pk).update(repeat_of=first)
        lab.approve(repeat)
    assert Nonconformity.objects.get().repeat == repeats[0]
    limit = {"kind": "field-density", "result": "points.*.k_pct", "limit": 2}
    lab.api(lab.supervisor).post("/api/v1/precision-limits/", limit, format="json")
    assert [each.repeat for each in Nonconformity.objects.order_by("pk")] == repeats


def test_conditions_bear_only_on_their_own_results():
    kind = registry.get("cbr")
    one, same, other = (conditions_of(kind, {"required_k_pct": k_pct}) for k_pct in ("95", "95.0", "98"))
    assert one == same != other
    assert kind.comparing.bearing_on("cbr_at_95_pct", one) == kind.comparing.bearing_on("cbr_at_95_pct", other)
    assert one != conditions_of(kind, {"required_k_pct": "95", "standard": "tcvn-12792"})


def scatter_of(*rows, is_relative=False):
    """Each row is the first result, the repeat, and who made each."""
    pairs = [
        Pair("r", "S", date(2026, 1, 1) + timedelta(n), Side(n, n, one, x), Side(-n, -n, other, y), {})
        for n, (x, y, one, other) in enumerate(rows, 1)
    ]
    return Scatter(pairs, is_relative)


def test_a_relative_scatter_weighs_small_and_large_results_alike():
    scatter = scatter_of((9e-7, 11e-7, A, A), (0.105, 0.095, A, B), (0, 0, A, B), is_relative=True)
    assert scatter.standard_deviation == pytest.approx(sqrt((20**2 + 10**2) / 6))


def test_a_limit_is_the_standards_or_typed_or_from_earlier_pairs_that_were_within_it():
    scatter = scatter_of(*[(2.0, 2.1, A, B)] * 10, (2, 7, A, B), (2, 2.3, A, A), *[(2, 2.2, A, B)] * 30)

    learnt = list(judge(scatter, [], None))

    # Ten differences of 0.1 give s = 0.1/√2, and so a limit of 0.3. Thirty good pairs give 3√(0.95/30) = 0.53.
    assert [each.limit for each in learnt[:12]] == [None] * 10 + [Decimal("0.30")] * 2
    assert [index for index, each in enumerate(learnt) if each.is_out] == [10]
    assert {each.limit for each in learnt[31:]} == {Decimal("0.53")}
    standard = RepeatLimit("r", Decimal(10), is_relative=True, is_for_one_technician=True)
    typed = list(judge(scatter, [standard], Decimal("0.1")))
    assert [(each.basis, each.is_out) for each in typed[9:12]] == [
        ("typed", False),
        ("typed", True),
        ("standard", True),
    ]
    (close,) = judge(scatter_of((2, 2.10004, A, B)), [], Decimal("0.1"))
    assert wording.difference_of(close, -close.difference).replace(",", ".") == "−0.10004"


def test_a_run_names_the_one_who_drifts_whichever_test_was_theirs():
    drift = [(10.5, 10, A, B), (10, 10.3, B, A)] * 4 + [(10, 10.4, C, A)]
    scatter = scatter_of((10, 10.1, A, B), *drift)

    (run,) = runs_in(scatter)  # B's run only mirrors A's

    assert (run.technician, run.others, run.length, run.since) == (A, {B, C}, 9, date(2026, 1, 3))
    assert run.mean_difference == pytest.approx(0.4)
    assert [each.mean_difference for each in shares_of(scatter)] == pytest.approx([0.35, -3.1 / 9, -0.4])
    charted = list(judge(scatter, [RepeatLimit("r", Decimal(10), is_relative=True)], None))
    precision = Precision(scatter.members, False, registry.get("moisture"), "moisture_pct", charted, {})
    with translation.override("en"):  # (4 × 0.5/10.25 + 4 × 0.3/10.15 + 0.4/10.2) / 9 = 3.9 %
        assert "0.40 percentage points (3.9 % of the mean)" in wording.run_in_words(run, precision)
    assert not runs_in(scatter_of(*drift[:7]))
    assert not runs_in(scatter_of(*drift, (10, 10.1, A, B)))
    assert not runs_in(Scatter([scatter.members[1]] * 8, False))  # the points of one field test


def test_a_supervisor_sets_a_limit_once(lab):
    address, limit = "/quality/precision/cbr/cbr_at_95_pct/", {"kind": "cbr", "result": "cbr_at_95_pct", "limit": 20}
    assert lab.browser(lab.supervisor).post(f"{address}limit/", {"limit": "12,5"}).url == address
    api = lab.api(lab.supervisor)
    (stored,) = api.get("/api/v1/precision-limits/").json()["results"]
    assert (stored["limit"], stored["is_relative"]) == ("12.5", True)
    assert api.post("/api/v1/precision-limits/", limit, format="json").status_code == 409
    assert api.post("/api/v1/precision-limits/", limit | {"result": "x"}, format="json").status_code == 400


@pytest.mark.parametrize(
    ("value", "z_score", "performance"),
    [
        ("12.004", "2.00", "satisfactory"),
        ("7.995", "-2.01", "questionable"),
        ("12.994", "2.99", "questionable"),
        ("12.995", "3.00", "unsatisfactory"),
    ],
)
def test_z_is_judged_as_printed(value, z_score, performance):
    test = ProficiencyTest(value=Decimal(value), assigned_value=Decimal(10), standard_deviation=Decimal(1))
    assert (str(test.z_score), test.performance) == (z_score, performance)


def test_a_proficiency_test_is_recorded_corrected_and_withdrawn(lab, heard):
    sample = lab.sample()
    _other, sheet = approved(lab, sample, moisture(20)), approved(lab, sample, moisture(20.45))
    browser, api = lab.browser(lab.supervisor), lab.api(lab.supervisor)
    typed = {"scheme": "PT", "tested_on": f"{days_ago(1):%d/%m/%Y}", "measured": "moisture moisture_pct"}
    typed |= {"assigned_value": "20,1", "standard_deviation": "0,4", "sample": sample.number}
    assert "several approved sheets" in browser.post("/quality/proficiency-tests/new/", typed).text
    page = browser.post("/quality/proficiency-tests/new/", typed | {"which": sheet.pk}, follow=True)
    assert "z = +1.00" in page.text  # the report prints 20.5
    test = ProficiencyTest.objects.get()
    address = f"/api/v1/proficiency-tests/{test.pk}/"

    def refused(**changes):
        return set(api.patch(address, {"reason": "A slip"} | changes, format="json").json()["errors"])

    assert refused(assigned_value=19, reason="") == {"reason"}
    assert refused(standard_deviation=0) == {"standard_deviation"}
    assert refused(value=20) == refused(value=None, sheet=None) == {"value"}
    assert refused(sheet=lab.filled().pk) == {"sheet"}
    assert refused(result="kind") == {"result"}
    assert not heard
    for assigned in (19, 19.1):
        answer = api.patch(address, {"assigned_value": assigned, "reason": "A slip"}, format="json").json()
    assert (answer["z_score"], answer["performance"], len(heard)) == ("3.50", "unsatisfactory", 1)
    assert not answer["needs_check"]
    lifecycle.void(lab.supervisor, sheet, "Wrong bag")
    assert api.get(address).json()["needs_check"]
    assert "Check what the scheme was sent" in browser.get(test.get_absolute_url()).text
    browser.post(f"{test.get_absolute_url()}withdraw/", {"reason": "Another laboratory's"})
    assert history_of(test)[-1].reason == "Another laboratory's"
    assert api.patch(address, {"round": "2", "reason": "x"}, format="json").status_code == 409
    assert "Withdrawn" in browser.get("/quality/proficiency-tests/").text
    sent = {"scheme": "PT", "tested_on": str(days_ago(0)), "kind": "permeability", "result": "k20_cm_s"}
    sent |= {"assigned_value": 2e-5, "standard_deviation": 4e-6, "value": 1e-5}
    assert api.post("/api/v1/proficiency-tests/", sent, format="json").json()["z_score"] == "-2.50"


@pytest.mark.parametrize("kind", STARTERS[:1], indirect=True)
def test_an_own_methods_versions_compare_while_they_calculate_alike(lab, kind):
    sample, (name, *_others) = lab.sample(), kind.headline
    for _ in range(2):
        lab.approved(kind.slug, on=sample)
    chosen = {"kind": kind.slug, "result": name, "is_relative": True}
    assert lab.api(lab.supervisor).post("/api/v1/precision-limits/", chosen, format="json").status_code == 201
    revision = Revision.objects.get(key=kind.key)
    revision.definition_json["title"] = "Renamed"
    found = precision_of(kind_of(revision))[name]
    assert (found.pairs, found.standard_deviation, found.is_relative) == (1, 0, True)
    formulas = revision.program_json["formulas"]
    formulas[next(iter(formulas))] += "*2"
    assert precision_of(kind_of(revision))[name].pairs == 0
