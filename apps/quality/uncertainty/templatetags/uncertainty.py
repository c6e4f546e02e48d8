from typing import Any

from django import template

from apps.core.cells import pattern_of
from apps.core.i18n import in_active_language
from apps.quality.uncertainty.estimates import in_order
from apps.quality.uncertainty.models import Budget, State
from apps.sheets.models import Sheet
from apps.sheets.uncertainty import named, plus_minus, statement_of

register = template.Library()


@register.simple_tag
def budgets_in_force() -> list[Budget]:
    return list(Budget.objects.filter(status=State.APPROVED).only("kind_slug", "kind_key").order_by("kind_slug"))


@register.simple_tag
def stated_uncertainty(sheet: Sheet) -> dict[str, Any] | None:
    """Return what the sheet's report says of uncertainty, in words."""
    if not (statement := statement_of(sheet)):
        return None
    schema, reported, expanded = sheet.kind.schema, sheet.outcome["reported"], statement["expanded"]
    fields = {path: schema.results[pattern_of(path)] for path in in_order(sheet.kind, expanded)}
    headline = sheet.kind.headline
    lines = [
        (path, field, field.display(reported[path]) + plus_minus(field, expanded[path]))
        for path, field in fields.items()
    ]
    return {
        "budget": statement["budget"],
        "results": [(field, text) for path, field, text in lines if path in headline],
        "points": [(schema.specimen(path)[0], field, text) for path, field, text in lines if path not in headline],
        "omitted": [
            (named(schema, each["results"]), in_active_language(each["reason"])) for each in statement["not_evaluated"]
        ],
    }
