"""Tags and filters that every template has."""

from collections.abc import Mapping
from decimal import Decimal
from functools import reduce
from typing import Any
from uuid import uuid4

from django import template
from django.core.paginator import Page
from django.db.models import Model
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from apps.audit import sentences
from apps.core import i18n
from apps.core.chainage import format_chainage
from apps.web import slots

register = template.Library()
register.filter("occasions", sentences.occasions)
register.filter("in_language", i18n.in_active_language)


@register.simple_tag(takes_context=True)
def slot(context: Any, slot_name: str, **values: Any) -> SafeString:
    """Render the templates that other apps have for this place. See `apps.web.slots`."""
    with context.push(values):
        names = slots.templates().get(slot_name, ())
        parts = [context.template.engine.get_template(name).render(context) for name in names]
    return SafeString("".join(parts).strip())


@register.simple_tag
def once_token() -> SafeString:
    """Return a hidden field that makes a form's second submission harmless. See `apps.web.pages.act_once`."""
    return format_html('<input type="hidden" name="once" value="{}">', uuid4().hex)


@register.filter
def symbol(text: str) -> SafeString:
    """Return a quantity's symbol, with what follows an underscore as a subscript."""
    letter, _underscore, subscript = text.partition("_")
    return format_html("{}<sub>{}</sub>", letter, subscript) if subscript else format_html("{}", letter)


@register.filter
def unbroken(place: object) -> str:
    """Keep each chainage in a text on one line."""
    return str(place).replace("Km ", "Km\N{NO-BREAK SPACE}")


@register.filter
def shown(value: object) -> str:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    return "—" if value in (None, "") else i18n.display(value)


@register.filter
def number(text: str) -> str:
    """Return a number's canonical text with the reader's decimal mark, or a dash for none."""
    return i18n.localize_number(text) or "—"


@register.filter
def money(amount: int | None) -> str:
    return "—" if amount is None else f"{amount:,}".replace(",", "." if get_language() == "vi" else ",")


@register.filter
def chainage(metres: Decimal | None) -> str:
    return "—" if metres is None else i18n.localize_number(format_chainage(metres))


@register.filter
def item(mapping: Mapping[str, Any], key: str) -> Any:
    return mapping.get(key, "")


@register.inclusion_tag("web/facts.html")
def facts(record: Model, *paths: str) -> dict[str, Any]:
    """Show a record's fields under their labels. A path can pass through a relation, as in `project.client`.

    Blank ones are left out, unless all are: the labels then say what could be given.
    """
    found = []
    for path in paths:
        *relations, name = path.split(".")
        owner: Any = reduce(getattr, relations, record)
        field, value = owner._meta.get_field(name), getattr(owner, name)
        url = value.get_absolute_url() if hasattr(value, "get_absolute_url") else ""
        found.append((field.verbose_name, dict(field.flatchoices).get(value, value), url))
    return {"facts": [fact for fact in found if fact[1] not in (None, "")] or found}


@register.filter
def is_unseen_by(record: Any, user: Any) -> bool:
    """Whether a sheet or a report holds a result that is kept from `user`, who has its repeat in hand."""
    return bool(unseen := getattr(user, "unseen", ())) and record.is_among(unseen)


@register.filter
def verdict_for(record: Any, user: Any) -> Any:
    """Return the verdict of a sheet or a report as it stands today, as far as `user` may see it."""
    return record.standing(getattr(user, "unseen", ())) if hasattr(record, "is_among") else None


@register.inclusion_tag("web/chip.html", takes_context=True)
def chip(context: template.Context, record: Any) -> dict[str, Any]:
    """Show a record's status. A sheet's or a report's verdict comes first, and takes the colour from it."""
    verdict = verdict_for(record, context.request.user) if hasattr(context, "request") else None
    return {"status": record.status, "label": record.get_status_display(), "verdict": verdict}


@register.inclusion_tag("web/sort_header.html", takes_context=True)
def sort_header(context: template.Context, name: str, label: str) -> dict[str, Any]:
    """Show a column heading, which sorts the list if the table is a list page's."""
    if context.get("filters") is None:
        return {"label": label}
    query = context["request"].GET
    direction = {name: "ascending", f"-{name}": "descending"}.get(query.get("sort", ""))
    sort = f"-{name}" if direction == "ascending" else name
    return {"label": label, "query": query, "sort": sort, "direction": direction}


@register.inclusion_tag("web/pager.html", takes_context=True)
def pager(context: template.Context, page: Page[Any]) -> dict[str, Any]:
    return {"page": page, "request": context["request"]}


@register.inclusion_tag("web/nav_link.html", takes_context=True)
def nav_link(context: template.Context, url: str, label: str) -> dict[str, Any]:
    path = context["request"].path
    return {"url": url, "label": label, "current": path == url or (url != "/" and path.startswith(url))}
