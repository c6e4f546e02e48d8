from django.utils.translation import gettext as _

from apps.core.text import tidy
from apps.samples.models import Client, Project, WorkItem
from apps.web.forms import RecordForm


class ClientForm(RecordForm[Client]):
    class Meta(RecordForm.Meta):
        model = Client
        fields = ["name", "address", "contact", "phone", "email", "tax_code"]


class ProjectForm(RecordForm[Project]):
    class Meta(RecordForm.Meta):
        model = Project
        fields = ["name", "client", "code", "contract", "location", "compaction_standard", "is_open"]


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
