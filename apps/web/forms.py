"""Form fields that read what Vietnamese technicians type, and the base of every record's form."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from html import escape
from typing import Any, TypeVar, cast

from django import forms
from django.db import models
from django.forms.renderers import TemplatesSetting
from django.forms.utils import flatatt
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from apps.audit.models import MAX_REASON_LENGTH, Record
from apps.core.columns import ReadingField, explained
from apps.core.dates import parse_date, with_year
from apps.core.i18n import display
from apps.core.messages import UnreadableError
from apps.core.numbers import parse_suggesting
from apps.core.text import tidy

R = TypeVar("R", bound=Record)
T = TypeVar("T")

_AHEAD = ("due_on", "valid_until")


class Renderer(TemplatesSetting):
    form_template_name = "web/form.html"
    field_template_name = "web/field.html"


def read(parse: Callable[[str], T], value: object) -> T | None:
    """Return what `parse` makes of a form's value, and raise its complaint as a field error."""
    if not (text := tidy(str("" if value is None else value))):
        return None
    try:
        return parse(text)
    except UnreadableError as error:
        # As a parameter, since django-filter would take a typed % for a slot.
        raise forms.ValidationError("%(cause)s", "invalid", {"cause": display(error.message)}) from error


class DayField(forms.DateField):
    # Not <input type="date">, whose order of day and month follows the browser's language.
    widget = forms.DateInput(attrs={"placeholder": _("dd/mm/yyyy"), "autocomplete": "off"})

    def to_python(self, value: object) -> date | None:
        return read(parse_date, value)


class PastDayField(DayField):
    """A date field that reads 18/12 as the latest such day. A date that may lie ahead needs its year."""

    def to_python(self, value: object) -> date | None:
        return super().to_python(with_year(str(value or "").strip(), timezone.localdate()))


class NumberField(forms.DecimalField):
    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off"})

    def to_python(self, value: object) -> Any:
        return read(parse_suggesting, value)

    def run_validators(self, value: Any) -> None:
        """Raise only the first complaint, since a number far out of range has too many digits as well."""
        try:
            super().run_validators(value)
        except forms.ValidationError as error:
            raise error.error_list[0] from None

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, Decimal):
            return value
        return display(value if self.decimal_places is None else value.normalize())


class SuggestingInput(forms.TextInput):
    """Free text, with a list to pick from."""

    template_name = "web/suggesting_input.html"

    def __init__(self, suggestions: Callable[[], list[str]]) -> None:
        super().__init__({"autocomplete": "off"})
        self.suggestions = suggestions

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        context = super().get_context(name, value, {**(attrs or {}), "list": f"{name}-suggestions"})
        return context | {"suggestions": self.suggestions()}


class NameSelect(forms.Select):
    """A list of every record by name. Django's own runs a template for each option, which is slow for a thousand."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        records, chosen = cast(Any, self.choices).queryset.values_list("pk", "name"), str(value)
        options = (f'<option value="{pk}"{" selected" * (str(pk) == chosen)}>{escape(text)}' for pk, text in records)
        select = '<select name="{}"{}><option value="">{}{}</select>'
        return format_html(select, name, flatatt(self.attrs | (attrs or {})), _("All"), SafeString("".join(options)))


class RecordsField(forms.ModelMultipleChoiceField[Any]):
    """A choice of records by id. Django's own lets an id that is too large for SQLite through, to fail there."""

    def clean(self, value: Any) -> Any:
        if isinstance(value, list) and any(len(str(each)) > 18 for each in value):
            raise forms.ValidationError(self.error_messages["invalid_list"], "invalid_list")
        return super().clean(value)


class ReasonField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=MAX_REASON_LENGTH, **options)


def form_field(field: models.Field, **options: Any) -> forms.Field | None:
    if isinstance(field, models.DateField):
        options.setdefault("form_class", DayField if field.name in _AHEAD else PastDayField)
    elif isinstance(field, models.DecimalField | ReadingField):
        options.setdefault("form_class", NumberField)
    elif isinstance(field, models.TextField):
        options.setdefault("widget", forms.Textarea(attrs={"rows": 2}))
    elif isinstance(field, models.ManyToManyField):
        options.setdefault("form_class", RecordsField)
    made = field.formfield(**options)
    if made and isinstance(field, models.DecimalField | models.IntegerField) and not field.choices:
        made.validators = explained(field.validators, field.name)
    return made


class RecordForm(forms.ModelForm[R]):
    """A form that edits a record without saving it: that is the service's work."""

    class Meta:
        formfield_callback = form_field

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance._state.adding:
            self.fields["seen"] = forms.IntegerField(widget=forms.HiddenInput, initial=self.instance.version)
            self.fields["reason"] = ReasonField(label=_("Reason for the change"), required=False)

    @property
    def record(self) -> R:
        """The edited record, at the version that its editor saw."""
        self.instance.version = self.cleaned_data.get("seen", self.instance.version)
        return self.instance

    @property
    def reason(self) -> str:
        return str(self.cleaned_data.get("reason", ""))

    def catch_up(self) -> None:
        """Let the next save through, now that the editor has been told of a colleague's change."""
        stored = type(self.instance)._default_manager.get(pk=self.instance.pk)
        self.data = {**dict(self.data.items()), "seen": stored.version}
