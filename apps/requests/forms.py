from collections.abc import Container
from datetime import time
from typing import Any

from django import forms
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.accounts.scope import EVERYWHERE
from apps.accounts.station_forms import StationedForm
from apps.core.dates import parse_time
from apps.layers.forms import compaction_choices
from apps.layers.overview import failed_layers
from apps.reception.forms import work_items_of
from apps.reception.picker import TestPicker
from apps.requests import services, setup
from apps.requests.models import ASKED, WORK, LabRequest
from apps.samples.models import Layer
from apps.samples.placing import PlacedForm
from apps.web.forms import DayField, RecordForm, read

_IN_ONE_BOX = ("place", "from_m", "to_m")
_SECTIONS = (
    ("project", "", ("project", "retest_of")),
    ("tests", "", ("tests",)),
    ("where", _("Where"), ("work_item", "stretch", "source", "witness")),
    ("layer", _("Layer"), ("layer_number", "side", "thickness_cm", "width_m")),
    ("samples", _("Samples"), ("material", "sample_count", "sampled_by", "mass_kg", "stands_for_m3")),
    ("when", _("When, and who asks"), ("wanted_on", "wanted_time", "requested_by", "phone", "reference", "station")),
    ("notes", "", ("notes", "staff_notes", "reason")),
)


class ClockField(forms.TimeField):
    widget = forms.TimeInput({"placeholder": "08:30", "autocomplete": "off"}, "%H:%M")

    def to_python(self, value: object) -> time | None:
        return read(parse_time, value)


class ClientRequestForm(PlacedForm[LabRequest]):
    """What is asked for. Its choices hold only what `asker` may see."""

    tests = forms.MultipleChoiceField(label=_("Tests requested"), widget=TestPicker, required=False)

    class Meta(RecordForm.Meta):
        model = LabRequest
        fields = [name for name in ASKED if name not in _IN_ONE_BOX]
        field_classes = {"wanted_on": DayField, "wanted_time": ClockField}

    def __init__(self, *args: Any, asker: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        request, projects = self.instance, asker.visible_projects()
        projects = fields["project"].queryset = projects.filter(Q(is_open=True) | Q(pk=request.project_id))
        kinds = sorted(services.kinds_for(asker, request), key=lambda kind: (not kind.in_place, kind.offer))
        fields["tests"].choices = [(kind.slug, kind.title) for kind in kinds]
        if len(projects) == 1 and not self.initial.get("project"):
            self.initial["project"] = projects[0].pk
        self.items = fields["work_item"].queryset = work_items_of(self["project"].value()).filter(project__in=projects)
        failed = failed_layers(EVERYWHERE) | Layer.objects.filter(pk=request.retest_of_id or 0)
        fields["retest_of"].queryset = failed.filter(work_item__in=self.items)
        fields["retest_of"].label_from_instance = lambda layer: f"{layer} · {layer.work_item}"
        fields["side"].required = fields["sampled_by"].required = False
        fields["project"].widget.attrs |= {"hx-get": "", "hx-swap": "none"}
        fields["project"].widget.attrs["hx-select-oob"] = "#id_work_item,#id_retest_of,#stretch-suggestions"
        if request.pk and request.standing_sheets().exists():
            for name in {*WORK, "stretch"} & fields.keys():
                del fields[name]

    def places_used(self) -> list[str]:
        return Layer.objects.laid().filter(work_item__in=self.items).place_names()

    def sections(self) -> list[tuple[str, Any, list[forms.BoundField]]]:
        found = [(key, title, [self[each] for each in names if each in self.fields]) for key, title, names in _SECTIONS]
        return [section for section in found if section[2]]


class RequestForm(ClientRequestForm, StationedForm[LabRequest]):
    class Meta(ClientRequestForm.Meta):
        fields = [*ClientRequestForm.Meta.fields, "station", "staff_notes"]


def form_for(user: User, *args: Any, **kwargs: Any) -> ClientRequestForm:
    if user.can(Permission.REGISTER):
        return RequestForm(*args, asker=user, user=user, **kwargs)
    return ClientRequestForm(*args, asker=user, **kwargs)


class ScheduleForm(RecordForm[LabRequest]):
    """Who goes and when. It starts from the day that was asked for."""

    compaction_test = forms.TypedChoiceField(label=_("Compaction test"), coerce=int, empty_value=None, required=False)

    class Meta(RecordForm.Meta):
        model = LabRequest
        fields = ["technician", "scheduled_on", "scheduled_time", "compaction_test", "staff_notes"]
        field_classes = {"scheduled_on": DayField, "scheduled_time": ClockField}

    def __init__(self, *args: Any, unseen: Container[int] = (), **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        request = self.instance
        able = [each.pk for each in User.objects.filter(is_active=True) if services.may_do(each, request)]
        fields["technician"].queryset = User.objects.filter(pk__in=able).select_related("station")
        fields["technician"].label_from_instance = lambda each: (
            f"{each} · {each.station}" if each.station else str(each)
        )
        if request.technician_id:
            fields["technician"].help_text = _("Leave it blank to take the request off the schedule.")
        else:
            fields["technician"].required = True
            fields.pop("reason", None)
            self.initial["scheduled_on"] = max(filter(None, [request.wanted_on, timezone.localdate()]))
            self.initial["scheduled_time"] = request.wanted_time
        if request.is_for_layer and not request.is_opened and not request.retest_of_id:
            chosen = self.initial["compaction_test"] = setup.compaction_test_for(request)
            fields["compaction_test"].choices = compaction_choices(request.project, chosen, request.source, unseen)
        else:
            del fields["compaction_test"]
