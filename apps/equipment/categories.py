"""The sorts of equipment, and how often each is calibrated or checked unless the laboratory says otherwise."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise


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
    ABRASION_MACHINE = "la-machine", _("Los Angeles machine")
    FURNACE = "furnace", _("Furnace")
    JACK = "jack", _("Loading jack")
    DIAL_GAUGE = "dial-gauge", _("Dial gauge")
    TIN = "tin", _("Tin")
    OTHER = "other", _("Other")


def category_choices() -> Sequence[tuple[str, StrOrPromise]]:
    """Return the categories. A model that takes its choices from a function needs no migration for a new one."""
    return Category.choices


class Hydrometer(models.TextChoices):
    AASHTO = "152h", _("Hydrometer 152H")
    A = "a", _("Hydrometer of type A, 0–60 g/l")
    B = "b", _("Hydrometer of type B, 0.995–1.030")


class Schedule(NamedTuple):
    calibration_days: int | None = None
    check_days: int | None = None
    check_tests: int | None = None


# AASHTO T 307 has the load cell (6.3.1), the LVDTs (6.3.3.2) and the whole rig (6.7) checked this often.
_T307 = Schedule(check_days=14, check_tests=50)
ON_A_SCHEDULE = {Category.RIG, Category.LOAD_CELL, Category.LVDT}

# The unit of an item for which the register gives none.
USUAL_UNITS: dict[str, str] = {
    **dict.fromkeys((Category.BALANCE, Category.TIN), "g"),
    **dict.fromkeys((Category.LOAD_CELL, Category.PRESS, Category.PROVING_RING, Category.JACK), "kN"),
    **dict.fromkeys((Category.LVDT, Category.DIAL_GAUGE), "mm"),
    Category.MOULD: "cm³",
    Category.SCANNER: "µV",
}

# These have a size or a setting in some unit, but they read no cell by its unit.
READ_NOTHING = {
    *(Category.OVEN, Category.FURNACE, Category.MOULD, Category.TIN, Category.FLASK, Category.RAMMER),
    *(Category.SAND_CONE, Category.SIEVES, Category.LIMIT_DEVICE, Category.ABRASION_MACHINE, Category.PROVING_RING),
}

# The categories without which no test that lists them can be made.
ALWAYS_USED = {Category.BALANCE, Category.RIG, Category.LOAD_CELL, Category.LVDT, Category.PRESS, Category.SCANNER}


def usual_schedule(category: str) -> Schedule:
    match category:
        case Category.TIN | Category.OTHER:
            return Schedule()
        case Category.RIG:
            return _T307
        case Category.PSYCHROMETER:
            return Schedule(check_days=365)  # AASHTO T 273, 6.5
        case Category.LOAD_CELL | Category.LVDT:
            return _T307._replace(calibration_days=365)
        case _:
            return Schedule(365)
