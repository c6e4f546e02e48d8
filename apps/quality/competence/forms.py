from datetime import date
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.core import registry
from apps.equipment.forms import certificate_field
from apps.quality.competence.models import MAX_EVIDENCE_LENGTH
from apps.quality.competence.services import rights_of
from apps.web.forms import DayField, PastDayField, ReasonField


class DayForm(forms.Form):
    day = PastDayField(label=_("As on"), required=False)

    def clean_day(self) -> date | None:
        day: date | None = self.cleaned_data["day"]
        if day and day > timezone.localdate():
            raise forms.ValidationError(_("This date is in the future."))
        return day


class RightsForm(forms.Form):
    rights = forms.MultipleChoiceField(label=_("Authorised to"), widget=forms.CheckboxSelectMultiple)
    kinds = forms.MultipleChoiceField(label=_("Methods"), choices=registry.choices, widget=forms.CheckboxSelectMultiple)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        rights: Any = self.fields["rights"]
        rights.choices = [(right.value, right.label) for right in rights_of(user)]


class WithdrawalForm(RightsForm):
    reason = ReasonField(label=_("Reason"), widget=forms.Textarea(attrs={"rows": 2}))


class GrantForm(RightsForm):
    evidence = forms.CharField(
        label=_("Evidence"),
        max_length=MAX_EVIDENCE_LENGTH,
        widget=forms.Textarea(attrs={"rows": 2}),
        help_text=_("A certificate's number, a decision, or a test that you watched."),
    )
    valid_until = DayField(label=_("Valid until"), required=False, help_text=_("If left blank, it does not expire."))
    file = certificate_field(required=False)
