"""A source's results over time, and its sets of tests against the volume placed."""

import statistics
from datetime import date
from decimal import Decimal
from html import unescape

import pytest

from apps.accounts.scope import Scope
from apps.core import registry
from apps.methods.material.sources import charts, sets
from apps.methods.material.sources.limits import limits_on
from apps.methods.material.sources.results import samples_of
from apps.methods.material.sources.trends import Point, Trend, trends_of
from apps.methods.material.specifications.services import save_specification
from apps.samples.models import Layer, Project, Sample
from apps.samples.services import update_sample
from apps.samples.specifications import Specification
from apps.sheets.services import lifecycle
from tests.laboratory import days_ago, example, in_order
from tests.methods.material.pit import amended, fill_item, summary_of
from tests.methods.resilient_modulus.specimens import clay, true_modulus

PIT = "Mỏ Đồi Ông"


def trends_in(lab, result):
    return lab.api(lab.reader).get("/api/v1/material-source/trends/", {"name": "mo doi ong.", "result": result}).json()


def test_a_trend_pools_only_results_in_force_that_can_be_compared(lab):
    item = fill_item(lab)

    def tested(kind, index, **changes):
        return lab.approved(kind, example(kind, index, **changes), source=PIT, work_item=item)

    cups, cone = [tested("atterberg", 0), tested("atterberg", 2)], tested("atterberg", 1)
    cups[0] = amended(lab, cups[0], {"remarks": "Checked"})
    lifecycle.void(lab.supervisor, tested("atterberg", 0), "Wrong sample")
    lab.submitted("atterberg", source=PIT)
    lab.approved("atterberg", source=f"{PIT} 2")
    by_cup, by_cone = trends_in(lab, "atterberg.liquid_limit_pct")
    values = [float(each.outcome["reported"]["liquid_limit_pct"]) for each in cups]
    assert {each["sheet"] for each in by_cup["points"]} == {each.pk for each in cups}
    assert float(by_cup["mean"]) == statistics.mean(values)
    assert float(by_cup["standard_deviation"]) == round(statistics.stdev(values), 1) > 0
    assert by_cup["limits"] == [{"specification": item.specification_id, "least": None, "most": "40"}]
    assert (by_cone["conditions"], by_cone["mean"], by_cone["standard_deviation"]) == (
        {"method": "cone"},
        "34.70",
        None,
    )
    assert by_cone["limits"] == []
    page = lab.browser(lab.reader).get("/material-source/", {"name": PIT}).text
    assert all(f'<a href="{each.get_absolute_url()}"><title>' in page for each in cups)
    assert f'href="{cone.get_absolute_url()}"' not in page

    for method in ("I-D", "II-D"):
        tested("compaction", 0, method=method)
    assert [each["count"] for each in trends_in(lab, "max_dry_density_g_cm3")] == [1, 1]


def test_mr_is_plotted_at_the_stresses_of_its_limit(lab):
    item = fill_item(lab)
    limit = {
        "result": "resilient-modulus.modulus_mpa",
        "least": "40",
        "confining_kpa": "13.8",
        "max_stress_kpa": "41.4",
    }
    item.specification.requirements = [limit, limit | {"confining_kpa": "70"}]  # which was not tested
    save_specification(lab.supervisor, item.specification)
    clay(lab, source=PIT, work_item=item)
    (trend,) = [each for each in trends_in(lab, "") if each["limits"]]
    assert float(trend["mean"]) == pytest.approx(true_modulus(13.8, 41.4), abs=0.2)
    assert trend["limits"][0]["least"] == "40"


def trend_of(slug, path, *texts, doubted=()):
    points = [
        Point(at, "M", date(2026, 1 + at, 9), text, None if text == "NP" else Decimal(text), False, text in doubted)
        for at, text in enumerate(texts)
    ]
    return Trend(registry.get(slug), path, registry.get(slug).schema.results[path], {}, points)


def test_np_and_results_in_doubt_do_not_count_and_k_has_a_log_scale():
    trend = trend_of("atterberg", "plasticity_index", "10", "NP", "14", "90", doubted=["90"])
    assert (trend.mean, trend.standard_deviation) == (12, Decimal("2.8"))  # √8
    assert charts.over_time(trend).count("<a href") == 3
    assert charts.over_time(trend_of("atterberg", "plasticity_index", "NP")) == ""
    k = charts.over_time(trend_of("permeability", "k20_cm_s", "0.000120", "0.00130", "0.150"))  # mean − s is negative
    assert in_order(k.replace(",", "."), ">0.0001<", ">0.001<", ">0.01<", ">0.1<")


