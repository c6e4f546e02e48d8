"""What layers add to the home page and the search."""

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.scope import Scope
from apps.layers.filters import at_or_named
from apps.overview.day import Tile
from apps.overview.panels import Panel, Urgency
from apps.samples.models import Layer


def failed_layers(scope: Scope) -> QuerySet[Layer]:
    return Layer.objects.laid().failing().filter(scope.q()).select_related("work_item__project")


def failed_tile(scope: Scope, user: User) -> Tile:
    url = f"{reverse('layers:list')}?state=failing{scope.query}"
    rows = failed_layers(scope).exclude(samples__sheets__in=user.unseen)  # being listed would tell their verdict
    panel = Panel("failed-layers", _("Layers that failed"), url, rows, "layers/home_row.html", Urgency.ALARM)
    return Tile("failed_layers", panel.title, panel.count, url, panel=panel)


def layers_found(query: str) -> QuerySet[Layer]:
    found = at_or_named(Layer.objects.laid(), query)
    return found.select_related("work_item__project").order_by("-work_item_id", "place_key", "-number")
