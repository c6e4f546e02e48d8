from decimal import Decimal
from math import sqrt

import pytest

from apps.core import registry
from apps.quality.precision import signals
from apps.quality.precision.figures import precision_of
from apps.sheets.models import Sheet
from apps.sheets.services import lifecycle
from tests.laboratory import example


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
    assert [(each["sheet"], each["judged"][0].limit) for each in heard] == [(repeat, 10)]  # 11.8 % of their mean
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
