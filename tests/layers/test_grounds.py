"""A layer is not accepted in silence on the wrong material, method, lift or ground."""

import json
from decimal import Decimal
from html import unescape
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from apps.core.cells import leaves
from apps.core.errors import StaleError
from apps.layers import services
from apps.layers.calculation import grounds
from apps.layers.calculation.rules import Extent
from apps.layers.field_sheets import sheets_of
from apps.layers.forms import LayerForm
from apps.methods.material.suitability import judge
from apps.reports.models import own_report
from apps.samples.models import Client, Layer, Project, WorkItem
from apps.samples.specifications import Specification
from apps.sheets.models import Sheet
from apps.sheets.services import lifecycle
from tests.exchange.exports.test_bundles import build
from tests.laboratory import days_ago, example, pdf_pages, text_of
from tests.layers.road import SOFT, SOUND, Road, findings_of, state_of


def codes(findings):
    return [each.code for each in findings]


def deviations(lab, sheet):
    """As a reader of the sheet sees them now."""
    assert lab.api(lab.reader).get(f"/api/v1/sheets/{sheet.pk}/").status_code == 200
    sheet.refresh_from_db()
    return [each["code"] for each in sheet.outcome["findings"] if each["severity"] == "deviation"]


def late(lab, layer):
    return lab.api(lab.reader).get(f"/api/v1/layers/{layer.pk}/").data["late_deviations"]


def opened_on(road, item, **details):
    layer = Layer(
        **{"work_item": item, "from_m": 74400, "to_m": 74600, "number": 1, "compaction_test": road.test.pk} | details
    )
    return layer, road.fill(services.open_layer(road.lab.technician, layer), *SOUND)


@pytest.mark.parametrize(
    ("used", "wanted", "found"),
    [
        ("I-A", "modified", ["wrong_compaction_method"]),
        ("II-A", "standard", ["wrong_compaction_method"]),
        ("II-A", "II-D", ["wrong_compaction_method"]),
        ("II-D", "I-D", ["wrong_compaction_method"]),
        ("", "modified", ["compaction_method_not_checked"]),
        *[("II-C", "modified", []), ("I-D", "standard", []), ("II-D", "II-D", []), ("I-A", "", []), ("", "", [])],
    ],
)
def test_the_method_is_the_one_named_or_of_the_effort_named(used, wanted, found):
    assert codes(grounds.method_findings(used, wanted)) == found


@pytest.mark.parametrize(
    ("thickness", "rise", "found"),
    [
        *[(30, None, []), (None, 30, []), (25, 28, [])],
        *[("30.1", None, ["lift_too_thick"]), (25, 45, ["lift_too_thick"]), (None, 45, ["lift_too_thick"])],
        *[(None, None, ["lift_not_checked"]), (None, -5, ["lift_not_checked"])],
    ],
)
def test_a_lift_goes_by_its_thickness_and_by_its_levels(thickness, rise, found):
    sizes = [None if each is None else Decimal(each) for each in (thickness, rise)]
    assert codes(grounds.lift_findings(*sizes, Decimal(30))) == found


@pytest.mark.parametrize(
    ("layer", "below", "is_covered"),
    [
        ((0, 200, "whole"), [(100, 300, "whole"), (0, 100, "left"), (0, 150, "right")], True),
        ((0, 200, "whole"), [(0, 99, "whole"), (100, 200, "whole")], False),
        ((0, 200, "whole"), [(1, 200, "whole")], False),
        ((0, 200, "whole"), [(0, 200, "left")], False),
        ((0, 200, "left"), [(0, 200, "left")], True),
        ((50, 50, "whole"), [(0, 200, "whole")], True),
        ((50, 50, "whole"), [], False),
        ((None, None, "whole"), [(None, None, "whole")], True),
        ((None, None, "whole"), [(0, 200, "whole")], False),
    ],
)
def test_the_ground_beneath_covers_the_whole_length_and_width(layer, below, is_covered):
    extent, *others = (Extent(from_m, to_m, side=side) for from_m, to_m, side in (layer, *below))
    assert grounds.is_covered(extent, others) == is_covered


def test_a_summary_is_judged_by_every_sort_of_limit_of_another_specification():
    cells = dict(leaves(example("material", cbr_at_98_pct="19.0", others=[{"result": "abrasion.loss", "found": "41"}])))
    limits = [{"result": "cbr_at_required_pct", "least": "20"}, {"result": "abrasion.loss", "most": "40"}]
    band = {"size_mm": "0.075", "most_pct": "25"}
    specification = Specification(groups="A-1", requirements=limits, envelope=[band])
    summary = Sheet(kind_slug="material", snapshot={"cells": cells})
    assert [(str(each.found), each.verdict) for each in judge(summary, specification, Decimal(98))] == [
        *[("19.0", "fail"), ("41", "fail"), ("24.1", "pass"), ("A-2-4", "fail")]
    ]
    assert judge(summary, specification, Decimal(90))[0].verdict == "missing"


