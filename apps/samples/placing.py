"""How the form and the API take where a `Placed` record lies."""

from contextlib import suppress
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core.messages import UnreadableError
from apps.core.places import Place, label_of, parse_place
from apps.samples.models.placed import MAX_PLACE_LENGTH, P
from apps.web.api.serializers import RecordSerializer
from apps.web.forms import RecordForm, SuggestingInput, read

MAX_TYPED_LENGTH = MAX_PLACE_LENGTH + 40  # a name and its stretch


class PlaceField(forms.CharField):
    """One box for a stretch, a ramp with its stretch, a single chainage or a name. It cleans to a `Place`."""

    def __init__(self, **options: Any) -> None:
        usual: dict[str, Any] = {"label": _("Chainages or place"), "max_length": MAX_TYPED_LENGTH}
        super().__init__(**usual | options)
        self.widget.attrs |= {"placeholder": _("Km 74+400 – Km 74+600, or Abutment M1"), "autocomplete": "off"}

    def clean(self, value: object) -> Place | None:
        return read(parse_place, super().clean(value))


class PlacedForm(RecordForm[P]):
    """A record's form in which one box, `stretch`, stands for `place`, `from_m` and `to_m`."""

    stretch = PlaceField(widget=SuggestingInput(list))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        box: Any = self.fields["stretch"]
        box.required, box.widget.suggestions = self.instance.needs_place, self.places_used
        self.initial.setdefault("stretch", self.instance.stretch)

    def places_used(self) -> list[str]:
        """Return the names that the box suggests."""
        return []

    def clean(self) -> None:
        super().clean()
        if "stretch" in self.cleaned_data:
            self.instance.where = self.cleaned_data["stretch"] or Place()

    def add_error(self, field: str | None, error: Any) -> None:
        """Show the first error about the three columns at their one box."""
        errors = getattr(error, "error_dict", {})
        if (found := [errors.pop(name) for name in ("place", "from_m", "to_m") if name in errors]) and (
            not self.has_error("stretch")
        ):
            errors["stretch"] = found[0]
        super().add_error(field, error)


class PlacedSerializer(RecordSerializer):
    """A record's serializer whose `place` is a name, or all that the form's box takes. Exclude `place_key`."""

    def get_extra_kwargs(self) -> dict[str, Any]:
        text = (
            "Blank on the main line. A name alone is a place such as an abutment, and with `from_m` and `to_m` a ramp. "
            "It may hold its chainages, as in “Nhánh N1 Km0+100 - Km0+250” or “Km76+350”."
        )
        return {"place": {"max_length": MAX_TYPED_LENGTH, "help_text": text}} | super().get_extra_kwargs()

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        """A change may give chainages both in `place` and beside it, and those that were changed count."""
        if not (stored := self.instance):
            return given
        place, ends = given.get("place", stored.place), [given.get(n, getattr(stored, n)) for n in ("from_m", "to_m")]
        is_moved = ends != [stored.from_m, stored.to_m]
        if place != stored.place and not is_moved:
            with suppress(UnreadableError):  # the record says what is wrong with it
                if parse_place(place).from_m is not None:
                    return given | {"from_m": None, "to_m": None}
        is_named_for_chainage = place == stored.place and stored.is_at_chainage
        if is_moved and is_named_for_chainage and (ends[0] == ends[1] or not label_of(place)):
            return given | {"place": label_of(place)}
        return given