@pytest.mark.parametrize(
    ("slug", "path", "conditions", "expected"),
    [
        ("cbr", "cbr_at_required_pct", {"soaking": "soaked", "required_k_pct": "95"}, [(6, None)]),
        ("cbr", "cbr_at_required_pct", {"soaking": "soaked", "required_k_pct": "98"}, []),
        ("cbr", "cbr_at_required_pct", {"soaking": "unsoaked", "required_k_pct": "95"}, []),
        ("atterberg", "plasticity_index", {"method": "cone"}, [(0, 17)]),
        ("atterberg", "plasticity_index", {"method": "casagrande"}, []),
        ("grading", "passing_2_mm_pct", {}, [(20, 45)]),
        ("own-abrasion", "loss_pct", {}, [(None, 35)]),
        ("grading", "loss_pct", {}, []),
        ("permeability", "k20_cm_s", {}, [(Decimal("0.02"), None)]),
        ("permeability", "k20_m_s", {}, [(Decimal("0.0002"), None)]),
    ],
)
def test_a_limit_is_drawn_only_on_the_result_that_it_judges(slug, path, conditions, expected):
    requirements = [
        {"result": "cbr_at_required_pct", "least": "6"},
        {"result": "cone_plasticity_index", "least": "0", "most": "17"},
        {"result": "own-abrasion.loss_pct", "most": "35"},
        {"result": "permeability.k20_m_day", "least": "17.28"},
    ]
    envelope = [{"size_mm": "2.0", "least_pct": "20", "most_pct": "45"}]
    uses = [(Specification(pk=1, requirements=requirements, envelope=envelope), Decimal(95))] * 2
    assert [(each.least, each.most) for each in limits_on(slug, path, conditions, uses)] == expected


def test_sets_fall_due_with_the_volume_placed(lab, django_assert_num_queries):
    item, api, browser = fill_item(lab), lab.api(lab.reader), lab.browser(lab.reader)

    def lay(number, **more):
        sizes = {"from_m": 0, "to_m": 200, "width_m": Decimal("12.5"), "thickness_cm": 20, "material_source": PIT}
        return Layer.objects.create(work_item=item, number=number, **sizes | more)  # 500 m³

    def told(*names):
        (row,) = api.get("/api/v1/material-source/sets/", {"name": PIT}).json()
        return tuple(row[name] for name in names)

    def due_today():
        return {each["key"]: each["count"] for each in api.get("/api/v1/me/day/").json()}.get("sources_due")

    lay(1)
    with django_assert_num_queries(1):
        assert sets.due_tile(Scope(), lab.reader) is None
    item.specification.one_set_per_m3 = Decimal(1000)
    save_specification(lab.supervisor, item.specification)
    assert (told("volume_m3", "sets_due"), due_today()) == (("500.0", 1), 1)

    failing, sample = (
        lab.sample(work_item=item, source=name, sampled_on=days_ago(days))
        for name, days in ((PIT, 40), ("mo doi-ong.", 39))
    )
    lab.approved("grading", example("grading", 1), on=failing)
    summary = summary_of(lab, failing)
    lab.type(summary, {"reasons.results_missing": "It has failed already"})
    lab.approve(summary)
    grading, limits = (lab.filled(kind, on=sample) for kind in ("grading", "atterberg"))
    assert told("sets_passed", "sets_failed", "sets_in_progress", "state") == (0, 1, 1, "due")
    lab.approve(grading), lab.approve(limits), lab.approve(summary_of(lab, sample))

    for side in ("left", "right"):
        lay(2, side=side, width_m=Decimal("6.25"), material_source=f"{PIT.upper()}.")
    lay(3, struck_because="Twice")
    assert (told("volume_m3", "sets_in_progress", "state"), due_today()) == (("1000.0", 0, "covered"), None)
    lay(1, place="Mố M1", from_m=None, to_m=None)
    assert (told("unmeasured_layers", "state"), due_today()) == ((1, "covered"), None)
    unmeasured = lay(3, width_m=None)
    assert (told("volume_m3", "unmeasured_layers"), due_today()) == (("1000.0", 2), 0)
    assert unmeasured.get_absolute_url() in browser.get("/material-source/", {"name": PIT}).text
    lay(4, to_m=1)
    assert (told("volume_m3", "sets_wanted", "sets_due"), due_today()) == (("1002.5", 2, 1), 1)

    lifecycle.void(lab.supervisor, limits, "Wrong tins")  # which puts the summary in doubt
    lay(5, material_source="")
    with django_assert_num_queries(3):
        assert [(each.name and each.sets_passed, each.sets_due) for each in sets.tallies()] == [("", 1), (0, 2)]
    assert in_order(browser.get("/").text, 'id="sources-due"', "/material-sources/due/", "No source named")
    assert in_order(unescape(browser.get("/material-sources/due/").text), "No source named", "> 1002.5 m³", "0 / 2")
    assert (sets.due_tile(Scope("main"), lab.reader).count, sets.due_tile(Scope("7"), lab.reader)) == (1, None)
    Project.objects.update(is_open=False)
    assert due_today() is None


