from decimal import Decimal
from functools import partial
from typing import Any

from django import forms
from django.db.models import Q
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from apps.accounts.station_forms import StationedForm
from apps.core import registry
from apps.core.chainage import format_chainage, parse_chainage
from apps.core.i18n import localize_number
from apps.reception.models import TestSet
from apps.reception.picker import OneTestPicker, TestPicker
from apps.reception.rows import OWN_FIELDS, RowForm
from apps.reception.services import Arrival
from apps.samples.models import Project, Sample, WorkItem
from apps.samples.services import MAX_SAMPLES_AT_ONCE
from apps.samples.soil import PROPERTIES
from apps.sheets.models import samples_for_lists
from apps.web.forms import RecordForm, RecordsField, SuggestingInput, read

_SHARED_FIELDS = [
    *("project", "work_item", "station", "request", "material", "source", "mass_kg", "stands_for_m3", "condition"),
    *("sampled_by", "sampler_name", "witness", "sampled_on", "received_on", "due_on", "notes"),
]


def _recent_values(name: str) -> list[str]:
    return sorted(set(Sample.objects.filter(is_nominal=False).values_list(name, flat=True)[:300]) - {""})


class ChainageField(forms.Field):
    def to_python(self, value: object) -> Decimal | None:
        return read(parse_chainage, value)

    def prepare_value(self, value: Any) -> Any:
        return localize_number(format_chainage(value)) if isinstance(value, Decimal) else value


def chainage_field() -> ChainageField:
    return ChainageField(label=_("Chainage"), required=False, widget=forms.TextInput({"placeholder": "Km 0+000"}))


class SharedFieldsForm(StationedForm[Sample]):
    """The fields that samples which arrive together share. The work items on offer follow the project."""

    class Meta(RecordForm.Meta):
        model = Sample
        fields = _SHARED_FIELDS
        widgets = {
            **{name: SuggestingInput(partial(_recent_values, name)) for name in ("material", "source", "condition")},
            "project": forms.Select({"hx-get": reverse_lazy("reception:work-items"), "hx-target": "#id_work_item"}),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        project: Any = self.fields["project"]
        work_item: Any = self.fields["work_item"]
        project.queryset = Project.objects.filter(Q(is_open=True) | Q(pk=self.instance.project_id))
        work_item.queryset = work_items_of(self["project"].value())
        project.empty_label = work_item.empty_label = ""


def work_items_of(project_id: object) -> Any:
    digits = str(project_id)
    return WorkItem.objects.filter(project=int(digits) if digits.isdecimal() and len(digits) < 10 else 0)


class SampleForm(SharedFieldsForm):
    chainage_m = chainage_field()

    class Meta(SharedFieldsForm.Meta):
        help_texts = {"station": _("Its open tests move with it, and take that station's tins.")}
        fields = [*_SHARED_FIELDS[:-1], *OWN_FIELDS, "notes"]


class SoilForm(RecordForm[Sample]):
    class Meta(RecordForm.Meta):
        model = Sample
        fields = PROPERTIES


class RegistrationForm(SharedFieldsForm):
    tests = forms.TypedMultipleChoiceField(
        label=_("Tests requested"),
        choices=registry.sample_choices,
        coerce=registry.get,
        widget=TestPicker,
        required=False,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # Each row may name its own. A sample left with none is refused when it is stored.
        self.fields["material"].required = False

    def arrival(self, row: RowForm) -> Arrival:
        """Return a row's sample and tests. The row's own values override the shared ones."""
        shared = {name: self.cleaned_data[name] for name in _SHARED_FIELDS if name in self.fields}
        return Arrival(Sample(**shared | row.values), self.cleaned_data["tests"])


class PaperForm(forms.Form):
    """The samples that a receipt or a sampling minute lists."""

    sample = RecordsField(samples_for_lists().order_by("pk"), error_messages={"required": _("Tick the samples.")})

    def clean_sample(self) -> list[Sample]:
        samples = list(self.cleaned_data["sample"][: MAX_SAMPLES_AT_ONCE + 1])
        if len(samples) > MAX_SAMPLES_AT_ONCE or len({sample.project_id for sample in samples}) > 1:
            message = _("A receipt or a minute lists up to %(most)s samples, all of one project.")
            raise forms.ValidationError(message % {"most": MAX_SAMPLES_AT_ONCE})
        if len({sample.station_id for sample in samples}) > 1:
            raise forms.ValidationError(_("These samples belong to different stations. Print each one's apart."))
        if cancelled := [sample for sample in samples if sample.cancelled_because]:
            raise forms.ValidationError(f"{cancelled[0]}: {_('This sample has been cancelled.')}")
        return samples


class TestForm(forms.Form):
    """A test to add. It takes more kinds than it offers, so that the service says why it refuses one."""

    kind = forms.TypedChoiceField(
        choices=registry.choices, coerce=registry.get, widget=OneTestPicker({"required": True})
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["kind"].widget.choices = registry.sample_choices()


class TestSetForm(RecordForm[TestSet]):
    tests = forms.MultipleChoiceField(label=_("Tests"), choices=registry.sample_choices, widget=TestPicker)

    class Meta(RecordForm.Meta):
        model = TestSet
        fields = ["name", "is_offered", "tests"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        tests: Any = self.fields["tests"]
        tests.choices = [
            *tests.choices,
            *((kind.slug, kind.listed_title) for kind in self.instance.kinds if kind.is_retired),
        ]
