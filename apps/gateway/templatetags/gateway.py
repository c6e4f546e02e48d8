from typing import Any

from django import template

from apps.gateway.services import arming
from apps.sheets.models import Sheet

register = template.Library()


@register.inclusion_tag("gateway/bench.html", takes_context=True)
def bench(context: template.Context, sheet: Sheet) -> dict[str, Any]:
    """Render the strip on a sheet that chooses an instrument."""
    kind = sheet.kind
    found = arming.devices_for(kind).select_related("equipment__station")
    devices = [
        (device, "" if arming.takes_whole_sheet(device, kind) else " ".join(arming.fields_for(device, kind)))
        for device in sorted(found, key=lambda each: each.equipment.station_id != sheet.station_id)
    ]
    return {"sheet": sheet, "devices": devices, "laboratory": context["laboratory"]}


@register.filter
def cell_name(sheet: Sheet, path: str) -> str:
    return sheet.kind.schema.describe(path)
