"""A layer is accepted only by what was approved, and only while that stands."""

from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from apps.core.errors import ConflictError
from apps.layers import services
from apps.layers.calculation.rules import Extent
from apps.layers.field_sheets import sheets_of
from apps.layers.state import report_of
from apps.reports.models import own_report
from apps.reports.printing.document import issued_document
from apps.samples.models import Layer
from apps.samples.services import save_work_item
from apps.sheets.models import Sheet
from apps.sheets.services import lifecycle
from tests.laboratory import cells_of, days_ago, example, in_order, text_of
from tests.layers.road import SOFT, SOUND, Road, findings_of, state_of


def retested(road):
    failed = road.tested(layer := road.open(thickness_cm=25), *SOFT)
    return layer, failed, road.lab.approve(road.fill(services.retest(road.lab.technician, layer), (97.5,)))


def test_a_draft_accepts_nothing(road, lab):
    sheet = road.fill(sheets_of(layer := road.open()).get(), *SOUND)
    lifecycle.submit(lab.technician, sheet, sheet.version)
    assert state_of(layer) == "untested"
    lifecycle.approve(lab.supervisor, sheet, sheet.version)
    assert state_of(layer) == "accepted"


def test_the_layers_report_gives_each_failure_its_retest_and_the_verdict(road):
    layer, failed, retest = retested(road)
    report = report_of(Layer.objects.get(pk=layer.pk))
    assert (state_of(layer), report) == ("accepted", own_report(retest))
    text = text_of(report)
    assert in_order(
        text, "Km 74+400 – Km 74+600", "25 cm", own_report(failed).number, "93,0", "Không đạt", "97,5", "Đạt"
    )
    assert "Kết luận cuối cùng về lớp: ĐẠT" in text
    assert "Kết luận về lớp đến thời điểm này: KHÔNG ĐẠT" in text_of(own_report(failed))
    assert issued_document(own_report(failed)).html().count('<tr class="fails">') == 1
    assert not any(words in text.lower() for words in ("nhận mẫu", "gửi", "khi nhận"))


def test_a_retest_that_fails_or_stands_elsewhere_leaves_the_layer_failed(road, lab):
    road.tested(layer := road.open(), *SOFT)
    lab.approve(road.fill(services.retest(lab.technician, layer), (94,)))
    lab.approve(road.fill(services.retest(lab.technician, layer), (98, 520)))
    lab.approve(road.fill(services.retest(lab.technician, layer), (98, 480, "Trái")))
    assert state_of(layer) == "failed"
    lab.approve(road.fill(services.retest(lab.technician, layer), (95, 483)))
    assert state_of(layer) == "accepted"


def test_one_retest_does_not_answer_two_failures(road, lab):
    road.tested(layer := road.open(), (93, 480), (92, 485), (96, 560))
    sheet = services.retest(lab.technician, layer)
    lab.type(sheet, {path: "" for path in cells_of(sheet) if path.startswith("points.1.")})
    lab.approve(road.fill(sheet, (97,)))
    assert state_of(layer) == "failed"


def test_a_pass_with_no_chainage_needs_a_reason_and_can_then_retest_a_failure(road, lab):
    layer = road.open()
    for sheet, points in ((sheets_of(layer).get(), [(97,), (93,), (96,)]), (None, [(97,)])):
        sheet = road.fill(sheet or services.retest(lab.technician, layer), *points)
        assert ("place_not_checked", "deviation") in findings_of(sheet)
        lab.type(sheet, {"reasons.place_not_checked": "Chưa cắm cọc"})
        lab.approve(sheet)
    assert state_of(layer) == "accepted"


def test_a_retest_on_the_same_sheet_counts(road):
    sheet = road.tested(layer := road.open(), *SOFT, (97, 480, "tim"))
    assert (state_of(layer), sheet.outcome["reported"]["verdict"]) == ("accepted", "pass")
    assert "Điểm 4 là lần thí nghiệm lại của điểm 2" in text_of(own_report(sheet))
    (failure,) = (
        road.lab.api(road.lab.reader).get(f"/api/v1/projects/{road.item.project_id}/along-road/").json()[0]["failures"]
    )
    assert failure["is_made_good"]


