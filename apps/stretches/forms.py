from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import MAIN_OFFICE, Station
from apps.samples.placing import PlacedForm
from apps.stretches.models import Stretch
from apps.web.forms import RecordForm


class StretchForm(PlacedForm[Stretch]):
    """A form for a new summary, whose work item is already set."""

    places = forms.MultipleChoiceField(
        label=_("Further places"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Each is covered whole. A place at a chainage within the stretch is covered anyway."),
    )
    station = forms.ModelChoiceField(
        Station.objects.filter(is_open=True), label=_("Station"), required=False, empty_label=MAIN_OFFICE
    )

    field_order = ["stretch", "side", "places", "station"]

    class Meta(RecordForm.Meta):
        model = Stretch
        fields = ["side", "places"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        fields["stretch"].help_text = _("With this blank and no place ticked, it covers the whole work item.")
        fields["places"].choices = [(name, name) for name in self.places_used()]
        if not fields["places"].choices:
            del self.fields["places"]
        if not fields["station"].queryset.exists():
            del self.fields["station"]

    def places_used(self) -> list[str]:
        return self.instance.work_item.layers.laid().place_names()
