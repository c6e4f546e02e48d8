from collections import ChainMap
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core.fields import Choice, Field, Number, Result, Text, Value
from apps.core.i18n import localize_number
from apps.core.links import Source
from apps.core.messages import UnreadableError
from apps.core.numbers import in_powers, plain, with_exponent
from apps.core.schema import Schema, Section, Table
from apps.methods.atterberg.calculation.limits import NON_PLASTIC
from apps.methods.grading.schema import ENVELOPE, MAX_SIEVES, MAX_SOUNDINGS, PASSING, share, size
from apps.methods.material.calculation.summary import PRODUCT_PLACES
from apps.methods.material.group_names import GroupNameResult
from apps.methods.material.other_results import OtherLabels
from apps.samples.models.layer import CONDITIONAL_VERDICTS
from apps.samples.soil import SIEVES
from apps.samples.specifications import MAX_BANDS, MAX_REQUIREMENTS

CURVE = Table("curve", _("Point"), shown=1, most=MAX_SIEVES + MAX_SOUNDINGS)
OTHERS = Table(
    "others", _("No."), shown=1, most=MAX_REQUIREMENTS, from_sample="work_item.specification.other_requirements"
)


@dataclass(frozen=True, kw_only=True)
class PlasticityIndex(Number):
    """A plasticity index, whose zero is spelt NP for a non-plastic soil."""

    def parse(self, text: str) -> Decimal:
        return Decimal(0) if text.upper() == NON_PLASTIC else super().parse(text)

    def spell(self, value: Value) -> str:
        return super().spell(value) if value else NON_PLASTIC

    def display(self, text: str) -> str:
        return text if text == NON_PLASTIC else super().display(text)


@dataclass(frozen=True, kw_only=True)
class WideNumber(Number):
    """A number of any size, which may be typed and is shown with a power of ten: 1,5×10⁻⁴."""

    def parse(self, text: str) -> Decimal:
        return super().parse(with_exponent(text))

    def display(self, text: str) -> str:
        with suppress(UnreadableError):
            return localize_number(in_powers(plain(self.parse(text))))
        return text


def _of_test(
    name: str, title: StrOrPromise, kind: str, takes: Mapping[str, str], fields: list[Field], **options: Any
) -> Section:
    """Return the section for the values that one test gives. `takes` maps those that it names otherwise."""
    every = {field.name: field.name for field in fields} | dict(takes)
    source = Source(
        f"{name}_source",
        format_lazy("{} · {}", title, _("Approved")),
        kind=kind,
        takes=every,
        own="only",
        otherwise="typed_from",
        among_several="chosen_because",
        **options,
    )
    return Section(name, title, [source, *fields])


def _limits(name: str, title: StrOrPromise, method: str, prefix: str, *labels: StrOrPromise) -> Section:
    names = [prefix + each for each in ("liquid_limit_pct", "plastic_limit_pct", "plasticity_index")]
    fields: list[Field] = [
        Number(names[0], labels[0], unit="%", low=5, high=1000, from_sample=names[0]),
        Number(names[1], labels[1], unit="%", low=1, high=500, from_sample=names[1]),
        PlasticityIndex(names[2], labels[2], low=0, high=1000, from_sample=names[2]),
    ]
    takes = {each: each.removeprefix(prefix) for each in names}
    return _of_test(name, title, "atterberg", takes, fields, where={"method": method})


density = partial(Number, unit="g/cm³", low=0.4, high=3.5)
moisture = partial(Number, unit="%", low=0, high=200)
ratio = partial(Number, unit="%", low=0, high=1500)
bound = partial(WideNumber, low=-100, high=100000)
any_number = partial(WideNumber, low=-1e12, high=1e12)
judged = partial(Result, as_read=True, may_be_tiny=True)

