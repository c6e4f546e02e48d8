from django import forms
from django.utils.translation import gettext_lazy as _

from apps.accounts.signers import OF_A_PROJECT
from apps.core.text import tidy
from apps.samples.models import Client, Project, WorkItem
from apps.web.forms import RecordForm


class ClientForm(RecordForm[Client]):
    class Meta(RecordForm.Meta):
        model = Client
        fields = ["name", "address", "contact", "phone", "email", "tax_code"]


class ProjectForm(RecordForm[Project]):
    co_signers = forms.MultipleChoiceField(
        label=_("Further signature boxes on its reports"),
        choices=[(each.value, each.label) for each in OF_A_PROJECT],
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )

    class Meta(RecordForm.Meta):
        model = Project
        fields = ["name", "client", "code", "contract", "location", "owner", "contractor", "consultant"]
        fields += ["compaction_standard", "co_signers", "is_open"]


class WorkItemForm(RecordForm[WorkItem]):
    class Meta(RecordForm.Meta):
        model = WorkItem
        fields = [
            "name",
            "required_k_pct",
            "specification",
            "points_wanted",
            "per_area_m2",
            "per_length_m",
            "most_drier_pct",
            "most_wetter_pct",
        ]

    def clean_name(self) -> str:
        name = tidy(self.cleaned_data["name"])
        if self.instance.project.work_items.filter(name=name).exclude(pk=self.instance.pk).exists():
            self.add_error("name", _("The project already has this work item."))
        return name
