from typing import Any

from django import template
from django.db.models import QuerySet
from django_stubs_ext import StrOrPromise

from apps.accounts.scope import Scope
from apps.core.i18n import display
from apps.layers import grounds
from apps.layers.overview import failed_layers
from apps.samples.models import Layer, Side
from apps.sheets.models import Sheet

register = template.Library()


@register.simple_tag
def latest_failed_layers(scope: Scope) -> QuerySet[Layer]:
    return failed_layers(scope)[:10]


@register.simple_tag
def has_chainages(failures: list[dict[str, Any]]) -> bool:
    return any(test["chainage"] for failure in failures for test in failure["tests"])


@register.simple_tag
def late_deviations(layer: Layer) -> list[str]:
    return [display(each.message) for each in grounds.late_findings([layer])[layer]]


@register.filter
def calls_for_retest(sheet: Sheet) -> bool:
    codes = [each["code"] for each in sheet.outcome["findings"]]
    return bool(sheet.outcome["results"].get("failed_points")) or "allowance_exceeded" in codes


@register.filter
def side_label(side: str) -> StrOrPromise:
    return Side(side).label