def test_a_work_items_rules_are_validated_in_the_api_and_the_form(lab):
    api, url = lab.api(lab.technician), "/api/v1/work-items/"
    low = api.post(url, {"project": lab.project.pk, "name": "K95"}).data["id"]
    rules = {"beneath": low, "compaction_method": "modified", "greatest_lift_cm": 30}
    top = api.post(url, {"project": lab.project.pk, "name": "K98", **rules}).data["id"]
    away = WorkItem.objects.create(project=lab.new_project("Khác"), name="Xa").pk
    for given, field in [
        *(({"beneath": pk}, "beneath") for pk in (low, top, away)),
        ({"short_share_pct": 5}, "short_by_pct"),
        ({"compaction_method": "III"}, "compaction_method"),
    ]:
        assert list(api.patch(f"{url}{low}/", given).json()["errors"]) == [field]
    browser = lab.browser(lab.technician)
    form = reverse("samples:edit-work-item", args=[lab.project.pk, low])
    assert "cannot lie on itself" in browser.post(form, {"name": "K95", "beneath": top, "seen": 1}).text
    assert "Lies on: K95" in browser.get(lab.project.get_absolute_url()).text


def test_a_work_items_rules_reach_its_sheets_and_follow_edits(lab):
    road = Road(lab, greatest_lift_cm=30)
    used = road.test.snapshot["cells"]["method"]
    road.item.compaction_method = "standard" if used.startswith("II") else "modified"
    road.item.save()
    first, sheet = opened_on(road, road.item, level_m=Decimal("10.2"))
    assert deviations(lab, sheet) == ["wrong_compaction_method", "lift_not_checked"]
    api = lab.api(lab.technician)
    api.patch(f"/api/v1/work-items/{road.item.pk}/", {"compaction_method": used})
    api.patch(f"/api/v1/layers/{first.pk}/", {"thickness_cm": 45})
    assert deviations(lab, sheet) == ["lift_too_thick"]
    _second, sheet = opened_on(road, Layer.objects.get().work_item, number=2, thickness_cm=25, level_m=Decimal("10.5"))
    assert deviations(lab, sheet) == []
    api.patch(f"/api/v1/layers/{first.pk}/", {"level_m": "10.1"})
    assert deviations(lab, sheet) == ["lift_too_thick"]


def test_the_ground_beneath_is_judged_as_it_stands_at_approval_and_after(road, lab):
    top = WorkItem.objects.create(project=lab.project, name="K98", required_k_pct=95, beneath=road.item)
    layer, sheet = opened_on(road, top)
    assert deviations(lab, sheet) == ["beneath_not_checked"]
    road.tested(low := road.open(), *SOUND)
    lifecycle.submit(lab.technician, sheet, sheet.version)

    failure = lab.approve(road.fill(services.add_sheet(lab.technician, low), *SOFT))
    with pytest.raises(ValidationError, match="unaccepted_beneath"):
        lifecycle.approve(lab.supervisor, sheet, seen := sheet.version)
    assert deviations(lab, sheet) == ["unaccepted_beneath"]
    lifecycle.void(lab.supervisor, failure, "Nhầm lớp")
    with pytest.raises(StaleError):
        lifecycle.approve(lab.supervisor, sheet, seen)
    assert deviations(lab, sheet) == []
    lifecycle.approve(lab.supervisor, sheet, sheet.version)
    assert (late(lab, layer), own_report(sheet).overtaken_because) == ([], "")

    lab.approve(road.fill(services.add_sheet(lab.technician, low), *SOFT))
    assert (state_of(layer), late(lab, layer)) == ("accepted", ["unaccepted_beneath"])
    assert "is not accepted here" in lab.browser(lab.reader).get(layer.get_absolute_url()).text
    assert (
        "a deviation has been found"
        in lab.browser().get(reverse("reports:verify", args=[own_report(sheet).token])).text
    )


