"""Site stations: keeping them, and which one a new record belongs to."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts import patterns
from apps.accounts.access import require
from apps.accounts.models import MAIN_OFFICE, Laboratory, Station, User
from apps.accounts.roles import Permission
from apps.accounts.signals import station_added
from apps.audit import services as audit
from apps.core.text import fold, tidy

_USUAL_PATTERNS = {"sample_pattern": "%s-M{yy}-{seq:4}", "report_pattern": "{seq:4}/{year}/%s/{lab}"}


@transaction.atomic
def save_station(actor: User, station: Station, reason: str = "") -> None:
    require(actor, Permission.MANAGE)
    laboratory, is_new = Laboratory.objects.select_for_update(no_key=True).get(), not station.pk
    audit.check(station)
    others = list(Station.objects.exclude(pk=station.pk))
    taken = {fold(name) for other in others for name in (other.name, other.code)}
    if clashes := [name for name in ("name", "code") if fold(getattr(station, name)) in taken - {""}]:
        raise ValidationError(dict.fromkeys(clashes, _("Another station has this name or code.")))
    station.code = tidy(station.code) or _free_code([laboratory, *others], taken, laboratory.code)
    for name, usual in _USUAL_PATTERNS.items():
        setattr(station, name, getattr(station, name) or usual % station.code)
    refuse_shared_numbers(station, [laboratory, *others], laboratory.code)
    audit.save(actor, station, reason)
    if is_new:
        station_added.send(Station, station=station)


def _free_code(places: list[Laboratory | Station], taken: set[str], lab: str) -> str:
    """Return the first of T1, T2 and so on whose usual numbers are nobody else's."""

    def is_free(code: str) -> bool:
        pairs = ((usual % code, getattr(place, name)) for name, usual in _USUAL_PATTERNS.items() for place in places)
        return fold(code) not in taken and not any(patterns.overlap(*pair, lab) for pair in pairs)

    return next(filter(is_free, (f"{letter}{number}" for letter in "TS" for number in range(1, 1000))))


def refuse_shared_numbers(place: Laboratory | Station, others: list[Any], lab: str) -> None:
    """Raise if one of the place's patterns could give a number that another place's gives."""
    message = _("This pattern could give the same numbers as that of: %(place)s. Put a code of its own in it.")
    errors = {
        name: message % {"place": other if isinstance(other, Station) else MAIN_OFFICE}
        for name in _USUAL_PATTERNS
        for other in others
        if patterns.overlap(getattr(place, name), getattr(other, name), lab)
    }
    if errors:
        raise ValidationError(errors)


def if_open(station: Station | None) -> Station | None:
    """Return where a station's new work is done: there, or at the main office once it has closed."""
    return station if station and station.is_open else None


def settle_station(actor: User, record: Any) -> None:
    """Give a new record its author's station, unless one was chosen. Refuse to put a record at a closed station."""
    is_new = record._state.adding
    if is_new and not (record.station_id or getattr(record, "is_station_chosen", False)):
        record.station = if_open(actor.station)
    elif record.station and not record.station.is_open:
        stays = not is_new and record.__class__._default_manager.filter(pk=record.pk, station=record.station).exists()
        if not stays:
            raise ValidationError({"station": _("This station is closed, so it takes no new work.")})
