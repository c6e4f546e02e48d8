"""Note on each stored sheet what instruments gave it, and put it on the recall lists that it had left."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from typing import Any

from django.db import migrations


def _received(apps: Any) -> dict[int, list[dict[str, Any]]]:
    """By sheet, what the gateway's records say that it was given, the latest last."""
    readings = apps.get_model("gateway", "Reading").objects.order_by()
    placements = apps.get_model("gateway", "Placement").objects.exclude(sheet=None)
    uploads = apps.get_model("gateway", "Upload").objects.exclude(recording=None)
    rows = [
        *readings.filter(outcome="placed").values_list(
            "received_at", "sheet", "device", "taken_at", "cell", "cell_value"
        ),
        # As it was sent. If the cell has another unit, the sheet's origins give the converted value.
        *placements.values_list("at", "sheet", "reading__device", "reading__taken_at", "cell", "reading__value"),
    ]
    found = defaultdict(list)
    for _when, sheet, device, at, cell, text in sorted(rows):
        found[sheet].append({"equipment": device, "at": at.isoformat(), "cell": cell, "text": text})
    for sheet, device, at, digest in uploads.values_list("recording__sheet", "device", "taken_at", "sha256"):
        found[sheet].append({"equipment": device, "at": at.isoformat(), "sha256": digest})
    return found


def _number(text: str) -> Decimal | None:
    try:
        return number if (number := Decimal(text)).is_finite() else None
    except InvalidOperation:
        return None


def _standing(sheet: Any) -> Iterator[dict[str, Any]]:
    """What its origins say. A reading's key starts with its instrument's id, and a log is of the one oven named."""
    for key, origin in sheet.origins.items():
        if key == "log":
            givers = list(sheet.instruments.filter(category="oven").values_list("pk", flat=True))
        else:
            givers = [int(key.partition("@")[0])] if "@" in key else []
        for cell, text in origin["cells"].items() if len(givers) == 1 else ():
            if _number(text) is not None:
                yield {"equipment": givers[0], "at": origin["at"], "cell": cell, "text": text}


def _instruments(sheet: Any, measurements: list[dict[str, Any]]) -> set[int]:
    """Those whose values it holds. An open sheet keeps all that gave a reading, until it is next written to."""
    found = {each["equipment"] for each in measurements if each.get("sha256") in sheet.origins}
    values = [each for each in measurements if "cell" in each]
    if not sheet.snapshot:
        return found | {each["equipment"] for each in values}
    givers = {(each["cell"], _number(each["text"])): each["equipment"] for each in values}
    held = {(cell, _number(text)) for cell, text in sheet.snapshot["cells"].items()}
    return found | {givers[each] for each in held & givers.keys()}


def from_records(apps: Any, _editor: Any) -> None:
    sheets, received = apps.get_model("sheets", "Sheet").objects, _received(apps)
    with_origins = set(sheets.exclude(origins={}).values_list("pk", flat=True))
    for pk, amends in list(sheets.order_by("pk").values_list("pk", "amends")):
        if not (given := [*received.get(amends, ()), *received.get(pk, ())]) and pk not in with_origins:
            continue
        sheet = sheets.defer("outcome").get(pk=pk)
        latest: dict[tuple[Any, ...], dict[str, Any]] = {}
        for each in (*given, *_standing(sheet)):
            latest.pop(key := (each.get("cell"), each.get("text"), each.get("sha256")), None)
            latest[key] = each
        received[pk] = list(latest.values())
        sheets.filter(pk=pk).update(measurements=received[pk])
        sheet.instruments.add(*_instruments(sheet, received[pk]) - {sheet.calibrates_id})


class Migration(migrations.Migration):
    dependencies = [("gateway", "0001_initial"), ("sheets", "0007_measurements")]

    operations = [migrations.RunPython(from_records, migrations.RunPython.noop)]
