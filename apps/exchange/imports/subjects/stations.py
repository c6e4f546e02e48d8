"""The column that says at which station an item of equipment is. A laboratory with one place has none."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import MAIN_OFFICE, Station
from apps.exchange.imports.reading.columns import Column
from apps.tables.meaning.names import key_of


def stations_by_key() -> dict[str, Station | None]:
    stations = {f"station-{each.pk}": each for each in Station.objects.all()}
    return {"main": None, **stations} if stations else {}


def station_columns(stations: dict[str, Station | None]) -> list[Column]:
    choices = [(key, each.name if each else MAIN_OFFICE) for key, each in stations.items()]
    field: Any = models.CharField(choices=choices)
    codes = {key_of(each.code): key for key, each in stations.items() if each}
    return [Column("station", _("Station"), field, ("Trạm",), is_shared=True, words=codes)] if stations else []
