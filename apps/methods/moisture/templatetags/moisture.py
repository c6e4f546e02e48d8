from django import template

from apps.reports.printing.document import PrintedSheet

register = template.Library()


@register.simple_tag
def with_caveats(sheets: list[PrintedSheet]) -> list[PrintedSheet]:
    """Return the sheets of a combined report whose results must be read with its notes."""
    return [each for each in sheets if each.deviations or each.left_out or each.not_evaluated or each.repeat_disagrees]


@register.simple_tag
def have_places(sheets: list[PrintedSheet]) -> bool:
    return any(each["work_item"] or each["sample"]["place"] for each in sheets)
