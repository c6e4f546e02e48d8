from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core.fields import Field
from apps.core.numbers import plain
from apps.quality.uncertainty import services
from apps.quality.uncertainty.scatter import Meaning
from apps.web.forms import NumberField


class KindForm(forms.Form):
    kind = forms.ChoiceField(label=_("Test"), choices=lambda: [(each.slug, each.title) for each in services.kinds()])


class FigureForm(forms.Form):
    quantity = forms.ChoiceField(label=_("Quantity"))
    value = NumberField(label=_("Figure"))
    is_relative = forms.TypedChoiceField(
        label=_("Given in"),
        choices=[("0", _("The quantity's own unit")), ("1", _("Percent of its value"))],
        coerce=lambda text: text == "1",
    )
    meaning = forms.ChoiceField(label=_("What the figure is"), choices=[("", "—"), *Meaning.choices])
    source = forms.CharField(
        label=_("Where it comes from"), max_length=services.MOST_SOURCE_LENGTH, widget=forms.Textarea({"rows": 2})
    )
    seen = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: Any, quantities: Mapping[str, Field] | None = None, **options: Any) -> None:
        super().__init__(data, **options)
        choices = [(name, each.label_and_unit) for name, each in (quantities or {}).items()]
        self.fields["quantity"].choices = choices  # type: ignore[attr-defined]

    @property
    def figure(self) -> dict[str, Any]:
        given = {name: value for name, value in self.cleaned_data.items() if name != "seen"}
        return given | {"value": plain(given["value"])}


class VersionForm(forms.Form):
    version = forms.IntegerField()
