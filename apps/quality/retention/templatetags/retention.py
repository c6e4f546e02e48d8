from typing import Any

from django import template

from apps.accounts.scope import Scope
from apps.quality.retention import services, store
from apps.samples.models import Sample
from apps.sheets.models import Sheet

register = template.Library()
register.filter("kept_lines", store.lines_of)


@register.simple_tag
def kept_line(sample: Sample) -> store.Line | None:
    found = list(store.real_samples().filter(pk=sample.pk, keeping__isnull=False))
    return store.lines_of(found)[0] if found else None


@register.simple_tag
def lacks_its_sample(sheet: Sheet) -> bool:
    return sheet.is_open and services.tests_without_a_sample().filter(pk=sheet.pk).exists()


@register.simple_tag(takes_context=True)
def due_places(context: Any) -> list[dict[str, Any]]:
    """Count what is due at the station whose list is on show."""
    scope = Scope.asked(context["request"])
    return store.due_by_place((scope if scope.is_asked else Scope()).narrow(store.real_samples()))


@register.simple_tag
def store_counts() -> dict[str, int]:
    return {state: store.in_state(store.real_samples(), state).count() for state in (store.State.KEPT, store.State.DUE)}
