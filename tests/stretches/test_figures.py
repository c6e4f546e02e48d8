"""The arithmetic of a stretch summary, with no database."""

import statistics
from datetime import date
from decimal import Decimal
from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st

from apps.core.i18n import in_every_language
from apps.core.places import Place, place_key
from apps.layers.calculation.retests import Spot
from apps.layers.calculation.rules import Extent, Frequency
from apps.stretches.calculation.evidence import Cited, Evidence, Laid
from apps.stretches.calculation.gaps import uncovered
from apps.stretches.calculation.summary import calculate

STRETCH = Place("", Decimal(0), Decimal(200))

_ids = count(1)


def metres(value):
    return None if value is None else Decimal(value)


def spot(k_pct, at=None, sheet=1, offset="", **more):
    day, k_pct = date(2026, 3, sheet), Decimal(str(k_pct))
    return Spot(sheet, "", day, metres(at), "", offset, k_pct, Decimal(95), k_pct >= 95, next(_ids), **more)


def layer(number, from_m, to_m, *spots, side="whole", place="", **more):
    extent = Extent(metres(from_m), metres(to_m), None, number, side, place_key(place))
    more.setdefault("cited", [Cited(pk, f"M{pk}", f"R{pk}") for pk in sorted({each.sheet for each in spots})])
    return Laid(next(_ids), place, extent, spots, **more)


def summed(*layers, asked=(STRETCH,), **more):
    found = calculate(Evidence(asked, layers=layers, worded=in_every_language, **more))
    return found.results | {"findings": [each.code for each in found.findings]}


def gaps_of(found):
    names = ("first_number", "last_number", "side", "from_m", "to_m", "cause")
    return [tuple(each[name] for name in names) for each in found["gaps"]]


def figures(row):
    return [row[name] for name in ("points", "lowest_k_pct", "mean_k_pct", "standard_deviation_pct")]


def test_a_retest_replaces_its_failure_and_points_past_the_stretch_do_not_count():
    retested = layer(1, 0, 200, spot(97, 20), spot(93, 80), spot(96, 150), spot(94, 82, 2), spot(98.5, 81, 3))
    longer = layer(2, 0, 400, spot(99.1, 200), spot(95, 300), spot(95.5))
    found = summed(retested, longer)
    first, second = found["layers"]
    assert figures(first) == [3, "96.0", "97.2", "1.26"]
    assert first["counted_k_pct"] == ["97", "96", "98.5"]
    assert (figures(second), second["runs_past"]) == ([1, "99.1", "99.1", None], True)
    assert [(each["k_pct"], each["report"]) for each in first["failures"][0]["tests"]] == [
        ("93", "R1"),
        ("94", "R2"),
        ("98.5", "R3"),
    ]
    every = [97, 96, 98.5, 99.1]
    assert list(map(float, figures(found))) == pytest.approx([4, 96, statistics.mean(every), statistics.stdev(every)])
    assert (found["verdict"], found["gaps"], found["findings"]) == ("pass", [], [])


def test_only_whole_evidence_passes():
    sound = layer(1, 0, 200, spot(97, 20))
    short = spot(94.5, 90, allowed_share_pct=Decimal(50))
    for above, verdict, state, cause in [
        (layer(2, 0, 200), "withheld", "untested", "untested"),
        (layer(2, 0, 200, has_open_results=True), "withheld", "unapproved", "unapproved"),
        (layer(2, 0, 200, spot(97, 20), has_open_results=True), "withheld", "unapproved", "unapproved"),
        (layer(2, 0, 200, cited=[Cited(1, "M1", "R1")]), "withheld", "lapsed", "lapsed"),
        (layer(2, 0, 100, spot(97, 20)), "partial", "accepted", "no-layer"),
        (layer(2, 0, 400, spot(97, 300)), "partial", "accepted", "no-point"),
        (layer(2, 0, 400, spot(97, 20), spot(90, 300)), "fail", "failed", None),  # it fails as a whole
        (layer(2, 0, 200, spot(97, 20), short), "pass", "accepted", None),
    ]:
        found = summed(sound, above)
        causes = [each["cause"] for each in found["gaps"]]
        assert (found["verdict"], found["layers"][1]["state"], causes) == (verdict, state, [cause] if cause else [])
        assert found["findings"] == (["gaps"] if cause else [])
    assert (found["lowest_k_pct"], found["layers"][1]["failures"][0]["is_allowed"]) == (Decimal("94.5"), True)
    assert summed(layer(1, 0, 200))["findings"] == ["no_points", "gaps"]
    flagged = layer(1, 0, 200, spot(97, 20), cited=[Cited(1, "M1", "R1", is_flagged=True)])
    assert summed(flagged)["findings"] == ["flagged_reports"]


