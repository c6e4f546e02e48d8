from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.arithmetic.soil import MAX_MOISTURE_PCT
from apps.core.fields import DEFAULT_STANDARD, Choice, Field, Number, Result, Text, Tolerance
from apps.core.links import TIN_NUMBER, Source
from apps.core.schema import Schema, Section, Table, exclusions, tolerances
from apps.methods.atterberg.calculation.limits import MAX_TINS
from apps.methods.atterberg.calculation.readings import AASHTO, STANDARD_OF, TCVN, Tolerances

_INDEX_NAMES = ["PI", "Ip", "PI (%)"]
METHODS = {"casagrande": _("Casagrande's cup"), "cone": _("Cone")}
_METHOD_WORDS = {"Casagrande": "casagrande"} | dict.fromkeys(("Vaxiliev", "Vaxiliep", "Vasiliev", "Quả dọi"), "cone")
LIQUID = Table(
    "liquid",
    _("Liquid limit point"),
    shown=4,
    most=MAX_TINS,
    titles=[_("Liquid limit"), "Xác định giới hạn chảy", "Thí nghiệm giới hạn chảy"],
)
PLASTIC = Table(
    "plastic",
    _("Plastic limit tin"),
    shown=2,
    most=MAX_TINS,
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


def _own_test(kind: str, label: StrOrPromise, takes: dict[str, str], **options: Any) -> Source:
    return Source(f"{kind}_source", label, kind=kind, takes=takes, own="first", when={"method": "cone"}, **options)


SCHEMA = Schema(
    Section(
        "method",
        _("Method"),
        [
            Choice(
                "standard",
                _("Standard followed"),
                options={AASHTO: "AASHTO T 89, T 90", TCVN: "TCVN 4197:2012"},
                starts_from=DEFAULT_STANDARD,
                words={"AASHTO T 89": AASHTO, "AASHTO T89": AASHTO, "TCVN 4197": TCVN, "TCVN4197": TCVN},
                presets={standard: {"method": method} for method, standard in STANDARD_OF.items()},
            ),
            Choice(
                "method",
                _("Method"),
                options=METHODS,
                words=_METHOD_WORDS,
                required=True,
                is_in_titles=True,
                presets={method: {"standard": standard} for method, standard in STANDARD_OF.items()},
            ),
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
        leading=["standard", "method"],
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
                aliases=["Số nhát đập", "Blows"],
            ),
            *_TIN,
        ],
        table=LIQUID,
        hint=_("With the cone, leave the blows blank, and give the moistures at the cone's mark."),
    ),
    Section("plastic", _("Plastic limit"), _TIN, table=PLASTIC),
    Section(
        "whole-soil",
        _("The whole soil, for TCVN 4197"),
        [
            _own_test("grading", _("Grading test"), {"passing_1_mm_pct": "passing_1_mm_pct"}),
            Number("passing_1_mm_pct", _("Passing 1 mm"), unit="%", low=1, high=100),
            _own_test(
                "moisture",
                _("Moisture test"),
                {"natural_moisture_pct": "moisture_pct"},
                where={"kind": "natural"},
                otherwise="moisture_from",
            ),
            Number("natural_moisture_pct", _("Natural moisture"), symbol="W", unit="%", low=0, high=MAX_MOISTURE_PCT),
            Text("moisture_from", _("Or where the moisture comes from"), max_length=200),
        ],
        hint=_("Type 100 if all of the soil passed 1 mm. The natural moisture is needed only for the consistency."),
    ),
    exclusions(LIQUID, _("Leave out a determination")),
    replace(exclusions(PLASTIC, _("Plastic limit")), key="plastic-exclusions"),
    Section("old-liquid", _("Moistures from an old record"), _COPIED, table=LIQUID, fold="old-records"),
    Section("old-plastic", _("Plastic limit"), _COPIED, table=PLASTIC, fold="old-records"),
    tolerances(
        Tolerances,
        Tolerance("least_blows", _("Fewest blows"), low=5, high=24),
        Tolerance("most_blows", _("Most blows"), low=26, high=60),
        Tolerance("least_span", _("Least span of blows"), low=2, high=30),
        Tolerance("one_point_within", _("One point: blows from 25, at most"), low=0, high=15),
        Tolerance("cone_spread_pct", _("Most spread with the cone"), unit="%", low=0.2, high=10),
        Tolerance("plastic_spread_pct", _("Most spread of the plastic limit"), unit="%", low=0.2, high=10),
        Tolerance(
            "whole_soil_over_pct",
            _("Share over 1 mm above which the whole soil's limits are given"),
            unit="%",
            low=0,
            high=50,
        ),
        Tolerance("most_coarse_pct", _("Most share over 1 mm with the cone"), unit="%", low=10, high=99),
    ),
    results=[
        Result("method", _("Method"), options=METHODS),
        limit("liquid_limit_pct", _("Liquid limit"), symbol="LL", or_else="NP", aliases=["LL", "WL", "Wch"]),
        limit("plastic_limit_pct", _("Plastic limit"), symbol="PL", or_else="NP", aliases=["PL", "Wp", "Wd"]),
        limit("plasticity_index", _("Plasticity index"), symbol="PI", or_else="NP", unit="", aliases=_INDEX_NAMES),
        limit("whole_liquid_limit_pct", _("Liquid limit of the whole soil"), symbol="LL′"),
        limit("whole_plastic_limit_pct", _("Plastic limit of the whole soil"), symbol="PL′"),
        limit("whole_plasticity_index", _("Plasticity index of the whole soil"), symbol="PI′", unit=""),
        Result("consistency", _("Consistency"), symbol="B", places=2, aliases=["Chỉ số sệt"]),
    ],
)
