from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import Laboratory
from apps.accounts.signers import OF_A_PROJECT
from apps.accounts.standards import standard_fields, standards_posted
from apps.core.text import tidy
from apps.samples.models import Client, Project, WorkItem
from apps.samples.namesakes import question_name
from apps.samples.signals import budgets_sought
from apps.web.forms import RecordForm


class ClientForm(RecordForm[Client]):
    class Meta(RecordForm.Meta):
        model = Client
        fields = ["name", "address", "contact", "phone", "email", "tax_code"]

    def clean(self) -> None:
        super().clean()
        question_name(self, Client.objects.all(), _("There is already a client of this name:"))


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
        fields += ["co_signers", "reports_uncertainty", "is_open"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.fields["client"].help_text = _(
                "Choosing another client revokes the project's links, and takes it from every client's login."
            )
        choices = standard_fields(self.instance.standards, Laboratory.current().standards)
        self.fields |= choices
        self.order_fields([*self.Meta.fields[:-3], *choices])
        if not (self.instance.reports_uncertainty or any(found for _receiver, found in budgets_sought.send(Project))):
            del self.fields["reports_uncertainty"]

    def clean(self) -> None:
        super().clean()
        self.instance.standards |= standards_posted(self)
        if client := self.cleaned_data.get("client"):
            question_name(self, client.projects.all(), _("This client already has a project of this name:"))


class WorkItemForm(RecordForm[WorkItem]):
    class Meta(RecordForm.Meta):
        model = WorkItem
        fields = [
            "name",
            "required_k_pct",
            "specification",
            "compaction_method",
            "greatest_lift_cm",
            "beneath",
            "points_wanted",
            "per_area_m2",
            "per_length_m",
            "most_drier_pct",
            "most_wetter_pct",
            "short_share_pct",
            "short_by_pct",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        beneath: Any = self.fields["beneath"]
        beneath.queryset = self.instance.project.work_items.exclude(pk=self.instance.pk)

    def clean_name(self) -> str:
        name = tidy(self.cleaned_data["name"])
        if self.instance.project.work_items.filter(name=name).exclude(pk=self.instance.pk).exists():
            self.add_error("name", _("The project already has this work item."))
        return name
