from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import Laboratory
from apps.delivery.models import Delivery, Way
from apps.delivery.services import MAX_DAYS, MAX_REPORTS, USUAL_DAYS, check_reports
from apps.reports.models import Report
from apps.samples.models import Client, Project
from apps.web.forms import PastDayField, RecordsField, SuggestingInput

NO_LINK = _(
    "No link can be given until the laboratory's profile has an address of LabDat that other computers can open."
)


class ReportsForm(forms.Form):
    reports = RecordsField(
        Report.objects.for_registers().order_by("pk"), error_messages={"required": _("Tick the reports.")}
    )

    def clean_reports(self) -> list[Report]:
        reports = list(self.cleaned_data["reports"][: MAX_REPORTS + 1])
        try:
            check_reports(reports)
        except forms.ValidationError as error:
            raise forms.ValidationError(error.messages) from error
        return reports


def _usual_recipients(report: Report) -> tuple[list[str], list[str]]:
    """Return the names and addresses to suggest: those of the report's client, even if its project has passed on."""
    client, project = report.client or Client(), report.project or Project()
    parties = [project.consultant, project.contractor, project.owner] if project.client_id == client.pk else []
    earlier = Delivery.objects.filter(project=report.project_id, client=report.client_id)[:100]
    names = [client.contact, client.name, *parties, *(each.recipient for each in earlier)]
    return names, [client.email, *(each.email for each in earlier)]


class DeliveryForm(forms.Form):
    way = forms.ChoiceField(label=_("Way"), choices=Way.choices)
    recipient = forms.CharField(label=_("Recipient"), max_length=150)
    email = forms.EmailField(label=_("Email"), max_length=100, required=False)
    days = forms.IntegerField(
        label=_("Days that the link works"), min_value=1, max_value=MAX_DAYS, initial=USUAL_DAYS, required=False
    )
    day = PastDayField(label=_("Handed over on"), required=False, help_text=_("Leave it blank for today."))

    def __init__(self, data: Any, report: Report) -> None:
        super().__init__(data)
        fields: Any = self.fields
        names, addresses = _usual_recipients(report)
        fields["recipient"].widget = SuggestingInput(lambda: list(dict.fromkeys(filter(None, names))))
        fields["email"].widget = SuggestingInput(lambda: list(dict.fromkeys(filter(None, addresses))))
        if settings.MAIL_IS_SET:
            fields["email"].help_text = _(
                "With an address, they are told by mail if a report is replaced, voided or in doubt."
            )
        else:
            fields["way"].choices = [choice for choice in Way.choices if choice[0] != Way.MAIL]
            del fields["email"]
        if not Laboratory.current().public_url:
            fields["way"].choices = [choice for choice in fields["way"].choices if choice[0] != Way.LINK]
            fields["way"].help_text = fields["way"].error_messages["invalid_choice"] = NO_LINK
            del fields["days"]

    def clean(self) -> None:
        if self.cleaned_data.get("way") != Way.HAND:
            self.cleaned_data["day"] = None  # its box is hidden then