TESTS = [
    _of_test(
        "grading",
        _("Grading"),
        "grading",
        {
            path: path
            for index in range(CURVE.most)
            for path in (f"curve.{index}.size_mm", f"curve.{index}.passing_pct")
        },
        [
            share("passing_75_mm_pct", _("Passing 75 mm")),
            *(share(name, label, from_sample=name if name in SIEVES else "") for name, label in PASSING.items()),
            size("max_size_mm", _("Largest grain"), from_sample="max_size_mm"),
            Number("uniformity", _("Coefficient of uniformity"), symbol="C_u", low=1, high=2000000),
            Number("curvature", _("Coefficient of curvature"), symbol="C_c", low=0, high=2000000),
        ],
    ),
    _limits(
        "limits",
        _("Limits in Casagrande's cup"),
        "casagrande",
        "",
        _("Liquid limit"),
        _("Plastic limit"),
        _("Plasticity index"),
    ),
    _limits(
        "cone",
        _("Limits by the cone"),
        "cone",
        "cone_",
        _("Liquid limit, cone"),
        _("Plastic limit, cone"),
        _("Plasticity index, cone"),
    ),
    _of_test(
        "gravity",
        _("Specific gravity"),
        "specific-gravity",
        {},
        [
            Number(
                "specific_gravity", _("Specific gravity"), symbol="G_s", low=1.5, high=4, from_sample="specific_gravity"
            )
        ],
    ),
    _of_test(
        "compaction",
        _("Compaction"),
        "compaction",
        {"compaction_method": "method"},
        [
            Text("compaction_method", _("Compaction method"), max_length=20),
            moisture("optimum_moisture_pct", _("Optimum moisture")),
            density("max_dry_density_g_cm3", _("Maximum dry density")),
            moisture("corrected_optimum_moisture_pct", _("Corrected optimum moisture")),
            density("corrected_max_dry_density_g_cm3", _("Corrected maximum dry density")),
        ],
    ),
    _of_test(
        "cbr",
        _("Soaked CBR"),
        "cbr",
        {"cbr_k_pct": "required_k_pct", "cbr_density_g_cm3": "max_dry_density_g_cm3"},
        [
            ratio("cbr_at_95_pct", _("CBR at K95")),
            ratio("cbr_at_98_pct", _("CBR at K98")),
            ratio("cbr_at_100_pct", _("CBR at K100")),
            ratio("cbr_at_required_pct", _("CBR at the required K")),
            Number("swell_pct", _("Greatest swell"), unit="%", low=-60, high=60),
            Number("cbr_k_pct", _("K at which CBR was read"), unit="%", low=50, high=110),
            density("cbr_density_g_cm3", _("Reference density of the CBR test")),
        ],
        where={"soaking": "soaked"},
    ),
]

_GROUP_INDEX = Result("group_index", _("Group index"), symbol="GI")
_PRODUCT = Result("plasticity_product", _("Plasticity product"), symbol="PP", places=PRODUCT_PLACES)
# The results that a specification can limit.
JUDGED: dict[str, Field] = {
    field.name: field
    for field in [
        *(each for section in TESTS for each in section.fields if isinstance(each, Number)),
        _GROUP_INDEX,
        _PRODUCT,
    ]
    if field.name not in ("cbr_k_pct", "cbr_density_g_cm3")
}
_LABELS = {name: field.label for name, field in JUDGED.items()}
_VERDICTS = {"pass": _("Pass"), "fail": _("Fail"), "missing": _("No result"), "withheld": _("No verdict")}
_VERDICTS |= CONDITIONAL_VERDICTS
_CHECK_VERDICTS = _VERDICTS | {"doubtful": _("In doubt")}
# In English these avoid USCS's group names, which stand beside them and mean other soils.
_TCVN_NAMES = {
    "set": _("Clay (sét)"),
    "set-pha": _("Loam (sét pha)"),
    "cat-pha": _("Sandy loam (cát pha)"),
    "cuoi-dam": _("Pebbles or rubble (cuội, dăm)"),
    "soi-san": _("Gravel (sỏi, sạn)"),
    "cat-soi": _("Gravelly sand (cát sỏi)"),
    "cat-tho": _("Coarse sand (cát thô)"),
    "cat-vua": _("Medium sand (cát vừa)"),
    "cat-min": _("Fine sand (cát mịn)"),
    "cat-bui": _("Very fine sand (cát bụi)"),
}

