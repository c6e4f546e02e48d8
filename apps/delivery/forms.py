from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from apps.delivery.models import Way
from apps.delivery.services import MAX_DAYS, MAX_REPORTS, USUAL_DAYS, check_reports
from apps.reports.models import Report
from apps.samples.models import Project
from apps.web.forms import PastDayField, RecordsField, SuggestingInput


class ReportsForm(forms.Form):
    reports = RecordsField(
        Report.objects.for_lists().order_by("pk"), error_messages={"required": _("Tick the reports.")}
    )

    def clean_reports(self) -> list[Report]:
        reports = list(self.cleaned_data["reports"][: MAX_REPORTS + 1])
        try:
            check_reports(reports)
        except forms.ValidationError as error:
            raise forms.ValidationError(error.messages) from error
        return reports


class DeliveryForm(forms.Form):
    way = forms.ChoiceField(label=_("Way"), choices=Way.choices)
    recipient = forms.CharField(label=_("Recipient"), max_length=150)
    email = forms.EmailField(label=_("Email"), max_length=100, required=False)
    days = forms.IntegerField(
        label=_("Days that the link works"), min_value=1, max_value=MAX_DAYS, initial=USUAL_DAYS, required=False
    )
    day = PastDayField(label=_("Handed over on"), required=False, help_text=_("Leave it blank for today."))

    def __init__(self, data: Any, project: Project) -> None:
        client = project.client
        super().__init__(data)
        fields: Any = self.fields
        earlier = project.deliveries.values_list("recipient", flat=True)[:100]
        known = [client.contact, client.name, project.consultant, project.contractor, project.owner, *earlier]
        fields["recipient"].widget = SuggestingInput(lambda: list(dict.fromkeys(filter(None, known))))
        addresses = [client.email, *project.deliveries.values_list("email", flat=True)[:100]]
        fields["email"].widget = SuggestingInput(lambda: list(dict.fromkeys(filter(None, addresses))))
        if settings.MAIL_IS_SET:
            fields["email"].help_text = _("With an address, they are told by mail if a report is replaced or voided.")
        else:
            fields["way"].choices = [choice for choice in Way.choices if choice[0] != Way.MAIL]
            del fields["email"]

    def clean(self) -> None:
        if self.cleaned_data.get("way") != Way.HAND:
            self.cleaned_data["day"] = None  # its box is hidden then
