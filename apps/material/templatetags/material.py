from typing import Any

from django import template

from apps.core.fields import Field
from apps.material.schema import JUDGED, TESTS
from apps.reports.document import PrintedSheet

register = template.Library()

# The sieves that the classifications do not take are on the chart, and in the grading's own report.
_UNPRINTED = {f"passing_{size}_mm_pct" for size in ("50", "37_5", "25", "10", "9_5", "0_5", "0_25", "0_1")}
_UNPRINTED |= {"cbr_density_g_cm3"}


@register.simple_tag
def tests_of(sheet: PrintedSheet) -> list[dict[str, Any]]:
    """Each test that gave values, with its report, or with none if they were typed."""
    found = [
        {
            "title": section.title,
            "source": sheet.source.get(section.fields[0].name),
            "quantities": [
                sheet.value[each.name] for each in section.fields[1:] if each.name in sheet.value.keys() - _UNPRINTED
            ],
        }
        for section in TESTS
    ]
    return [each for each in found if each["quantities"]]


@register.filter
def judged_field(name: str) -> Field | None:
    return JUDGED.get(name)


@register.filter
def has_interpolated(checks: list[dict[str, Any]]) -> bool:
    return any(each["is_interpolated"] for each in checks)
