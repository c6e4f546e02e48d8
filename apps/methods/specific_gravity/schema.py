from functools import partial

from django.utils.translation import gettext_lazy as _

from apps.core.fields import DEFAULT_STANDARD, Choice, Number, Result, Text, Tolerance
from apps.core.links import Apparatus, Source
from apps.core.schema import Schema, Section, Table, exclusions, tolerances
from apps.methods.specific_gravity.calculation.flasks import PLACES
from apps.methods.specific_gravity.calculation.readings import AASHTO, TCVN, Tolerances

mass = partial(Number, unit="g", low=20, high=3000, required=True)
soil_mass = partial(Number, unit="g", low=2, high=500)
density = partial(Result, "particle_density_g_cm3", _("Density of the grains"), symbol="ρ", unit="g/cm³")

DETERMINATIONS = Table("determinations", _("Determination"), shown=2, most=6)

SCHEMA = Schema(
    Section(
        "method",
        _("Method"),
        [
            Choice(
                "standard",
                _("Standard followed"),
                options={AASHTO: "AASHTO T 100", TCVN: "TCVN 4195:2012"},
                initial=AASHTO,
                starts_from=DEFAULT_STANDARD,
                is_in_titles=True,
                words={"AASHTO T100": AASHTO, "TCVN 4195": TCVN, "TCVN4195": TCVN},
            ),
            Choice(
                "soil",
                _("Soil, for the choice of liquid"),
                options={
                    "ordinary": _("Neither saline nor swelling"),
                    "saline": _("Saline"),
                    "swelling": _("Swelling"),
                },
            ),
        ],
        in_heading=True,
        leading=["standard", "soil"],
    ),
    Section(
        "weighings",
        _("Weighings"),
        [
            Apparatus("flask_no", _("Flask number"), category="flask", aliases=["Số bình", "Bình số"]),
            soil_mass("dry_g", _("Oven-dry soil"), symbol="m", aliases=["Khối lượng đất khô"]),
            mass("flask_water_g", _("Flask + water"), symbol="m_1"),
            mass(
                "flask_soil_water_g",
                _("Flask + soil + water"),
                symbol="m_2",
            ),
            Number("temperature_c", _("Temperature"), symbol="T", unit="°C", low=5, high=45, required=True),
            density(places=PLACES),
            Result("specific_gravity", _("Specific gravity"), symbol="G_s", places=PLACES),
        ],
        table=DETERMINATIONS,
        hint=_("Weigh the flask with water alone at the same temperature."),
    ),
    Section(
        "air_dry",
        _("Or the soil weighed air-dry"),
        [
            soil_mass("air_dry_g", _("Air-dry soil"), symbol="m_h"),
        ],
        table=DETERMINATIONS,
    ),
    Section(
        "moisture",
        _("Hygroscopic moisture, and kerosene"),
        [
            Source(
                "moisture_source",
                _("Moisture test"),
                kind="moisture",
                takes={"hygroscopic_moisture_pct": "moisture_pct"},
                otherwise="moisture_from",
                own="first",
                where={"kind": "hygroscopic"},
                when={"standard": TCVN},
            ),
            Number("hygroscopic_moisture_pct", _("Hygroscopic moisture"), symbol="W_h", unit="%", low=0, high=30),
            Text("moisture_from", _("Or where the moisture comes from"), max_length=200),
            Number(
                "kerosene_density_g_cm3", _("Density of the kerosene"), symbol="ρ_k", unit="g/cm³", low=0.7, high=0.9
            ),
        ],
        hint=_(
            "With kerosene, give its density at the test's temperature. The weighings above are then with kerosene."
        ),
    ),
    exclusions(DETERMINATIONS, _("Leave out a determination")),
    tolerances(Tolerances, Tolerance("spread", _("Most spread of the flasks"), low=0.005, high=0.2)),
    results=[
        Result(
            "specific_gravity",
            _("Specific gravity"),
            symbol="G_s",
            places=2,
            aliases=["Gs", "Tỷ trọng"],
            plausible=(1.5, 4),
        ),
        density(places=2, aliases=["Khối lượng riêng"]),
        Result("spread", _("Spread of the determinations"), symbol="Δ", places=PLACES),
    ],
)
