"""Filters for report templates, which render in Vietnamese."""

from datetime import date

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django_stubs_ext import StrOrPromise

from apps.core.i18n import display
from apps.reports.document import in_english

register = template.Library()


@register.filter
def both(label: StrOrPromise) -> SafeString:
    """A lazy label, such as `_("Client")`, followed by its English. The style sheet hides that unless wanted."""
    return format_html('{}<span class="en" lang="en">{}</span>', label, in_english(label))


@register.filter
def first_sentence(text: str) -> str:
    return text.partition(". ")[0].removesuffix(".") + "."


@register.filter
def day(iso: str) -> str:
    return display(date.fromisoformat(iso)) if iso else "—"
