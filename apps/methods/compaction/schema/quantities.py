"""What the sheets of 22 TCN 333-06 have in common."""

from dataclasses import replace
from functools import partial
from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.core.fields import DEFAULT_STANDARD, Choice, Number, Result
from apps.core.links import Source
from apps.methods.compaction.calculation.methods import DENSITY_PLACES, MOISTURE_PLACES, TCVN
from apps.methods.compaction.calculation.oversize import ASSUMED_MOISTURE_PCT


def density_places(readings: Any) -> int:
    """Return the decimals to which the sheet's standard prints a density or a bulk gravity."""
    return DENSITY_PLACES + (getattr(readings, "standard", "") == TCVN)


moisture = partial(Number, unit="%", low=0, high=200)
share = partial(Number, unit="%", low=0, high=100)
dry_density = partial(Number, unit="g/cm³", low=0.4, high=3.2)
moisture_result = partial(Result, unit="%", places=MOISTURE_PLACES)
density_result = partial(Result, unit="g/cm³", places=density_places)
gravity_source = partial(
    Source, label=_("Take Gm from a bulk gravity sheet"), kind="bulk-gravity", takes={"bulk_gravity": "bulk_gravity"}
)

BULK_GRAVITY = Number("bulk_gravity", _("Bulk gravity of oversize"), symbol="G_m", low=1.5, high=4)
COMPACTION_METHOD = Choice(
    "method",
    _("Compaction method"),
    options={
        "I-A": _("I-A: standard, small mould"),
        "I-B": _("I-B: standard, large mould, 4.75 mm (TCVN)"),
        "I-C": _("I-C: standard, small mould, 19 mm (TCVN)"),
        "I-D": _("I-D: standard, large mould"),
        "II-A": _("II-A: modified, small mould"),
        "II-B": _("II-B: modified, large mould, 4.75 mm (TCVN)"),
        "II-C": _("II-C: modified, small mould, 19 mm (TCVN)"),
        "II-D": _("II-D: modified, large mould"),
    },
    required=True,
    aliases=[_("Method")],
)
FOLLOWED = Choice(
    "standard",
    _("Standard followed"),
    options={"22-tcn-333": "22 TCN 333-06", TCVN: "TCVN 12790:2020"},
    placeholder="(22 TCN 333-06)",
)
STANDARD = replace(
    FOLLOWED,
    initial="22-tcn-333",
    starts_from=DEFAULT_STANDARD,
    is_in_titles=True,
    words={"22 TCN 333": "22-tcn-333", "22TCN 333": "22-tcn-333", "22TCN333": "22-tcn-333"}
    | {"TCVN 12790": TCVN, "TCVN12790": TCVN},
)


def oversize_moisture(name: str, *, assumed_with: list[str]) -> Number:
    label, assumed = _("Moisture of oversize"), str(ASSUMED_MOISTURE_PCT)
    return moisture(name, label, symbol="W_qc", placeholder=_("2 if blank"), assumed=assumed, assumed_with=assumed_with)
