"""Bringing an oven's log into the sheets that name it."""

from datetime import timedelta
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils import timezone

from apps.core import evaluation, registry, units
from apps.core.feeds import Log, Logged, Period
from apps.core.fields import canonical
from apps.gateway.models import Device
from apps.gateway.outcomes import Outcome
from apps.sheets.models import EDITABLE, Sheet
from apps.sheets.origins import Origin
from apps.sheets.services.cells import supply, withdraw
from apps.sheets.services.locking import lock
from apps.sheets.storage import Store

_KEY = "log"
_FOLLOWED = timedelta(days=14)  # a draft that has lain for longer takes the log at its next edit


def _logged(device: Device, log: Log, period: Period) -> Logged:
    rows = device.readings.filter(outcome=Outcome.LOGGED, taken_at__range=period).order_by("taken_at")
    return [
        (at, units.as_measured(Decimal(value), units.recognise(unit, log.unit), log.unit))
        for at, value, unit in rows.values_list("taken_at", "value", "unit")
    ]


def _wanted(sheet: Sheet, log: Log) -> Origin | None:
    """With two ovens on the sheet, nothing says which held the tins. What a person typed stays."""
    named = list(sheet.instruments.filter(category=log.category).values_list("pk", flat=True))
    if len(named) != 1 or not (device := Device.objects.select_related("equipment").filter(pk=named[0]).first()):
        return None
    cells, found, ends = Store(sheet).read(), dict[str, str](), []
    own = sheet.origins[_KEY]["cells"] if _KEY in sheet.origins else {}
    for row, period in log.periods(evaluation.validate(sheet.spec, cells).readings).items():
        if period[1] <= timezone.now() and (summary := log.summary(period, _logged(device, log, period))):
            found |= {f"{row}.{name}": canonical(value) for name, value in summary.items()}
            ends.append(period[1])
    found = {path: text for path, text in found.items() if path in own or path not in cells}
    return Origin(name=device.equipment.code, at=canonical(max(ends)), cells=found) if found else None


def _is_behind(sheet: Sheet) -> bool:
    return bool(sheet.spec.log and _wanted(sheet, sheet.spec.log) != sheet.origins.get(_KEY))


def follow_sheet(sheet: Sheet, **signal: Any) -> None:
    """For a locked sheet."""
    if sheet.spec.log and (wanted := _wanted(sheet, sheet.spec.log)) != sheet.origins.get(_KEY):
        if wanted:
            supply(None, sheet, {_KEY: wanted})
        else:
            withdraw(None, sheet, _KEY)


def follow_device(device_id: int) -> None:
    Device.objects.filter(pk=device_id).update(has_news_in_log=False)
    sheets = Sheet.objects.filter(
        status__in=EDITABLE,
        kind__in=[kind.slug for kind in registry.kinds() if kind.log],
        instruments=device_id,
        updated_at__gte=timezone.now() - _FOLLOWED,
    )
    for sheet in filter(_is_behind, sheets):
        with transaction.atomic():
            lock(sheet, None)
            if sheet.is_editable:
                follow_sheet(sheet)