def test_a_retest_is_not_approved_before_its_failure(road, lab):
    failed = road.fill(sheets_of(layer := road.open()).get(), *SOFT)
    retest = road.fill(services.retest(lab.technician, layer), (97,))
    with pytest.raises(ConflictError, match="has a failure"):
        lab.approve(retest)
    assert not retest.reports.exists()
    lab.approve(failed)
    assert state_of(layer) == "failed"


def test_voiding_the_retest_fails_the_layer_again(road, lab):
    layer, failed, retest = retested(road)
    lifecycle.void(lab.supervisor, retest, "Wrong hole")
    assert (state_of(layer), report_of(Layer.objects.get(pk=layer.pk))) == ("failed", own_report(failed))


def test_a_retest_alone_accepts_nothing_once_its_first_sheet_is_void(road, lab):
    layer, failed, retest = retested(road)
    lifecycle.void(lab.supervisor, failed, "Wrong layer")
    assert (state_of(layer), own_report(retest).basis_withdrawn) == ("untested", True)


def test_amending_the_first_sheet_flags_the_retest_only_if_its_points_change(road, lab):
    layer, failed, retest = retested(road)
    reworded = lab.approve(lifecycle.amend(lab.technician, failed, "Remark"))
    assert (state_of(layer), own_report(retest).basis_withdrawn) == ("accepted", False)
    worse = lifecycle.amend(lab.technician, reworded, "Misread")
    lab.type(worse, road.point(0, 94))
    lab.approve(worse)
    assert (state_of(layer), own_report(retest).basis_withdrawn) == ("failed", True)


def test_a_voided_compaction_test_suspends_acceptance_until_a_supervisor_answers(road, lab):
    sheet = road.tested(layer := road.open(), *SOUND)
    lifecycle.void(lab.supervisor, road.test, "Wrong mould")
    assert state_of(layer) == "untested"
    lifecycle.confirm(lab.supervisor, sheet, "The repeat agrees")
    assert state_of(layer) == "accepted"


def test_points_outside_the_layer_are_pointed_out_and_accept_nothing(road):
    sheet = road.tested(layer := road.open(), (97, 720))
    assert (findings_of(sheet), state_of(layer)) == ([("outside_layer", "note")], "untested")


def test_a_layer_on_one_that_is_not_accepted_is_pointed_out(road, lab):
    road.tested(layer := road.open(), *SOFT)
    sheet = road.fill(sheets_of(services.open_next(lab.technician, layer)).get(), *SOUND)
    assert findings_of(sheet) == [("laid_on_unaccepted", "note")]
    assert "lies on a layer that is not accepted" in lab.browser(lab.reader).get(f"/sheets/{sheet.pk}/").text


@pytest.mark.parametrize(
    ("rule", "width_m", "said"),
    [
        ({"points_wanted": 3}, None, None),
        ({"points_wanted": 2, "per_length_m": 100}, None, "3 of the 4"),
        ({"points_wanted": 1, "per_area_m2": 800}, 12, None),
        ({"points_wanted": 1, "per_area_m2": 800}, Decimal("12.1"), "3 of the 4"),
        ({"points_wanted": 1, "per_area_m2": 800}, None, "no width"),
    ],
)
def test_too_few_points_is_a_deviation_and_a_retest_is_no_further_point(lab, rule, width_m, said):
    road = Road(lab, **rule)
    sheet = road.fill(sheets_of(road.open(width_m=width_m)).get(), *SOFT, (97, 480, "Tim"))
    deviations = [each["message"]["en"] for each in sheet.outcome["findings"] if each["severity"] == "deviation"]
    assert [said in each for each in deviations] == [True] * bool(said)


def test_a_retest_sheet_needs_no_more_points_than_failed(lab):
    assert findings_of(retested(Road(lab, points_wanted=3))[2]) == []


def test_moisture_outside_the_window_is_a_deviation(lab):
    road = Road(lab, most_drier_pct=2, most_wetter_pct=1)
    moistures = [road.optimum + Decimal(each) for each in ("-2.0", "1.0", "1.1", "-2.1")]
    sheet = road.fill(sheets_of(road.open()).get(), *((97, 410 + 20 * n, "", each) for n, each in enumerate(moistures)))
    cells = [each["cell"] for each in sheet.outcome["findings"] if each["code"] == "moisture_outside_window"]
    assert cells == ["points.2.moisture_pct", "points.3.moisture_pct"]


