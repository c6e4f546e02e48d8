from datetime import date
from typing import Any

from django import forms
from django.core.validators import RegexValidator
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts.scope import KEYS, Scope
from apps.exchange.exports.services import errors_in_period
from apps.web.forms import DayField


def a_year_back() -> date:
    """Return the day that begins the last twelve months, of which this is one."""
    today = timezone.localdate()
    return date(today.year - (today.month < 12), today.month % 12 + 1, 1)


class PeriodForm(forms.Form):
    first_day = DayField(label=_("From"), initial=a_year_back)
    last_day = DayField(label=_("To"), initial=timezone.localdate)

    def clean(self) -> None:
        if not self.errors:
            for name, error in errors_in_period(self.cleaned_data["first_day"], self.cleaned_data["last_day"]):
                self.add_error(name, error)


class CountsForm(PeriodForm):
    """The query for a count. What it leaves out stands for the whole laboratory's last twelve months."""

    station = forms.CharField(
        label=_("Station"),
        widget=forms.HiddenInput,
        validators=[RegexValidator(KEYS, _("Give a station's id, “main” or “all”."))],
    )

    def __init__(self, query: QueryDict) -> None:
        usual: dict[str, Any] = {"first_day": a_year_back(), "last_day": timezone.localdate(), "station": "all"}
        super().__init__(usual | query.dict())

    def asked(self) -> tuple[date, date, Scope]:
        return self.cleaned_data["first_day"], self.cleaned_data["last_day"], Scope(self.cleaned_data["station"])
