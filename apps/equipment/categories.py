"""The sorts of equipment, and how often each is looked at unless the laboratory says otherwise."""

from typing import NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _


class Category(models.TextChoices):
    BALANCE = "balance", _("Balance")
    OVEN = "oven", _("Oven")
    MOULD = "mould", _("Mould")
    RAMMER = "rammer", _("Rammer")
    SAND_CONE = "sand-cone", _("Sand cone")
    PERMEAMETER = "permeameter", _("Permeameter")
    PSYCHROMETER = "psychrometer", _("Psychrometer")
    SCANNER = "scanner", _("Psychrometer scanner")
    RIG = "rig", _("Triaxial rig")
    LOAD_CELL = "load-cell", _("Load cell")
    LVDT = "lvdt", _("LVDT")
    SIEVES = "sieves", _("Set of sieves")
    HYDROMETER = "hydrometer", _("Hydrometer")
    LIMIT_DEVICE = "limit-device", _("Liquid limit device")
    FLASK = "flask", _("Pycnometer")
    PRESS = "press", _("CBR press")
    PROVING_RING = "proving-ring", _("Proving ring")
    TIN = "tin", _("Tin")
    OTHER = "other", _("Other")


class Schedule(NamedTuple):
    calibration_days: int | None = None
    check_days: int | None = None
    check_tests: int | None = None


def usual_schedule(category: str) -> Schedule:
    match category:
        case Category.TIN | Category.RIG | Category.OTHER:
            return Schedule()
        case Category.PSYCHROMETER:
            return Schedule(check_days=365)  # AASHTO T 273, 6.5
        case Category.LOAD_CELL | Category.LVDT:
            return Schedule(365, 14, 50)  # AASHTO T 307, 6.3
        case _:
            return Schedule(365)
