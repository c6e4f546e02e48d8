from dataclasses import replace
from functools import partial
from operator import attrgetter

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.atterberg.calculation.readings import Tolerances
from apps.core.fields import Choice, Field, Number, Result, Tolerance
from apps.core.links import TIN_NUMBER
from apps.core.schema import Schema, Section, Table, exclusions, tolerances

_INDEX_NAMES = [
    "PI",
    "Ip",
    *(f"{name} (%)" for name in ("PI", "Ip", "Chỉ số dẻo", "Chỉ số dẻo Ip", "Plasticity index")),
]
METHODS = {"casagrande": _("Casagrande's cup"), "cone": _("Cone")}
_METHOD_WORDS = {"Casagrande": "casagrande"} | dict.fromkeys(("Vaxiliev", "Vaxiliep", "Vasiliev", "Quả dọi"), "cone")
LIQUID = Table(
    "liquid",
    _("Liquid limit point"),
    shown=4,
    most=8,
    titles=[_("Liquid limit"), "Xác định giới hạn chảy", "Thí nghiệm giới hạn chảy"],
)
PLASTIC = Table(
    "plastic",
    _("Plastic limit tin"),
    shown=2,
    most=8,
    titles=[_("Plastic limit"), "Xác định giới hạn dẻo", "Thí nghiệm giới hạn dẻo"],
)

limit = partial(Result, unit="%", places=attrgetter("places"))

_TIN: list[Field] = [
    TIN_NUMBER,
    Number("tin_g", _("Mass of tin"), unit="g", low=0, high=500),
    Number("wet_g", _("Tin + wet soil"), unit="g", low=1, high=1000),
    Number("dry_g", _("Tin + dry soil"), unit="g", low=1, high=1000),
    Result("moisture_pct", _("Moisture"), symbol="W", unit="%", places=1),
]
_COPIED = [Number("moisture_pct", _("Moisture"), symbol="W", unit="%", low=1, high=1000)]


def _tolerance(name: str, label: StrOrPromise, low: float, high: float, unit: str = "") -> Tolerance:
    return Tolerance(name, label, unit=unit, low=low, high=high, initial=str(getattr(Tolerances, name)))


SCHEMA = Schema(
    Section(
        "method",
        _("Method"),
        [
            Choice("method", _("Method"), options=METHODS, words=_METHOD_WORDS, required=True, is_in_titles=True),
            Choice(
                "not_found",
                _("Non-plastic soil"),
                options={"plastic": _("No thread can be rolled"), "liquid": _("No liquid limit can be found")},
            ),
            Choice(
                "precision",
                _("Print the limits"),
                options={"whole": _("As whole numbers"), "tenths": _("To one decimal")},
            ),
        ],
        in_heading=True,
    ),
    Section(
        "liquid",
        _("Liquid limit"),
        [
            Number(
                "blows",
                _("Number of blows"),
                symbol="N",
                low=1,
                high=100,
                aliases=["Số lần đập", "Số nhát đập", "Blows"],
            ),
            *_TIN,
        ],
        table=LIQUID,
        hint=_("With the cone, leave the blows blank, and give the moistures at the cone's mark."),
    ),
    Section("plastic", _("Plastic limit"), _TIN, table=PLASTIC),
    exclusions(LIQUID, _("Leave out a determination")),
    replace(exclusions(PLASTIC, _("Plastic limit")), key="plastic-exclusions"),
    Section("old-liquid", _("Moistures from an old record"), _COPIED, table=LIQUID, fold="old-records"),
    Section("old-plastic", _("Plastic limit"), _COPIED, table=PLASTIC, fold="old-records"),
    tolerances(
        _tolerance("least_blows", _("Fewest blows"), 5, 24),
        _tolerance("most_blows", _("Most blows"), 26, 60),
        _tolerance("least_span", _("Least span of blows"), 2, 30),
        _tolerance("one_point_within", _("One point: blows from 25, at most"), 0, 15),
        _tolerance("cone_spread_pct", _("Most spread with the cone"), 0.2, 10, "%"),
        _tolerance("plastic_spread_pct", _("Most spread of the plastic limit"), 0.2, 10, "%"),
    ),
    results=[
        Result("method", _("Method"), options=METHODS),
        limit("liquid_limit_pct", _("Liquid limit"), symbol="LL", or_else="NP", aliases=["LL", "WL", "Wch"]),
        limit("plastic_limit_pct", _("Plastic limit"), symbol="PL", or_else="NP", aliases=["PL", "Wp", "Wd"]),
        limit("plasticity_index", _("Plasticity index"), symbol="PI", or_else="NP", unit="", aliases=_INDEX_NAMES),
    ],
)
