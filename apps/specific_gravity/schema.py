from functools import partial

from django.utils.translation import gettext_lazy as _

from apps.core.fields import Number, Result, Tolerance
from apps.core.links import Apparatus
from apps.core.schema import Schema, Section, Table, exclusions, tolerances
from apps.specific_gravity.calculation.flasks import PLACES, Tolerances

mass = partial(Number, unit="g", low=20, high=3000, required=True)

DETERMINATIONS = Table("determinations", _("Determination"), shown=2, most=6)

SCHEMA = Schema(
    Section(
        "weighings",
        _("Weighings"),
        [
            Apparatus("flask_no", _("Flask number"), category="flask", aliases=["Số bình", "Bình số"]),
            mass("dry_g", _("Oven-dry soil"), symbol="m", low=2, high=500, aliases=["Khối lượng đất khô"]),
            mass("flask_water_g", _("Flask + water"), symbol="m_1", aliases=["Khối lượng bình + nước"]),
            mass(
                "flask_soil_water_g",
                _("Flask + soil + water"),
                symbol="m_2",
                aliases=["Khối lượng bình + đất + nước", "Bình + nước + đất"],
            ),
            Number("temperature_c", _("Temperature"), symbol="T", unit="°C", low=5, high=45, required=True),
            Result("specific_gravity", _("Specific gravity"), symbol="G_s", places=PLACES),
        ],
        table=DETERMINATIONS,
        hint=_("Weigh the flask with water alone at the same temperature."),
    ),
    exclusions(DETERMINATIONS, _("Leave out a determination")),
    tolerances(
        Tolerance("spread", _("Most spread of the flasks"), low=0.005, high=0.2, initial=str(Tolerances.spread))
    ),
    results=[
        Result("specific_gravity", _("Specific gravity"), symbol="G_s", places=2, aliases=["Gs", "Khối lượng riêng"]),
        Result("spread", _("Spread of the determinations"), symbol="Δ", places=PLACES),
    ],
)
