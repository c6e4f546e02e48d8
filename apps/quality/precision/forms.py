from typing import Any

import django_filters
from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core import registry
from apps.quality.precision.models import Control, ProficiencyTest
from apps.quality.precision.pairing import compared_results
from apps.quality.precision.services import assessed_results
from apps.sheets.models import Sheet, Status
from apps.web.filters import DayFilter, FilterSet, SearchFilter
from apps.web.forms import DayField, RecordForm


def kind_choices() -> list[tuple[str, Any]]:
    return [(kind.slug, kind.listed_title) for kind in registry.kinds() if compared_results(kind)]


class PeriodForm(forms.Form):
    first_day = DayField(label=_("From"), required=False)
    last_day = DayField(label=_("To"), required=False)

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first_day"), self.cleaned_data.get("last_day")
        if first and last and last < first:
            self.add_error("last_day", _("This is before the first day."))


class SelectionForm(PeriodForm):
    kind = forms.ChoiceField(
        label=_("Test"), choices=lambda: [("", _("All with repeats")), *kind_choices()], required=False
    )

    field_order = ["kind"]


class ControlForm(RecordForm[Control]):
    class Meta(RecordForm.Meta):
        model = Control
        fields = ["is_relative", "limit"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.kind_slug.startswith(registry.OWN_PREFIX):
            del self.fields["is_relative"]


def _result_choices() -> list[tuple[Any, Any]]:
    groups = [
        (kind.listed_title, [(f"{kind.slug} {name}", kind.schema.results[name].label_and_unit) for name in names])
        for kind in registry.kinds()
        if (names := assessed_results(kind))
    ]
    return [("", "—"), *groups]


class ProficiencyForm(RecordForm[ProficiencyTest]):
    """A proficiency test, whose sheet is found by its sample's number."""

    measured = forms.ChoiceField(label=_("Test and result"), choices=_result_choices)
    sample = forms.CharField(
        label=_("Or its sample's number"),
        max_length=60,
        required=False,
        help_text=_("The value is then taken from the sample's approved sheet."),
    )
    which = forms.CharField(label=_("Sheet"), max_length=18, required=False, widget=forms.HiddenInput)

    field_order = ["scheme", "round", "tested_on", "measured", "assigned_value", "standard_deviation", "value"]

    class Meta(RecordForm.Meta):
        model = ProficiencyTest
        fields = ["scheme", "round", "tested_on", "assigned_value", "standard_deviation", "value"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["assigned_value"].required = self.fields["standard_deviation"].required = True
        if (test := self.instance).pk:
            self.fields["reason"].required = True
            self.initial["measured"] = f"{test.kind_slug} {test.result}"
            if test.sheet:
                self.initial.update(sample=test.sheet.subject_code, value=None)

    def clean(self) -> None:
        if "measured" in self.cleaned_data and "sample" in self.cleaned_data:
            self.instance.kind_slug, self.instance.result = self.cleaned_data["measured"].split()
            if {"measured", "sample"} & set(self.changed_data):
                self.instance.sheet = self._sheet_of(number) if (number := self.cleaned_data["sample"]) else None

    def _sheet_of(self, number: str) -> Sheet | None:
        """Return the sample's approved sheet. Where it has several, ask which."""
        approved = Sheet.objects.filter(kind_slug=self.instance.kind_slug, status=Status.APPROVED)
        sheets = {str(each.pk): each for each in approved.filter(sample__number__in={number, number.upper()}).reverse()}
        if len(sheets) > 1:
            field, name = self.instance.field, self.instance.result
            choices = [
                (pk, f"{each.testers}: {field.display(each.outcome['reported'].get(name, '—'))}")
                for pk, each in sheets.items()
            ]
            self.fields["which"].widget = forms.Select(choices=[("", "—"), *choices])
        chosen = next(iter(sheets.values())) if len(sheets) == 1 else sheets.get(self.cleaned_data.get("which", ""))
        if not sheets:
            self.add_error("sample", _("No sample of this number has an approved sheet of this test."))
        elif not chosen:
            self.add_error("which", _("The sample has several approved sheets. Choose the one that was reported."))
        return chosen


class ProficiencyFilters(FilterSet):
    q = SearchFilter()
    kind = django_filters.ChoiceFilter("kind_slug", label=_("Test"), choices=kind_choices, empty_label=_("All"))
    first_day = DayFilter("tested_on", "gte", label=_("From"))
    last_day = DayFilter("tested_on", "lte", label=_("To"))
