"""What layers add to the home page and the search."""

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.scope import Scope
from apps.layers.filters import at_or_named
from apps.overview.day import Tile
from apps.samples.models import Layer


def failed_layers(scope: Scope) -> QuerySet[Layer]:
    return Layer.objects.laid().failing().filter(scope.q()).select_related("work_item__project")


def failed_tile(scope: Scope) -> Tile:
    url = f"{reverse('layers:list')}?state=failing{scope.query}"
    return Tile("failed_layers", _("Layers that failed"), failed_layers(scope).count(), url, is_pressing=True)


def layers_found(query: str) -> QuerySet[Layer]:
    found = at_or_named(Layer.objects.laid(), query)
    return found.select_related("work_item__project").order_by("-work_item_id", "place_key", "-number")
