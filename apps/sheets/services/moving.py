"""Changing the station at which an open test is made. An approved sheet stays where it was made."""

from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import MAIN_OFFICE, Station, User
from apps.accounts.roles import Permission
from apps.accounts.stations import settle_station
from apps.audit import services as audit
from apps.audit.models import Action
from apps.equipment.models import Equipment
from apps.samples.models import Sample
from apps.sheets import origins
from apps.sheets.links.records import Links
from apps.sheets.models import EDITABLE, OPEN, Sheet, Status
from apps.sheets.services.cells import locked, note_links, recalculate_later
from apps.sheets.services.locking import lock, move
from apps.sheets.storage import Store


@transaction.atomic
def set_station(actor: User, sheet: Sheet, station: Station | None, version: int | None = None) -> None:
    """Say where one test is made, which need not be where its sample is registered."""
    require(actor, Permission.ENTER, sheet.kind_slug)
    relocate(actor, sheet, station, version)


def relocate(actor: User, sheet: Sheet, station: Station | None, version: int | None = None) -> None:
    """Move an open sheet, for a caller that has checked `actor`'s right to."""
    lock(sheet, OPEN, version)
    if sheet.station != station:
        _relocate(actor, sheet, station, "")


def follow_move(subject: Sample | Equipment, actor: User, before: Station | None, reason: str, **signal: Any) -> None:
    """Move a sample's or an item's open sheets with it, but for amendments and tests that are made elsewhere."""
    own = subject.sheets if isinstance(subject, Sample) else subject.calibration_sheets
    for sheet in locked(own.open().filter(station=before, amends=None)):
        _relocate(actor, sheet, subject.station, audit.clean_reason(reason))
    for sheet in locked(subject.sheets.filter(status__in=EDITABLE)) if isinstance(subject, Equipment) else ():
        recalculate_later(sheet)


def _relocate(actor: User, sheet: Sheet, station: Station | None, reason: str) -> None:
    """Move a locked sheet. Tares that came from the register become those of the new station's tins, or blank."""
    store = Store(sheet)
    cells = store.read()
    old_tares, old_station = Links(sheet, cells).tares, sheet.station
    sheet.station = station
    settle_station(actor, sheet)
    links, weighed = Links(sheet, cells), origins.by_cell(sheet.origins)
    changes = {
        path: (held, links.tares.get(path, ""))
        for path in old_tares | links.tares
        if path not in weighed and (held := cells.get(path, "")) == old_tares.get(path, "") != links.tares.get(path, "")
    }
    store.write({path: new for path, (_old, new) in changes.items()})
    note_links(links)
    with translation.override(settings.LANGUAGE_CODE):
        names = str(old_station or MAIN_OFFICE), str(station or MAIN_OFFICE)
        cause = _("The test was moved to %(place)s, whose tins have other masses.") % {"place": names[1]}
    audit.log(actor, sheet, Action.CHANGED, {"station": names}, reason)
    if changes:
        audit.log(actor, sheet, Action.CHANGED, changes, cause)
        if sheet.submitted_at:
            sheet.influencers.add(actor)
        if sheet.status == Status.SUBMITTED:
            move(actor, sheet, Status.RETURNED, Action.RETURNED, cause)
    recalculate_later(sheet)
