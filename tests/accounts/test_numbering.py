from datetime import date

import pytest
from django.utils import timezone

from tests.laboratory import at_once


def set_pattern(lab, pattern):
    return lab.api(lab.administrator).patch("/api/v1/laboratory/", {"sample_pattern": pattern})


def test_numbers_are_unique_and_gapless_under_concurrent_use(lab):
    set_pattern(lab, "S{seq:3}")
    assert sorted(map(str, at_once(*[lab.sample] * 50))) == [f"S{number:03}" for number in range(1, 51)]


@pytest.mark.parametrize(("pattern", "next_year"), [("{year}.{seq}", "2031.1"), ("{lab}/{seq}", "LAS-XD 123/2")])
def test_numbering_restarts_only_where_the_year_is_printed(lab, monkeypatch, pattern, next_year):
    set_pattern(lab, pattern)
    lab.sample()
    monkeypatch.setattr(timezone, "localdate", lambda: date(2031, 1, 5))
    assert lab.sample().number == next_year


def test_a_number_from_an_earlier_pattern_is_not_given_again(lab):
    set_pattern(lab, "{yy}-{seq}")
    first = lab.sample().number
    set_pattern(lab, first[:3] + "{seq}")
    assert lab.sample().number == first[:3] + "2"


@pytest.mark.parametrize("pattern", ["M", "{seq}{seq}", "{seq}{month}", "{seq:99}", "{seq}{lab.__class__}", "{seq}}"])
def test_a_bad_pattern_is_refused(lab, pattern):
    assert list(set_pattern(lab, pattern).json()["errors"]) == ["sample_pattern"]
