"""History entries put into words."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist, ValidationError
from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.audit.models import Entry
from apps.core.i18n import display


@dataclass(frozen=True)
class Line:
    entry: Entry
    label: str
    old: str
    new: str


Wording = Callable[[Entry], Line]


def record_line(entry: Entry) -> Line:
    """An entry about a model's field, with the label and formats that the field's form uses."""
    with suppress(LookupError, FieldDoesNotExist):
        field = apps.get_model(entry.subject_type)._meta.get_field(entry.field)
        if isinstance(field, models.Field):
            return Line(entry, str(capfirst(field.verbose_name)), _shown(field, entry.old), _shown(field, entry.new))
    return Line(entry, entry.field, entry.old, entry.new)


def _shown(field: models.Field, text: str) -> str:
    if not text or field.is_relation:
        return text
    if field.choices:
        return str({str(value): label for value, label in field.flatchoices}.get(text, text))
    with suppress(ValidationError):
        value = field.to_python(text)
        return (_("Yes") if value else _("No")) if isinstance(value, bool) else display(value)
    return text