def test_gaps_go_by_number_side_and_end():
    layers = [layer(3, 20, 200, spot(97, 50)), layer(4, 20, 120, spot(97, 50, offset="Trái"), side="left")]
    assert gaps_of(summed(*layers)) == [
        (1, 2, "whole", "0", "200", "no-layer"),
        (3, 4, "whole", "0", "20", "no-layer"),
        (4, 4, "right", "20", "120", "no-layer"),
        (4, 4, "whole", "120", "200", "no-layer"),
    ]
    assert gaps_of(summed(*layers, side="left", tops_beneath={"": 2})) == [
        (3, 4, "left", "0", "20", "no-layer"),
        (4, 4, "left", "120", "200", "no-layer"),
    ]
    across = layer(1, 0, 200, spot(96, 50, offset="Trái"), spot(99, 50, offset="Phải"))
    assert figures(summed(across, side="right")["layers"][0]) == [1, "99.0", "99.0", None]


def test_points_are_held_against_the_length_covered():
    def found(chainages, start, end, rule=Frequency(1, per_length_m=Decimal(100))):  # noqa: B008
        laid = layer(1, 0, 1000, *(spot(97, at) for at in chainages))
        result = summed(laid, asked=[Place("", Decimal(start), Decimal(end))], frequency=rule)
        return result["verdict"], [each[3:5] for each in gaps_of(result)], result["layers"][0]["deviations"]

    verdict, gaps, (short,) = found(range(0, 100, 10), 80, 1000)
    assert (verdict, gaps) == ("partial", [("90", "1000")])
    assert "2 of the 9 points" in short["en"]  # 920 m
    assert found(range(0, 100, 10), 0, 1000) == ("partial", [("90", "1000")], [])
    assert found(range(0, 100, 10), 0, 1000, Frequency(10)) == ("pass", [], [])
    assert found([0, 200, 210, 390, 410, 590, 610, 790, 810, 990], 0, 1000) == ("pass", [], [])
    assert found(range(50, 1000, 100), 60, 340) == ("pass", [], [])  # 2.8 are due, and 2 lie there
    assert Frequency(3, Decimal(1000), Decimal(200)).lot_m(Extent(Decimal(0), Decimal(9), Decimal(8))) == 125


def test_a_ramp_and_an_abutment_have_their_own_stacks():
    ramp = [layer(1, 100, 250, spot(97, 150), place="Nhánh N1"), layer(2, 100, 200, spot(96, 150), place="nhanh N1")]
    found = summed(layer(2, None, None, spot(98), place="Mố M1"), *ramp, layer(1, 0, 300, spot(95, 9)), asked=())
    assert [tuple(each.values()) for each in found["parts"]] == [
        ("", "0", "300"),
        ("Nhánh N1", "100", "250"),
        ("Mố M1", None, None),
    ]
    assert gaps_of(found) == [(2, 2, "whole", "200", "250", "no-layer"), (1, 1, "whole", None, None, "no-layer")]
    assert summed(*ramp[:1], asked=[Place("Nhánh N1"), Place("Mố M2")])["verdict"] == "partial"


@given(st.lists(st.tuples(*[st.integers(1, 4)] * 2, st.integers(-2, 9), st.sampled_from(["whole", "left", "right"]))))
def test_each_metre_of_each_half_is_in_a_layer_or_in_just_one_gap(laid):
    def cells(numbers, side, start, stop):
        halves = ["left", "right"] if side == "whole" else [side]
        return [
            (number, half, metre) for number in numbers for half in halves for metre in range(int(start), int(stop))
        ]

    layers = [
        Extent(Decimal(start), Decimal(start + length), None, number, side) for number, length, start, side in laid
    ]
    covered = {cell for each in layers for cell in cells([each.number], each.side, each.from_m, each.to_m)}
    ground = cells(range(1, max((each.number for each in layers), default=1) + 1), "whole", 0, 8)
    gaps = uncovered(layers, (Decimal(0), Decimal(8)), "whole", 1)
    listed = [cell for each in gaps for cell in cells(range(each.first, each.last + 1), each.side, *each.span)]
    assert sorted(listed) == sorted(set(ground) - covered)
