from datetime import date

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.overview.month import FIRST_MONTH, this_month


class MonthForm(forms.Form):
    month = forms.DateField(
        input_formats=["%Y-%m"], required=False, error_messages={"invalid": _("Give a month, such as 2026-03.")}
    )

    def clean_month(self) -> date:
        month: date = self.cleaned_data["month"] or this_month()
        if not FIRST_MONTH <= month <= this_month():
            raise forms.ValidationError(_("Give a month from the year 2000 until now."))
        return month