SCHEMA = Schema(
    Section(
        "specification",
        _("Judged against"),
        [
            Text(
                "specification",
                _("Specification"),
                max_length=360,
                from_sample="work_item.specification.citation",
                is_only_from_sample=True,
            ),
            Text(
                "groups",
                _("AASHTO groups allowed"),
                max_length=100,
                from_sample="work_item.specification.groups",
                is_only_from_sample=True,
            ),
            Number(
                "required_k_pct", _("Required K"), unit="%", low=50, high=110, from_sample="work_item.required_k_pct"
            ),
        ],
        in_heading=True,
        leading=["specification"],
        hint=_("The sample's work item names the specification. Results arrive below as the tests are approved."),
    ),
    Section(
        "checks",
        _("Against the specification"),
        [
            Result(
                "subject",
                _("Property"),
                options=ChainMap[str, Any](
                    _LABELS | {"band": _("Passing the sieve"), "aashto_group": _("AASHTO group")},
                    OtherLabels(),  # type: ignore[arg-type]
                ),
            ),
            Result("size_mm", _("Sieve"), unit="mm", as_read=True),
            judged("least", _("At least")),
            judged("most", _("At most")),
            judged("found", _("Result")),
            Result("verdict", _("Verdict"), options=_CHECK_VERDICTS),
        ],
        table=Table("checks", _("No."), shown=1, most=MAX_REQUIREMENTS + MAX_BANDS + 1),
        down=True,
    ),
    Section(
        "several",
        _("Where a test was repeated"),
        [Text("chosen_because", _("Why the test chosen counts, of several"))],
        fold="several",
    ),
    *TESTS,
    Section(
        "others",
        _("Other tests"),
        [
            Result("subject", _("Property"), options=OtherLabels()),
            Source(
                "source",
                _("Approved test"),
                kind="",
                result_in="result",
                takes={"found": "", "measured": "measured:", "poor_fit": "poor_fit:"},
                own="only",
                otherwise="typed_from",
                among_several="chosen_because",
            ),
            any_number("found", _("Result")),
        ],
        table=OTHERS,
        down=True,
    ),
    Section(
        "other_limits",
        _("Limits on results"),
        [
            Text("result", _("Property"), max_length=120, required=True),
            any_number("least", _("Lower limit")),
            any_number("most", _("Upper limit")),
            any_number("measured", _("Measured at about those stresses")),
            any_number("poor_fit", _("R² of a poor fit")),
        ],
        table=OTHERS,
        on_grid=False,
        fold="requirements",
    ),
    Section(
        "typed",
        _("Values from elsewhere"),
        [Text("typed_from", _("Where the typed values come from"), max_length=200)],
        fold="typed",
    ),
    Section(
        "curve",
        _("Grading curve"),
        [size("size_mm", _("Grain diameter")), share("passing_pct", _("Share finer"))],
        table=CURVE,
        on_grid=False,
        fold="curve",
    ),
    Section(
        "requirements",
        _("Limits on results"),
        [
            Choice("result", _("Property"), options=_LABELS, required=True),
            bound("least", _("Lower limit")),
            bound("most", _("Upper limit")),
        ],
        table=Table(
            "requirements",
            _("Requirement"),
            shown=1,
            most=MAX_REQUIREMENTS,
            from_sample="work_item.specification.built_in_requirements",
        ),
        on_grid=False,
        fold="requirements",
    ),
    ENVELOPE,
    results=[
        Result("aashto_group", _("AASHTO group")),
        _GROUP_INDEX,
        Result("uscs_symbol", _("USCS symbol")),
        GroupNameResult("uscs_name", _("USCS group name")),
        _PRODUCT,
        Result("tcvn_name", _("Name by TCVN 9362"), options=_TCVN_NAMES),
        Result("verdict", _("Verdict"), options=_VERDICTS),
        Result("aashto_lacks", _("Missing for AASHTO"), options=_LABELS),
        Result("uscs_lacks", _("Missing for USCS"), options=_LABELS),
        Result("tcvn_lacks", _("Missing for TCVN"), options=_LABELS),
    ],
)
