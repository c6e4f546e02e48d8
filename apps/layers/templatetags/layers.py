from typing import Any

from django import template
from django.db.models import QuerySet
from django_stubs_ext import StrOrPromise

from apps.accounts.models import User
from apps.core.guard_band import CONDITIONAL
from apps.core.i18n import display
from apps.layers import grounds
from apps.layers.calculation.retests import Failure
from apps.layers.compaction import compaction_of
from apps.layers.overview import layers_found
from apps.overview.search import SHOWN
from apps.samples.models import Layer, Project, Side
from apps.samples.models.layer import LAYER_VERDICTS
from apps.sheets.models import Sheet

register = template.Library()
register.simple_tag(compaction_of)


@register.simple_tag
def layers_sought(user: User, query: str, project: Project | None) -> QuerySet[Layer]:
    """Return the first few layers that a client's search of the reports finds."""
    projects = [project] if project else user.visible_projects()
    return layers_found(query).filter(work_item__project__in=projects)[:SHOWN]


@register.filter
def has_layers(project: Project) -> bool:
    return Layer.objects.laid().filter(work_item__project=project).exists()


@register.simple_tag
def has_chainages(failures: list[dict[str, Any]]) -> bool:
    return any(test["chainage"] for failure in failures for test in failure["tests"])


@register.filter
def go_beyond_the_points(failures: list[dict[str, Any]]) -> bool:
    """Whether a layer's failures tell more than the report's own table: a retest, another report or an allowance."""
    return any(each.get("is_allowed") or len(each["tests"]) > 1 or each["tests"][0]["report"] for each in failures)


@register.simple_tag
def late_deviations(layer: Layer) -> list[str]:
    return [display(each.message) for each in grounds.late_findings([layer])[layer]]


@register.filter
def calls_for_retest(sheet: Sheet) -> bool:
    codes = [each["code"] for each in sheet.outcome["findings"]]
    results = sheet.outcome["results"]
    return bool(results.get("failed_points")) or results.get("verdict") in CONDITIONAL or "allowance_exceeded" in codes


@register.filter
def has_conditional(failures: list[Failure]) -> bool:
    return any(each.spot.conditional for each in failures)


@register.filter
def layer_verdict(state: str) -> StrOrPromise:
    return LAYER_VERDICTS[state]


@register.filter
def side_label(side: str) -> StrOrPromise:
    return Side(side).label
