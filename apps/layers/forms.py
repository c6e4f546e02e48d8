from collections.abc import Container
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.accounts.station_forms import StationedForm
from apps.core import registry
from apps.equipment.categories import Category
from apps.equipment.models import Equipment, State
from apps.layers import field_sheets
from apps.samples.models import Layer, Project
from apps.samples.placing import PlacedForm
from apps.sheets.links.sources import in_brief, on_offer
from apps.sheets.models import Sheet
from apps.web.forms import RecordForm


def compaction_choices(project: Project, chosen: int | None, source: str, unseen: Container[int]) -> dict[str, Any]:
    """Return the compaction tests to choose from: the project's own, then those of the others in a group."""
    cell = registry.get(field_sheets.KIND).schema.sources({})["source"]
    offered = [*on_offer(project, cell, source), *Sheet.objects.for_lists().filter(pk=chosen or 0, kind_slug=cell.kind)]
    labels = {each: each.subject_code if each.pk in unseen else in_brief(each, project) for each in offered}
    own = {str(each.pk): label for each, label in labels.items() if each.approved_for_id == project.pk}
    others = {str(each.pk): label for each, label in labels.items() if each.approved_for_id != project.pk}
    return {"": "", **own, **({str(_("Other projects")): others} if others else {})}


class LayerForm(PlacedForm[Layer], StationedForm[Layer]):
    """A form for a new or stored layer, whose work item is already set."""

    compaction_test = forms.TypedChoiceField(label=_("Compaction test"), coerce=int, empty_value=None, required=False)
    cone = forms.ChoiceField(label=_("Sand cone"), required=False)

    field_order = ["stretch", "number", "side", "compaction_test", "cone"]

    class Meta(RecordForm.Meta):
        model = Layer
        fields = ["number", "side", "compaction_test", "thickness_cm", "level_m", "width_m", "material_source"]
        fields += ["witness", "station"]
        help_texts = {"witness": ""}  # the form must fit a phone's screen

    def __init__(self, *args: Any, unseen: Container[int] = (), **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        layer = self.instance
        chosen, source = (
            layer.compaction_test or self.initial.get("compaction_test"),
            self.initial.get("material_source"),
        )
        fields["compaction_test"].choices = compaction_choices(layer.work_item.project, chosen, source or "", unseen)
        cones = Equipment.objects.filter(category=Category.SAND_CONE, state=State.IN_SERVICE)
        cones = cones.own_first(self.initial.get("station"))
        names = {each.code: f"{each.code} · {each.station}" if each.station else each.code for each in cones}
        fields["cone"].choices = {"": "", **names}
        if layer.pk or not cones:
            del self.fields["cone"]

    def places_used(self) -> list[str]:
        return Layer.objects.laid().filter(work_item__project=self.instance.work_item.project_id).place_names()


class KindChoiceForm(forms.Form):
    kind = forms.TypedChoiceField(choices=registry.choices, coerce=registry.get)


class SheetChoiceForm(forms.Form):
    sheet = forms.ModelChoiceField(Sheet.objects.filter(kind_slug=field_sheets.KIND))
    reason = forms.CharField(required=False)
