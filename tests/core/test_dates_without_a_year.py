from datetime import date

import pytest
from django.core.exceptions import ValidationError

from apps.core.dates import with_year
from apps.samples.models import Sample
from apps.web.forms import form_field
from tests.laboratory import days_ago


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


def test_a_form_gives_the_year_only_to_a_date_that_cannot_lie_ahead():
    received, due = (form_field(Sample._meta.get_field(name)) for name in ("received_on", "due_on"))
    assert received.clean(f"{days_ago(3):%d/%m}") == days_ago(3)
    with pytest.raises(ValidationError):
        due.clean("18/12")