def test_a_pass_below_the_work_items_present_k_fails_the_layer(road, lab):
    road.tested(layer := road.open(), *SOUND)
    for required, state in ((97, "failed"), (96, "accepted")):
        road.item.required_k_pct = Decimal(required)
        save_work_item(lab.technician, road.item)
        assert state_of(layer) == state


def test_no_report_passes_a_layer_while_a_failure_waits_and_no_technician_voids_that(road, lab):
    first = road.fill(sheets_of(layer := road.open()).get(), *SOUND)
    second = road.fill(services.add_sheet(lab.technician, layer), (90, 590))
    with pytest.raises(ConflictError, match="has a failure"):
        lab.approve(first)
    with pytest.raises(PermissionDenied):
        lifecycle.void(lab.technician, second, "Oops")
    lab.approve(Sheet.objects.get(pk=second.pk))
    assert state_of(layer) == "failed"


def test_a_failure_is_not_hidden_by_clearing_its_moisture(road, lab):
    sheet = road.fill(sheets_of(road.open()).get(), *SOFT)
    lab.type(sheet, {"points.1.moisture_pct": "", "points.1.excluded_because": "Lost the tin"})
    assert findings_of(sheet) == [("failed_point_left_out", "deviation")]


@pytest.mark.parametrize("cells", [{"points.0.layer": "Lớp 2"}, {"points.0.offset": "Phải 2 m"}])
def test_a_point_of_another_layer_or_side_retests_nothing(road, lab, cells):
    road.tested(layer := road.open(side="left"), (93, 480))
    retest = road.fill(services.retest(lab.technician, layer), (97,))
    lab.type(retest, cells)
    assert (findings_of(lab.approve(retest)), state_of(layer)) == ([("outside_layer", "note")], "failed")


@pytest.mark.parametrize(
    ("change", "state"), [({"to_m": 76000}, "untested"), ({"number": 4}, "untested"), ({"to_m": 74590}, "accepted")]
)
def test_acceptance_does_not_grow_with_the_layer(road, lab, change, state):
    sheet = road.tested(layer := road.open(), *SOUND)
    assert (
        lab.api(lab.supervisor).patch(f"/api/v1/layers/{layer.pk}/", change | {"reason": "Typo"}).json()["state"]
        == state
    )
    lab.approve(lifecycle.amend(lab.technician, sheet, "The layer changed"))
    assert state_of(layer) == "accepted"


def test_one_place_tested_thrice_is_one_point(lab):
    road = Road(lab, points_wanted=3)
    sheet = road.fill(sheets_of(road.open()).get(), *((k_pct, 420, "Trái") for k_pct in (96, 97, 98)))
    assert findings_of(sheet) == [("too_few_points", "deviation")]


def test_the_qr_page_says_when_a_passed_layer_has_failed_since(road, lab):
    token = own_report(road.tested(layer := road.open(), *SOUND)).token
    assert "no longer accepted" not in lab.browser().get(f"/v/{token}/").text
    lab.approve(road.fill(services.add_sheet(lab.technician, layer), (90, 590)))
    assert "no longer accepted" in lab.browser().get(f"/v/{token}/").text


@pytest.mark.parametrize(("first", "second"), [(SOUND, (88, 485)), (SOFT, (97, 480, "Tim"))], ids=["failure", "retest"])
def test_a_date_that_turns_a_failure_and_its_retest_round_is_a_deviation(road, first, second):
    road.tested(layer := road.open(), *first)
    sheet = road.fill(services.add_sheet(road.lab.technician, layer), second)
    assert findings_of(sheet) == []
    road.lab.type(sheet, {"tested_on": str(days_ago(1))})
    assert findings_of(sheet) == [("dated_out_of_turn", "deviation")]
    road.fill(sheet, (second[0], 520))
    assert findings_of(sheet) == []


def test_a_retest_that_passes_against_a_lower_density_is_a_deviation(road):
    road.tested(layer := road.open(), *SOFT)
    sheet = road.fill(services.retest(road.lab.technician, layer), (93, 480, "Tim"))
    road.lab.type(sheet, {"source": ""})
    lower = {"max_dry_density_g_cm3": f"{road.maximum - Decimal('0.1')}", "method": "I-A", "source_note": "Notebook"}
    road.lab.type(sheet, lower | {"blank_share": "none"})
    assert ("lower_reference", "deviation") in findings_of(sheet)


