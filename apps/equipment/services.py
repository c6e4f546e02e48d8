"""Keeping the register. Technicians may report trouble and routine checks; the rest takes more authority."""

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.accounts.signals import moved
from apps.accounts.stations import settle_station
from apps.audit import services as audit
from apps.core.errors import ConflictError
from apps.equipment.categories import Schedule, usual_schedule
from apps.equipment.models import Calibration, Equipment, ServiceChange, State, key_of
from apps.equipment.signals import calibrations_changed, entry_changed, recorded, renaming, withdrawing, withdrawn
from apps.web.scans import keep_scan


def give_usual_schedule(item: Equipment) -> None:
    """Give a new item with no interval the usual ones of its category."""
    if not any(getattr(item, name) for name in Schedule._fields):
        item.calibration_days, item.check_days, item.check_tests = usual_schedule(item.category)


@transaction.atomic
def save_equipment(actor: User, item: Equipment, reason: str = "") -> None:
    require(actor, Permission.MAINTAIN)
    settle_station(actor, item)
    if not item.pk:
        give_usual_schedule(item)
    else:
        stored = Equipment.objects.get(pk=item.pk)
        if (stored.key, stored.category) != (key_of(item.code), item.category):
            renaming.send(Equipment, equipment=item)
        if stored.station_id != item.station_id:
            moved.send(Equipment, subject=item, actor=actor, before=stored.station, reason=reason)
    if audit.save(actor, item, reason):
        entry_changed.send(Equipment, equipment=item, actor=actor)


@transaction.atomic
def change_state(actor: User, change: ServiceChange, reason: str = "") -> None:
    require(actor, Permission.ENTER if change.state == State.OUT_OF_SERVICE else Permission.MAINTAIN)
    item = Equipment.objects.select_for_update(no_key=True).get(pk=change.equipment_id)
    audit.save(actor, change, reason)
    item.state = item.changes.all()[0].state
    audit.save(actor, item, change.cause)


def _may_record(actor: User, calibration: Calibration) -> None:
    require(actor, Permission.ENTER if calibration.kind == Calibration.Kind.CHECK else Permission.MAINTAIN)


def keep_certificate(upload: UploadedFile) -> str:
    suffixes = {"PNG": ".png", "JPEG": ".jpg", "TIFF": ".tif", "WEBP": ".webp"}
    return keep_scan(upload, "certificates", suffixes, _("Choose a PDF, or a PNG, JPEG, TIFF or WebP picture."))


def _store(actor: User, calibration: Calibration, reason: str = "") -> None:
    audit.save(actor, calibration, reason)
    calibrations_changed.send(Calibration, equipment=calibration.equipment, actor=actor)


@transaction.atomic
def record_calibration(
    actor: User, calibration: Calibration, reason: str = "", file: UploadedFile | None = None
) -> None:
    _may_record(actor, calibration)
    if calibration.pk:
        raise ConflictError(_("A calibration cannot be changed. Withdraw it, and record it again."))
    if file:
        calibration.certificate = keep_certificate(file)
    _store(actor, calibration, reason)
    recorded.send(Calibration, calibration=calibration, actor=actor)


def attach_certificate(actor: User, calibration: Calibration, file: UploadedFile) -> None:
    """Attach a certificate that comes later. One that it replaces stays on disk, and in the history."""
    _may_record(actor, calibration)
    calibration.certificate = keep_certificate(file)
    audit.save(actor, calibration)


@transaction.atomic
def withdraw(actor: User, calibration: Calibration, reason: str) -> None:
    """Strike out a record that was entered in error."""
    require(actor, Permission.MAINTAIN)
    if calibration.withdrawn_because:
        raise ConflictError(_("This record is already withdrawn."))
    withdrawing.send(Calibration, calibration=calibration)
    calibration.withdrawn_because = audit.clean_reason(reason, required=True)
    _store(actor, calibration, reason)
    withdrawn.send(Calibration, calibration=calibration)
