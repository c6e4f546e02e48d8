from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core import registry
from apps.exchange.models import OF_A_PROJECT, Subject
from apps.samples.models import Project, Sample
from apps.samples.services import MAX_SAMPLES_AT_ONCE
from apps.web.forms import DayField


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> Any:
        return [super(FilesField, self).clean(each, initial) for each in data or [None]]


class ImportForm(forms.Form):
    kind = forms.TypedChoiceField(label=_("Test"), choices=registry.sample_choices, coerce=registry.get)
    project = forms.ModelChoiceField(
        Project.objects.all(), label=_("Project"), required=False, help_text=_("For rows that name none.")
    )
    file = FilesField(
        label=_("File"),
        help_text=_("xlsx, xls or CSV, one or several, up to 20 MB and 50,000 rows in all."),
        widget=FilesInput({"accept": ".xlsx,.xlsm,.xls,.csv,.tsv,.txt"}),
    )

    def __init__(self, data: Any, files: Any, subject: str) -> None:
        super().__init__(data, files)
        if subject != Subject.RESULTS:
            del self.fields["kind"]
        if subject not in (Subject.RESULTS, Subject.SAMPLES):
            del self.fields["project"]


class PeriodForm(forms.Form):
    first_day = DayField(label=_("From"), initial=lambda: timezone.localdate().replace(day=1))
    last_day = DayField(label=_("To"), initial=timezone.localdate)
    project = forms.ModelChoiceField(Project.objects.all(), label=_("Project"), required=False, empty_label=_("All"))


class HandOverForm(forms.Form):
    content = forms.ChoiceField(choices=[(each.value, each.value) for each in OF_A_PROJECT])


class LabelsForm(forms.Form):
    sample = forms.ModelMultipleChoiceField(Sample.objects.select_related("project").order_by("pk"))

    def clean_sample(self) -> Any:
        return self.cleaned_data["sample"][:MAX_SAMPLES_AT_ONCE]