@pytest.mark.parametrize(
    ("side", "across", "own"),
    [
        ("left", ["P 3m", "P3", "R", "bên phải"], ["Tim", "T 3m", ""]),
        ("right", ["T 2m", "L", "Trái"], ["Tim", "T", "Lề"]),
    ],
)
def test_the_other_side_is_known_by_its_letter(side, across, own):
    extent = Extent(Decimal(0), Decimal(9), side=side)
    assert [each for each in across + own if extent.holds(None, each)] == own


def test_a_calibration_that_is_approved_late_puts_the_layer_in_doubt_until_it_is_voided(road):
    lab, readings = road.lab, example("sand-cone-calibration", tested_on=str(days_ago(3)))
    cone = lab.approved("sand-cone-calibration", readings).calibrates
    sheet = sheets_of(layer := road.open(cells={"cone_no": cone.code, "equipment": cone.code})).get()
    soil_g = round(2000 * road.maximum * Decimal("0.97") * (100 + road.optimum) / 100)
    point = {"sand_before_g": 7200, "sand_after_g": 2800, "soil_g": soil_g, "moisture_pct": road.optimum}
    point["chainage"] = "Km 74+420"
    lab.type(sheet, {f"points.0.{name}": str(value) for name, value in point.items()})
    lab.approve(sheet)
    lab.approved("sand-cone-calibration", readings | {"tested_on": str(days_ago(2))}, on=cone)
    assert state_of(layer) == "accepted"

    trials = [each | {"container_after_g": int(each["container_after_g"]) + 60} for each in readings["trials"]]
    late = lab.approved("sand-cone-calibration", readings | {"tested_on": str(days_ago(1)), "trials": trials}, on=cone)
    assert (state_of(layer), own_report(sheet).basis_withdrawn) == ("untested", True)
    assert "without a calibration that holds" in lab.browser(lab.reader).get(sheet.get_absolute_url()).text
    lifecycle.void(lab.supervisor, late, "Another cone")
    assert state_of(layer) == "accepted"


def along_road(road):
    (stretch,) = road.lab.api(road.lab.reader).get(f"/api/v1/projects/{road.item.project_id}/along-road/").json()
    return [(each["spot"]["layer"], each["spot"]["chainage_m"], each["is_made_good"]) for each in stretch["failures"]]


def test_a_pass_on_the_other_sides_layer_or_the_next_stretch_makes_no_failure_good(road):
    road.tested(left := road.open(side="left"), (93, 480), (93, 598))
    road.tested(road.open(side="right"), (97, 480))
    road.tested(road.open(74600, 74800), (97, 602))
    assert (state_of(left), along_road(road)) == ("failed", [("1", "74480", False), ("1", "74598", False)])


def test_every_view_stops_counting_a_retest_when_the_layer_does(road, lab):
    layer, _failed, _retest = retested(road)

    def made_good():
        (failure,) = lab.api(lab.reader).get(f"/api/v1/layers/{layer.pk}/").json()["failures"]
        return state_of(layer) == "accepted", failure["is_made_good"], along_road(road)[0][2]

    assert made_good() == (True, True, True)
    lifecycle.void(lab.supervisor, road.test, "Wrong soil")
    assert made_good() == (False, False, False)


def test_a_basis_that_is_withdrawn_two_steps_back_stops_a_layers_passes(road, lab):
    gravity = lab.approved("bulk-gravity")
    road.test = lab.approved("compaction", example("compaction", oversize={"percent": "22", "source": gravity.pk}))
    road.maximum, road.optimum = Decimal("2.38"), Decimal(5)
    road.tested(layer := road.open(cells={"blank_share": "laboratory"}), *SOUND)
    assert state_of(layer) == "accepted"
    lifecycle.void(lab.supervisor, gravity, "Basket not tared")
    assert state_of(layer) == "untested"
    lifecycle.confirm(lab.supervisor, road.test, "Repeated, with the same result")
    assert state_of(layer) == "accepted"
