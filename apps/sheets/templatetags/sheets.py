from typing import Any

from django import template

from apps.core.findings import StoredFinding
from apps.core.i18n import localize_number
from apps.sheets.origins import by_cell
from apps.sheets.worksheet import Worksheet

register = template.Library()


@register.filter
def cited_in(clause: str, sheet: Any) -> str:
    """A clause as a sheet or a printed sheet cites it, or nothing if it cannot."""
    return str(sheet.cite(clause))


@register.inclusion_tag("sheets/parts/finding.html", takes_context=True)
def finding_text(context: template.Context, finding: StoredFinding) -> dict[str, Any]:
    """Its sentences, a link to its cell, and for whoever may type there a button that takes its suggestion."""
    worksheet: Worksheet = context["worksheet"]
    cell, suggestion = finding["cell"], finding.get("suggestion", "")
    is_offered = context["editing"] and cell not in by_cell(worksheet.sheet.origins)
    label = worksheet.kind.schema.describe(cell)
    return {
        "finding": finding,
        "clause": worksheet.sheet.cite(finding["clause"]),
        "label": label if label != cell else "",
        "suggestion": localize_number(suggestion) if is_offered else "",
    }
