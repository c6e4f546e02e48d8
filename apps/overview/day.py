"""The home page's counts: the laboratory's or one station's work for the day."""

from collections.abc import Callable
from typing import NamedTuple

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.scope import EVERYWHERE, Scope
from apps.equipment.filters import needing_attention
from apps.gateway.filters import DEVICES_STATION
from apps.gateway.models import Reading, Upload
from apps.overview.panels import Panel
from apps.overview.work import url_of, waiting_in
from apps.sheets.filters import by_status
from apps.sheets.models import Sheet


class Tile(NamedTuple):
    key: str
    title: str
    count: int  # type: ignore[assignment]
    url: str
    is_pressing: bool = False
    panel: Panel | None = None  # lists what it counts, and stands for it on the page


registered_tiles: list[Callable[[Scope, User], Tile | None]] = []  # higher apps add theirs as they load


def _sheets_tile(scope: Scope, status: str, title: str, is_pressing: bool = False) -> Tile:
    count = by_status(Sheet.objects.filter(scope.q()), "", status).count()
    return Tile(status, title, count, f"{reverse('sheets:list')}?status={status}{scope.query}", is_pressing)


def _count_due(scope: Scope, place: str) -> int:
    return waiting_in(place).filter(scope.q(), next_step_at__lte=timezone.now()).count()


def tiles(user: User, scope: Scope = EVERYWHERE) -> list[Tile]:
    unplaced = sum(scope.narrow(each.objects.waiting(), DEVICES_STATION).count() for each in (Reading, Upload))
    soaked = _count_due(scope, "tank")
    falling_due = len(needing_attention(scope))
    calibrations = f"{reverse('equipment:list')}?state=attention{scope.query}"
    return [
        _sheets_tile(scope, "overdue", _("Overdue"), is_pressing=True),
        _sheets_tile(scope, "due", _("Due within three days")),
        Tile("weighing", _("Due for weighing"), _count_due(scope, "oven"), url_of("weighing", scope)),
        *([Tile("soaking", _("Soaking ended"), soaked, url_of("soaking", scope), is_pressing=True)] if soaked else []),
        _sheets_tile(scope, "submitted", _("Awaiting approval")),
        *filter(None, (make_tile(scope, user) for make_tile in registered_tiles)),
        Tile("unplaced", _("Unplaced readings"), unplaced, f"{reverse('gateway:readings')}?state=waiting{scope.query}"),
        Tile("calibration", _("Calibrations falling due"), falling_due, calibrations),
    ]
