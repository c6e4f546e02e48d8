"""Filters for report templates, which render in Vietnamese."""

from datetime import date

from django import template
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django_stubs_ext import StrOrPromise

from apps.core.i18n import display
from apps.reports.document import in_english
from apps.sheets.layout import Block

register = template.Library()


@register.filter
def both(label: StrOrPromise) -> SafeString:
    """A lazy label, such as `_("Client")`, followed by its English. The style sheet hides that unless wanted."""
    return format_html('{}<span class="en" lang="en">{}</span>', label, in_english(label))


@register.filter
def first_sentence(text: str) -> str:
    return text.partition(". ")[0].removesuffix(".") + "."


@register.simple_tag(takes_context=True)
def quantity(context: template.Context, path: str) -> SafeString:
    """A reading or a result of the sheet, with its label, symbol and unit."""
    return mark_safe(render_to_string("reports/pdf/quantity.html", {"of": context["sheet"].quantity(path)}).strip())


@register.inclusion_tag("reports/pdf/listed.html", takes_context=True)
def listed(context: template.Context, paths: str, heading: StrOrPromise = "") -> dict[str, object]:
    """Rows for a `listed` table, one quantity to a row."""
    return {"heading": heading, "quantities": [context["sheet"].quantity(path) for path in paths.split()]}


@register.filter
def present(items: list[object]) -> list[object]:
    return [each for each in items if each]


@register.filter
def only(block: Block, names: str) -> Block:
    return block.only(names.split())


@register.filter
def plus(block: Block, other: Block) -> Block:
    """The rows of two sections of one table."""
    return Block(block.section, [*block.rows, *other.rows])


@register.filter
def day(iso: str) -> str:
    return display(date.fromisoformat(iso)) if iso else "—"
