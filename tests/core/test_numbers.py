from decimal import ROUND_HALF_EVEN, Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from apps.core.chainage import format_chainage, parse_chainage
from apps.core.dates import parse_date, parse_moment
from apps.core.messages import UnreadableError
from apps.core.numbers import parse_decimal, plain, rounded


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("326,20", "326.20"),
        ("0.075", "0.075"),
        ("0,075", "0.075"),
        (",5", "0.5"),
        (" 12 ", "12"),
        ("-0,00", "0.00"),
        ("\u22121,5", "-1.5"),
        ("1.234,56", "1234.56"),
        ("1,234.56", "1234.56"),
        ("10\u00a0016", "10016"),
        ("1.234.567", "1234567"),
        ("1,5E-03", "0.0015"),
    ],
)
def test_a_number_keeps_the_digits_typed(typed, meant):
    assert plain(parse_decimal(typed)) == meant


@pytest.mark.parametrize(
    "typed",
    ["abc", "NaN", "inf", "1,2,3", "12 5", "1.23,4", "1_000", "١٢", "5 g", "-", "1e999", "1e-99", "9" * 30, "=1+1"],
)
def test_what_is_not_plainly_a_number_is_refused(typed):
    with pytest.raises(UnreadableError):
        parse_decimal(typed)


@given(st.decimals(min_value=-(10**9), max_value=10**9, places=4), st.sampled_from(".,"))
def test_either_decimal_mark_gives_the_same_number(number, mark):
    assert parse_decimal(plain(number).replace(".", mark)) == number


@given(st.text(alphabet="0123456789.,+-eE \u00a0x", max_size=30))
def test_any_text_gives_a_finite_number_or_a_refusal(text):
    try:
        number = parse_decimal(text)
    except UnreadableError:
        return
    assert number.is_finite()
    assert parse_decimal(plain(number)) == number


def test_ties_go_up_or_to_even_as_the_standard_says():
    assert rounded(Decimal("2.245"), 2) == Decimal("2.25")
    assert rounded(Decimal("2.245"), 2, ROUND_HALF_EVEN) == Decimal("2.24")


def test_a_tie_survives_a_division_that_does_not_end():
    assert rounded(Decimal("12.25") / 3 * 3, 1) == Decimal("12.3")


@pytest.mark.parametrize("typed", ["03/04/2026", "3-4-2026", "3.4.2026", "2026-04-03"])
def test_dates_are_day_first(typed):
    assert str(parse_date(typed)) == "2026-04-03"


@pytest.mark.parametrize("typed", ["04/13/2026", "31/02/2026", "3/4/26", "3/4/0026", "46115", "3/4-2026"])
def test_a_doubtful_date_is_refused(typed):
    with pytest.raises(UnreadableError):
        parse_date(typed)


@pytest.mark.parametrize("typed", ["3/4/2026", "3/4/2026 25:00", "08:30"])
def test_a_moment_needs_a_date_and_a_time(typed):
    with pytest.raises(UnreadableError):
        parse_moment(typed)


@given(st.decimals(min_value=0, max_value=2_000_000, places=2))
def test_a_chainage_reads_back_as_it_prints(metres):
    assert parse_chainage(format_chainage(metres)) == metres


@pytest.mark.parametrize("typed", ["74", "74,44", "Km 74+4400", "74+440 left"])
def test_a_chainage_that_could_be_misread_is_refused(typed):
    with pytest.raises(UnreadableError):
        parse_chainage(typed)