def test_a_material_is_judged_by_this_work_items_specification_and_the_nearest_results(lab):
    limits = [{"result": "liquid_limit_pct", "most": "25"}, {"result": "swell_pct", "most": "3"}]
    road = Road(lab, specification=Specification.objects.create(name="K98", requirements=limits))
    elsewhere = lab.new_project("Khác")

    def summary(days, liquid_limit, source="mo b", **details):
        readings = example("material", liquid_limit_pct=str(liquid_limit), plastic_limit_pct=str(liquid_limit - 8))
        if not liquid_limit:
            readings = {name: text for name, text in readings.items() if "_limit_" not in name and "index" not in name}
        details = details or {"project": elsewhere, "source": source, "sampled_on": days_ago(days)}
        return lab.approved("material", readings, **details)

    layer, sheet = opened_on(road, road.item, material_source="Mỏ B.")
    summary(30, 40, "Mỏ B2")
    assert deviations(lab, sheet) == []
    summary(20, 27)
    with pytest.raises(ValidationError, match="rejected_material"):
        lifecycle.submit(lab.technician, sheet, sheet.version)
    summary(15, 0)  # a later summary without that result clears nothing
    assert deviations(lab, sheet) == ["rejected_material"]
    assert sheet.outcome["findings"][0]["message"]["en"] == (  # with nothing of the other project's report
        "The source's material fails a limit of the work item's specification. "
        "Check the layer's source and its compaction test."
    )
    summary(10, 25)
    assert deviations(lab, sheet) == []
    lab.type(sheet, {"tested_on": days_ago(12).isoformat()})
    assert deviations(lab, sheet) == ["rejected_material"]
    lab.type(sheet, {"tested_on": days_ago(0).isoformat()})
    lab.approve(sheet)
    own = lab.blank("material", on=road.test.sample)
    lab.type(own, {"liquid_limit_pct": "27", "plastic_limit_pct": "19", "typed_from": "Báo cáo cũ"})
    lab.type(own, {"passing_19_mm_pct": "100"})
    lab.approve(own)
    assert late(lab, layer) == ["rejected_material"]
    told = f"{own_report(own).number}, the material fails the work item's specification on: Liquid limit."
    assert told in unescape(lab.browser(lab.reader).get(layer.get_absolute_url()).text)


def test_a_compaction_test_of_another_source_is_noted_and_rejects_the_layer_if_that_source_is_rejected(lab):
    limits = [{"result": "liquid_limit_pct", "most": "25"}]
    road = Road(lab, specification=Specification.objects.create(name="K98", requirements=limits))
    _layer, same = opened_on(road, road.item, material_source="mo a")
    _layer, other = opened_on(road, road.item, number=2, material_source="Mỏ khác")
    assert [("source_differs", "note") in findings_of(each) for each in (same, other)] == [False, True]
    assert deviations(lab, other) == []
    lab.approved("material", example("material", liquid_limit_pct="27", plastic_limit_pct="19"), source="Mỏ A")
    assert deviations(lab, other) == ["rejected_material"]


def test_a_number_that_is_skipped_beneath_is_missing_and_a_taper_is_not(road, lab):
    def missing(*layers, first=1):
        stack = [Extent(Decimal(0), Decimal(to_m), number=number) for number, to_m in layers]
        return grounds.missing_numbers(Extent(Decimal(0), Decimal(200)), stack, first)

    assert missing((1, 200), (2, 100), (3, 200)) == [2]
    assert missing((1, 50), (2, 100), (3, 200), (4, 100), (5, 50)) == []
    assert (missing((3, 200)), missing((3, 200), first=3)) == ([1, 2], [])

    top = WorkItem.objects.create(project=lab.project, name="K98", required_k_pct=95, beneath=road.item)
    for number in (1, 3):
        road.tested(road.open(number=number), *SOUND)
    _layer, sheet = opened_on(road, top)
    assert deviations(lab, sheet) == ["beneath_not_checked"]
    assert "of this one: 2." in sheet.outcome["findings"][0]["message"]["en"]
    road.tested(road.open(number=2), *SOUND)
    assert deviations(lab, sheet) == []


def test_another_projects_compaction_test_shows_nothing_of_its_client(road, lab):
    other = Project.objects.create(
        client=Client.objects.create(name="SECRET client"), name="SECRET road", contract="SECRET/1"
    )
    words = dict.fromkeys(("mark", "material", "position", "request"), "SECRET")
    test = lab.approved("compaction", example("compaction", 1), project=other, source="Mỏ C", **words)
    choices = LayerForm(instance=Layer(work_item=road.item)).fields["compaction_test"].choices
    assert (choices[1][0], choices[2][1][0][0]) == (str(road.test.pk), str(test.pk))

    given = {"work_item": road.item.pk, "from_m": 74400, "to_m": 74600, "number": 1, "compaction_test": test.pk}
    layer = Layer.objects.get(pk=lab.api(lab.technician).post("/api/v1/layers/", given).data["id"])
    assert "Mỏ C · " in lab.browser(lab.technician).get(sheets_of(layer).get().get_absolute_url()).text
    report = own_report(sheet := road.tested(layer, *SOUND))
    assert (state_of(layer), own_report(test).number in text_of(report)) == ("accepted", True)

    trail = ZipFile(BytesIO(build(lab, "trail", reports=[report.pk])))
    assert not [name for name in trail.namelist() if name.startswith("sources/") or test.subject_code in name]
    received = [
        *(text_of(report), json.dumps(sheet.snapshot), build(lab, "ags", project=lab.project.pk).decode()),
        *pdf_pages(build(lab, "dossier", project=lab.project.pk)),
        *(trail.read(name).decode() for name in trail.namelist() if name.endswith((".csv", ".json"))),
    ]
    assert not [each for each in received if "SECRET" in each]

    lifecycle.void(lab.supervisor, test, "Cân hỏng")
    assert (state_of(layer), list(Sheet.objects.flagged())) == ("untested", [sheet])
