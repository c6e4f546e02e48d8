from operator import attrgetter

from django.utils.translation import gettext_lazy as _

from apps.core.fields import Choice, Moment, Number, Result
from apps.core.links import TIN_NUMBER
from apps.core.schema import Schema, Section, Table, exclusions

_places = attrgetter("places")

DETERMINATIONS = Table("determinations", _("Determination"), shown=3, most=8)
DRYINGS = Table("dryings", _("Drying"), shown=2, most=8, width="moment")

SCHEMA = Schema(
    Section(
        "method",
        _("Method"),
        [
            Choice(
                "kind",
                _("Quantity"),
                options={"natural": _("Natural moisture"), "hygroscopic": _("Hygroscopic moisture")},
                initial="natural",
                is_in_titles=True,
                required=True,
            ),
            Choice(
                "soil",
                _("Type of soil"),
                options={
                    "clay": _("Clay, sandy clay"),
                    "sand": _("Sand, clayey sand"),
                    "gypsum": _("Soil with gypsum"),
                    "organic": _("Organic soil"),
                    "peat": _("Peat"),
                },
                words=dict.fromkeys(("Sét", "Đất sét", "Sét pha", "Đất sét pha", "Á sét", "Sandy clay"), "clay")
                | dict.fromkeys(("Cát", "Đất cát", "Cát pha", "Đất cát pha", "Á cát", "Clayey sand"), "sand"),
                required=True,
            ),
            Choice(
                "drying",
                _("Way of drying"),
                options={
                    "repeated": _("Repeated, to constant mass"),
                    "continuous": _("Continuous, one weighing"),
                },
                initial="repeated",
                required=True,
            ),
        ],
        in_heading=True,
        leading=["kind", "soil", "drying"],
    ),
    Section(
        "weighings",
        _("Weighings"),
        [
            TIN_NUMBER,
            Number("tin_g", _("Mass of tin"), symbol="m", unit="g", low=0, high=2000, required=True),
            Number(
                "wet_g",
                _("Tin + wet or air-dry soil"),
                symbol="m_1",
                aliases=[_("Tin + wet soil")],
                unit="g",
                low=3,
                high=5000,
                required=True,
            ),
            Number(
                "dry_g",
                _("Tin + dry soil, weighing"),
                unit="g",
                low=0.1,
                high=5000,
                required=True,
                repeats=8,
                aliases=[_("Tin + dry soil")],
            ),
            Result("lowest_dry_g", _("Lowest dry weighing"), symbol="m_0", unit="g", places=2),
            Result("moisture_pct", _("Moisture"), symbol="W", unit="%", places=_places),
        ],
        table=DETERMINATIONS,
    ),
    Section(
        "oven",
        _("In the oven"),
        [
            Moment("started_at", _("Put in at")),
            Number("temperature_c", _("Temperature"), unit="°C", low=20, high=300),
            Number("hours", _("Time dried"), unit="h", low=0, high=240),
        ],
        table=DRYINGS,
    ),
    Section(
        "oven-log",
        _("From the oven's log"),
        [
            Number("lowest_c", _("Lowest temperature"), unit="°C", low=-50, high=1000),
            Number("highest_c", _("Highest temperature"), unit="°C", low=-50, high=1000),
            Number("gap_min", _("Longest gap in the log"), unit="min", low=0, high=240 * 60),
        ],
        table=DRYINGS,
        fold="oven-log",
        hint=_("A connected oven fills these in, once the time put in and the time dried are given."),
    ),
    Section(
        "texture",
        _("Organic soil dried continuously"),
        [Choice("texture", _("Type of soil"), options={"clayey": _("Clayey"), "sandy": _("Sandy")})],
        fold="texture",
        hint=_("It sets the drying time: 12 h if clayey or left blank, and 8 h if sandy."),
    ),
    exclusions(DETERMINATIONS, _("Leave out a determination")),
    results=[
        Result(
            "moisture_pct",
            _("Mean moisture"),
            aliases=["Độ ẩm tự nhiên"],
            loose_aliases=[
                "Độ ẩm",
                "W",
                "Moisture",
                "Độ hút ẩm",
                "Hygroscopic moisture",
                "Natural moisture",
            ],
            symbol="W",
            unit="%",
            places=_places,
        )
    ],
)