def test_a_set_counts_for_its_reports_source_while_it_passes_the_present_limits(lab):
    item = fill_item(lab)
    specification, api = item.specification, lab.api(lab.reader)
    specification.one_set_per_m3, specification.envelope = Decimal(1000), []

    def limit(*more, most):
        specification.requirements = [{"result": "liquid_limit_pct", "most": str(most)}, *more]
        save_specification(lab.supervisor, specification)

    def told(*names, source=PIT):
        (row,) = api.get("/api/v1/material-source/sets/", {"name": source}).json()
        return tuple(row[name] for name in names)

    def summarise(sample, **cells):
        lab.type(sheet := summary_of(lab, sample), cells | {"reasons.cobbles_not_measured_not_checked": "None seen"})
        lab.approve(sheet)

    def tested(index, days):
        sample = lab.sample(work_item=item, source=PIT, sampled_on=days_ago(days))
        test = lab.approved("atterberg", example("atterberg", index), on=sample)
        summarise(sample)
        return test

    limit(most=200)
    for number, days in enumerate((50, 10), 1):  # 100 m³ each
        sizes = {"from_m": 0, "to_m": 50, "width_m": 10, "thickness_cm": 20}
        layer = Layer.objects.create(work_item=item, number=number, material_source=PIT, **sizes)
        lab.sample(work_item=item, layer=layer, sampled_on=days_ago(days), received_on=days_ago(days))
    typed = lab.sample(work_item=item, source="mo  doi ong", sampled_on=days_ago(45))
    summarise(typed, liquid_limit_pct="20", plastic_limit_pct="15", typed_from="An old report")
    assert told("name", "sets_passed", "sets_not_counted", "sets_in_progress", "state") == (PIT, 0, 1, 0, "due")

    first, later = tested(0, 40), tested(2, 39)
    low, high = (Decimal(each.outcome["reported"]["liquid_limit_pct"]) for each in (first, later))
    assert low < high
    assert told("sets_passed", "state", "volume_m3", "volume_since_m3") == (2, "covered", "200.0", "100.0")
    limit({"result": "swell_pct", "most": "3"}, most=200)
    assert told("sets_passed", "sets_not_counted", "needs_attention") == (0, 3, True)
    limit(most=low)
    assert told("sets_passed", "sets_failed", "latest_failed", "sets_due") == (1, 1, True, 1)
    assert in_order(lab.browser(lab.reader).get("/").text, 'id="sources-due"', "The latest set failed")
    page = lab.browser(lab.reader).get("/material-source/", {"name": PIT, "result": "liquid_limit_pct"}).text
    assert page.count('chip error">Outside a limit') == 1

    (sample := Sample.objects.get(pk=later.sample_id)).source = "Mỏ Mới"
    update_sample(lab.supervisor, sample, "Another pit")
    assert (told("sets_failed"), sets.tallies("Mỏ Mới"), trends_of("Mỏ Mới"), samples_of("Mỏ Mới")) == (
        (1,),
        [],
        [],
        [],
    )
    assert trends_in(lab, "atterberg.liquid_limit_pct")[0]["count"] == 2
    amended(lab, later, {"remarks": "Another pit"})
    assert [each.sheet for each in trends_of("Mỏ Mới")[0].points] == [later.latest_approved.pk]
