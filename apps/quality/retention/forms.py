from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.accounts.roles import Role
from apps.core.text import tidy
from apps.overview.search import scanned_id
from apps.quality.retention import services, store
from apps.quality.retention.models import MAX_HOW_LENGTH, MAX_PLACE_LENGTH, Outcome, Period
from apps.samples.models import Sample
from apps.web.forms import DayField, PastDayField, ReasonField, RecordForm, SuggestingInput


class SamplesForm(forms.Form):
    samples = forms.CharField(
        label=_("Samples"),
        max_length=250 * services.MOST_AT_ONCE,
        widget=forms.Textarea(attrs={"rows": 6, "spellcheck": "false"}),
        help_text=_("One to a line. Type their numbers, or scan their labels."),
    )

    def clean_samples(self) -> list[int]:
        lines = list(dict.fromkeys(filter(None, map(tidy, self.cleaned_data["samples"].splitlines()))))
        if len(lines) > services.MOST_AT_ONCE:
            raise ValidationError(_("Give from 1 to %(most)s samples.") % {"most": services.MOST_AT_ONCE})
        ids = dict(Sample.objects.filter(number__in=lines).values_list("number", "pk"))
        found = {line: ids.get(line) or scanned_id(line) for line in lines}
        if unknown := [line for line, pk in found.items() if not pk]:
            raise ValidationError(services.naming(gettext("There is no such sample:"), unknown))
        return [pk for pk in found.values() if pk]


class KeepForm(SamplesForm):
    place = forms.CharField(
        label=_("Place in store"),
        max_length=MAX_PLACE_LENGTH,
        required=False,
        widget=SuggestingInput(store.places),
        help_text=_("If left blank, each stays where it is."),
    )
    keep_until = DayField(
        label=_("Keep until"),
        required=False,
        help_text=_("Only if the usual period does not apply. If left blank, each keeps its date."),
    )
    is_by_period = forms.BooleanField(label=_("Go back to the usual period"), required=False)
    reason = ReasonField(label=_("Reason"), required=False, help_text=_("Needed to bring a date forward."))

    def clean(self) -> None:
        if self.cleaned_data.get("is_by_period") and self.cleaned_data.get("keep_until"):
            self.add_error("keep_until", _("Give a date or tick the usual period, not both."))

    @property
    def changes(self) -> dict[str, Any]:
        given = {name: value for name in ("place", "keep_until") if (value := self.cleaned_data[name])}
        return given | ({"keep_until": None} if self.cleaned_data["is_by_period"] else {})


class DisposalForm(SamplesForm):
    outcome = forms.ChoiceField(label=_("What was done"), choices=Outcome.choices)
    done_on = PastDayField(label=_("Date"), initial=timezone.localdate)
    by = forms.ModelChoiceField(
        User.objects.filter(is_active=True).exclude(roles__0=Role.CLIENT), label=_("Done by"), empty_label=None
    )
    how = forms.CharField(label=_("How, or to whom"), max_length=MAX_HOW_LENGTH)
    reason = ReasonField(label=_("Reason"), required=False, help_text=_("Needed if a sample's date has not passed."))


class TakeBackForm(SamplesForm):
    reason = ReasonField(label=_("Reason"))


class PeriodForm(RecordForm[Period]):
    class Meta(RecordForm.Meta):
        model = Period
        fields = ["days"]
