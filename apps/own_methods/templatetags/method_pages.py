from django import template

from apps.core.i18n import localize_number
from apps.own_methods.definition import Definition, Quantity, Result
from apps.own_methods.schema import in_either_language, result_field

register = template.Library()


@register.filter
def called(named: Definition | Quantity) -> str:
    """Return a title or a label in the reader's language."""
    texts = (named.title, named.title_en) if isinstance(named, Definition) else (named.label, named.label_en)
    return str(in_either_language(*texts))


@register.filter
def value_of(text: str, quantity: Quantity) -> str:
    if isinstance(quantity, Result):
        return result_field(quantity).display(text) or "—"
    return (text if quantity.is_text else localize_number(text)) or "—"
