from datetime import date

import pytest

from apps.core.dates import with_year


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("5/1", "05/01/2027"),
        ("6/1", "06/01/2026"),
        ("31-12 16h05", "31/12/2026 16h05"),
        ("29/2", "29/02/2024"),
        *((text, text) for text in ("31/2", "12/18", "5/1/2025", "5/1/", "5/123", "2027-01-05", "")),
    ],
)
def test_a_day_and_month_are_the_latest_such_day(typed, meant):
    assert with_year(typed, date(2027, 1, 5)) == meant
