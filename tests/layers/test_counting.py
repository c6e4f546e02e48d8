"""The verdict, the allowance, the summary and the tables count the same places, and give one mean."""

from dataclasses import replace
from decimal import Decimal

from apps.layers import services
from apps.layers.calculation import rules
from tests.exchange.exports.test_result_tables import columns, table
from tests.layers.road import Road, findings_of, state_of
from tests.stretches.test_figures import spot

LAYER, ABUTMENT = rules.Extent(Decimal(0), Decimal(200)), rules.Extent(None, None)


def test_each_place_stands_by_its_last_test():
    for extent, spots, wanted in [
        (LAYER, [spot(96, 20), spot(97, 100), spot(101, 100, 2), spot(102, 100, 3)], [96, 102]),
        (LAYER, [spot(96, 20), spot(97, 20), spot(98, 20, 2)], [97, 98]),  # two abreast, and one is repeated
        (LAYER, [spot(96, 20, 1, "Trái"), spot(97, 20, 2, "Phải"), spot(98, 25, 3, "Trái")], [96, 97, 98]),
        (LAYER, [spot(96, 20), spot(93, 20, 2)], [93]),
        (LAYER, [spot(93, 20), spot(96, 22, 2), spot(97, 22, 3)], [97]),
        (LAYER, [spot(93, 20), spot(92, 20), spot(96, 20, 2)], [92, 96]),  # one retest answers one failure
        (ABUTMENT, [spot(96, None, 1, "Tim"), spot(97), spot(98, None, 2, "tim"), spot(99, None, 2)], [97, 98, 99]),
    ]:
        assert [each.k_pct for each in rules.standing(spots, extent)] == wanted


def test_only_points_that_lie_apart_earn_the_allowance():
    short = replace(spot(94.2, 20), allowed_share_pct=Decimal(25))
    for others, is_allowed in [
        ([(100, ""), (101, ""), (102, "")], False),
        ([(100, "Tim"), (101, ""), (150, "")], False),
        ([(100, ""), (110, ""), (120, "")], True),
        ([(100, "Trái"), (100, "Tim"), (101, "Phải")], True),
    ]:
        spots = [short, *(spot(96, at, 1, offset) for at, offset in others)]
        assert [each.is_allowed for each in rules.failures(spots, LAYER)] == [is_allowed]
        assert rules.count_places(spots, LAYER) == 4


def test_every_paper_gives_the_same_places_and_mean(lab):
    road = Road(lab, short_share_pct=25, short_by_pct=1)

    def figures():
        given = {"work_item": road.item.pk}
        row = lab.api(lab.technician).post("/api/v1/stretches/", given).json()["layers"][0]
        exported = columns(table(lab, "layers"), "Points judged", "Mean K (%)")[0]
        assert exported == (str(row["points"]), row["mean_k_pct"])
        return exported

    sheet = road.tested(layer := road.open(), (98.96, 420), (99.46, 500))  # printed as 99.0 and 99.5
    assert (sheet.outcome["reported"]["mean_k_pct"], figures()) == ("99.2", ("2", "99.2"))
    lab.approve(road.fill(services.add_sheet(lab.technician, layer), (97.04, 500)))
    assert figures() == ("2", "98.0")
    assert columns(table(lab, "points"), "Retest", "Counts") == [("No", "Yes"), ("No", "No"), ("Yes", "Yes")]

    crowded = road.tested(above := road.open(number=2), (94.2, 420), (96, 550), (96, 551), (96, 552))
    assert (state_of(above), ("points_crowded", "note") in findings_of(crowded)) == ("failed", True)
    assert "less than 10 m apart" in columns(table(lab, "layers"), "Remarks")[1]
