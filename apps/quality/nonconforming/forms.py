import re
from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.core import registry
from apps.core.text import tidy
from apps.equipment.categories import Category
from apps.equipment.models import Equipment
from apps.quality.nonconforming.models import BY_HAND, MAX_REPORTS_AT_ONCE, SCOPE, Nonconformity, Outcome
from apps.reports.models import Report
from apps.web.forms import ReasonField, RecordForm, RecordsField


class ReportNumbersField(forms.CharField):
    """Reports by their numbers, as they print."""

    def __init__(self, **options: Any) -> None:
        hint = _("One on each line, or with commas between them.")
        area = forms.Textarea({"rows": 2})
        super().__init__(label=_("Report numbers"), help_text=hint, max_length=100_000, widget=area, **options)

    def clean(self, value: Any) -> list[Report]:
        typed = (re.sub(r" \(\d+\)$", "", tidy(each)) for each in re.split(r"[,;\n]", super().clean(value)))
        if len(numbers := list(dict.fromkeys(filter(None, typed)))) > MAX_REPORTS_AT_ONCE:
            raise forms.ValidationError(_("Give %(most)s reports at most."), params={"most": MAX_REPORTS_AT_ONCE})
        found = {each.number: each for each in Report.objects.filter(number__in=numbers).only("number").order_by("pk")}
        if unknown := [each for each in numbers if each not in found]:
            raise forms.ValidationError(
                _("No report has the number “%(number)s”."), params={"number": unknown[0][:250]}
            )
        return list(found.values())


class NonconformityForm(RecordForm[Nonconformity]):
    origin = forms.ChoiceField(label=_("Opened for"), choices=[(each.value, each.label) for each in BY_HAND])
    kind = forms.ChoiceField(label=_("Test"), choices=lambda: [("", _("All")), *registry.choices()], required=False)
    reports = ReportNumbersField(required=False)

    class Meta(RecordForm.Meta):
        model = Nonconformity
        fields = ["origin", "found_on", "description", *SCOPE, "cause", "action"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: dict[str, Any] = self.fields
        staff = [each.pk for each in User.objects.all() if each.can(Permission.VIEW)]
        fields["person"].queryset = User.objects.filter(pk__in=[*staff, self.instance.person_id])
        is_offered = ~Q(category=Category.TIN) | Q(pk=self.instance.instrument_id)
        fields["instrument"].queryset = Equipment.objects.filter(is_offered)
        fields["person"].empty_label = fields["instrument"].empty_label = _("All")
        for name in self.instance.fixed_fields if self.instance.pk else ("cause", "action"):
            del fields[name]

    def _among(self, *names: str) -> list[forms.BoundField]:
        return [self[name] for name in names if name in self.fields]

    def groups(self) -> dict[str, list[forms.BoundField]]:
        return {
            "facts": self._among("origin", "found_on", "description", "cause", "action"),
            "scope": self._among(*SCOPE),
            "reason": self._among("reason"),
        }


class AddingForm(forms.Form):
    reports = ReportNumbersField()


class DecisionForm(forms.Form):
    reports = RecordsField(Report.objects.only("number"), required=False)
    rest = forms.CharField(max_length=16, required=False)  # the digest of all that lack a decision, to decide those
    decision = forms.ChoiceField(label=_("Decision"), choices=[("", "—"), *Outcome.choices])
    note = ReasonField(label=_("Remarks"), required=False)


class ClosingForm(forms.Form):
    version = forms.IntegerField(min_value=1)
