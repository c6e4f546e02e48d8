from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.core.charts.canvas import SERIES
from apps.core.columns import between, explained
from apps.core.fields import Number
from apps.core.text import tidy
from apps.methods.resilient_modulus.calculation.models import State
from apps.methods.resilient_modulus.comparison.specimens import reports_for
from apps.methods.resilient_modulus.schema.modulus import STRESSES
from apps.sheets.models import Sheet, Status
from apps.web.forms import NumberField

MOST_SPECIMENS = len(SERIES)  # each has a marker of its own

_ID = forms.IntegerField(min_value=1, max_value=10**15)


def _stress(field: Number, label: object) -> NumberField:
    limits = explained(between(field.low, field.high), field.name)
    return NumberField(label=format_lazy("{} ({})", label, field.unit), required=False, validators=limits)


class SheetsField(forms.Field):
    widget = forms.MultipleHiddenInput

    def to_python(self, value: Any) -> list[int]:
        return list(dict.fromkeys(map(_ID.clean, value or ())))


class ComparisonForm(forms.Form):
    """What an address asks for: the tests, by sheet, project or source, and a stress."""

    sheet = SheetsField(required=False)
    project = forms.IntegerField(required=False, min_value=1, max_value=_ID.max_value, widget=forms.HiddenInput)
    source = forms.CharField(required=False, max_length=200, widget=forms.HiddenInput)
    confining_kpa = _stress(STRESSES[0], _("Confining stress S₃"))
    max_stress_kpa = _stress(STRESSES[1], _("Maximum deviator stress Smax"))

    def __init__(self, query: QueryDict, user: User) -> None:
        super().__init__(query)
        self.user = user
        self.successors: dict[int, int] = {}  # of the sheets asked for that have been amended
        self.full_clean()

    def clean(self) -> None:
        names = [each.name for each in STRESSES]
        blank = [name for name in names if name not in self.errors and self.cleaned_data[name] is None]
        if len(blank) == 1:
            self.add_error(blank[0], _("Give both stresses."))

    @property
    def stresses(self) -> list[Decimal]:
        """Both stresses, or none unless both are sound."""
        given: list[Any] = [self.cleaned_data.get(each.name) for each in STRESSES]
        return [] if None in given else given

    @property
    def state(self) -> State | None:
        return State(*map(float, self.stresses)) if self.stresses else None

    @property
    def offered(self) -> QuerySet[Any]:
        return reports_for(self.user, self.cleaned_data.get("project"), tidy(self.cleaned_data.get("source", "")))

    def chosen(self) -> QuerySet[Any]:
        """Return the reports of the sheets named, or else all that are offered. Too many or a lost one is an error."""
        if not (ids := self.cleaned_data.get("sheet")):
            return self.offered
        if len(ids) > MOST_SPECIMENS:
            self.add_error("sheet", _("Choose %(most)s specimens at most.") % {"most": MOST_SPECIMENS})
        amended = Sheet.objects.filter(pk__in=ids[:MOST_SPECIMENS], status=Status.SUPERSEDED)
        self.successors = {each.pk: each.latest_approved.pk for each in amended}
        wanted = {self.successors.get(pk, pk) for pk in ids[:MOST_SPECIMENS]}
        found = reports_for(self.user).filter(sheet_id__in=wanted)
        if found.count() < len(wanted):
            self.add_error("sheet", _("A test that was asked for is not in force, or is not open to you."))
        return found
