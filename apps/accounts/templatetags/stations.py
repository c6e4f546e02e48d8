from typing import Any

from django import template
from django.utils.translation import gettext as _

from apps.accounts.models import MAIN_OFFICE, Station
from apps.accounts.roles import Permission

register = template.Library()


@register.inclusion_tag("accounts/station_tabs.html", takes_context=True)
def station_tabs(context: Any, shown: str) -> dict[str, Any]:
    """Offer the same page for each station. `shown` is the key of its present scope."""
    stations = Station.objects.all() if context["request"].user.can(Permission.VIEW) else ()
    own = [(str(each.pk), each.name) for each in stations if each.is_open or str(each.pk) == shown]
    tabs = [("all", _("Whole laboratory")), ("main", str(MAIN_OFFICE)), *own] if stations else []
    return {"tabs": tabs, "shown": shown, "request": context["request"]}
