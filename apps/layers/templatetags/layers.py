from typing import Any

from django import template
from django.db.models import QuerySet
from django_stubs_ext import StrOrPromise

from apps.layers.overview import failed_layers
from apps.samples.models import Layer, Side

register = template.Library()


@register.simple_tag
def latest_failed_layers() -> QuerySet[Layer]:
    return failed_layers()[:10]


@register.simple_tag
def has_chainages(failures: list[dict[str, Any]]) -> bool:
    return any(test["chainage"] for failure in failures for test in failure["tests"])


@register.filter
def side_label(side: str) -> StrOrPromise:
    return Side(side).label
