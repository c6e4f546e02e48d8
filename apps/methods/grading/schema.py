from functools import partial

from django.utils.functional import lazy
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core.fields import DEFAULT_STANDARD, Choice, Field, Number, Result, Tolerance
from apps.core.i18n import display
from apps.core.schema import Schema, Section, Table, exclusions, tolerances
from apps.equipment.categories import Hydrometer
from apps.methods.grading.calculation.classes import BOUNDS_MM
from apps.methods.grading.calculation.readings import AASHTO, TCVN, Tolerances
from apps.methods.grading.calculation.sample_size import BY_SHARE, BY_SIZE
from apps.methods.grading.calculation.sieving import LOSS_PLACES
from apps.samples.specifications import MAX_BANDS

MAX_SIEVES, MAX_SOUNDINGS = 40, 16

mass = partial(Number, unit="g", low=0, high=200000)
size = partial(Number, unit="mm", low=0.0002, high=300)
share = partial(Number, unit="%", low=0, high=100)
share_result = partial(Result, unit="%", places=1, plausible=(0, 100))
size_result = partial(Result, unit="mm", figures=3)

PASSING: dict[str, StrOrPromise] = {
    "passing_50_mm_pct": _("Passing 50 mm"),
    "passing_37_5_mm_pct": _("Passing 37.5 mm"),
    "passing_25_mm_pct": _("Passing 25 mm"),
    "passing_19_mm_pct": _("Passing 19 mm"),
    "passing_10_mm_pct": _("Passing 10 mm"),
    "passing_9_5_mm_pct": _("Passing 9.5 mm"),
    "passing_4_75_mm_pct": _("Passing 4.75 mm"),
    "passing_2_mm_pct": _("Passing 2 mm"),
    "passing_0_5_mm_pct": _("Passing 0.5 mm"),
    "passing_0_425_mm_pct": _("Passing 0.425 mm"),
    "passing_0_25_mm_pct": _("Passing 0.25 mm"),
    "passing_0_1_mm_pct": _("Passing 0.1 mm"),
    "passing_0_075_mm_pct": _("Passing 0.075 mm"),
}
_SERIES = {"aashto": "50 37.5 25 19 9.5 4.75 2 0.425 0.075", "tcvn": "100 80 60 40 20 10 5 2 1 0.5 0.25 0.1"}
_SIZE_NAMES = [
    "Sàng",
    "Kích thước sàng",
    "Đường kính sàng",
    "Kích thước lỗ sàng",
    "Mắt sàng",
    "Sieve",
    "Sieve opening",
    "Opening",
    "Lỗ sàng",
    "Sieve No",
    "Sàng số",
    "Số sàng",
]
_PAN_NAMES = ["Đáy sàng", "Đáy", "Lọt đáy", "Pan"]
_PASSING_NAMES: list[StrOrPromise] = [_("Passing"), "Phần trăm lọt sàng", "% lọt sàng", "% passing", "Percent passing"]
_PASSING_NAMES += ["Percent finer", "% finer"]
_NUMBERED = {4: "4.75", 5: "4", 6: "3.35", 7: "2.8", 8: "2.36", 10: "2", 12: "1.7", 14: "1.4", 16: "1.18", 18: "1"}
_NUMBERED |= {20: "0.85", 25: "0.71", 30: "0.6", 35: "0.5", 40: "0.425", 45: "0.355", 50: "0.3", 60: "0.25"}
_NUMBERED |= {70: "0.212", 80: "0.18", 100: "0.15", 120: "0.125", 140: "0.106", 170: "0.09", 200: "0.075"}
_IN_INCHES = {"3": "75", "2": "50", "11/2": "37.5", "1": "25", "3/4": "19", "1/2": "12.5", "3/8": "9.5"}
_IN_INCHES |= {  # as decimals, whose point is dropped
    inches.replace(".", mark): size
    for inches, size in {"1.5": "37.5", "0.75": "19", "0.5": "12.5", "0.375": "9.5"}.items()
    for mark in ("", ",")
}
_US_SIEVES = {
    form.format(number): size for number, size in _NUMBERED.items() for form in ("no{}", "so{}", "#{}", "{}#")
}
_US_SIEVES |= {inches + mark: size for inches, size in _IN_INCHES.items() for mark in ('"', "”", "in")}

_RETAINED = "sieves.*.retained_g"

SIEVES = Table("sieves", _("Row"), shown=9, most=MAX_SIEVES)
SOUNDINGS = Table("sedimentation", _("Hydrometer reading"), shown=7, most=MAX_SOUNDINGS)

ENVELOPE = Section(
    "envelope",
    _("Grading envelope"),
    [size("size_mm", _("Sieve of the envelope")), share("least_pct", _("At least")), share("most_pct", _("At most"))],
    table=Table("envelope", _("Band"), shown=1, most=MAX_BANDS, from_sample="work_item.specification.envelope"),
    on_grid=False,
    fold="envelope",
)


def _batch(pan_under: str = "") -> list[Field]:
    return [
        mass(
            "dry_g", _("Dry mass before washing"), low=5, aliases=["Khối lượng mẫu khô", "Dry mass", "Total dry mass"]
        ),
        mass("wet_g", _("Or the wet mass"), low=5),
        share("moisture_pct", _("And its moisture"), aliases=[_("Moisture")]),
        mass("washed_dry_g", _("Dry mass after washing"), aliases=["Khối lượng sau rửa"]),
        mass("pan_g", _("Mass in the pan"), foot_of=pan_under, aliases=_PAN_NAMES),
    ]


def _depth(name: str, label: StrOrPromise) -> Number:
    return Number(name, label, unit="cm", low=2, high=40, from_equipment=f"hydrometer.{name}")


def _least_mass(name: str, label: StrOrPromise, bound: object, unit: str) -> Tolerance:
    title = format_lazy("{} {} {}", label, lazy(display, str)(bound), unit)
    return Tolerance(name, title, unit="kg", low=0.05, high=200)


SCHEMA = Schema(
    Section(
        "series",
        _("Sieves"),
        [
            Choice(
                "standard",
                _("Standard followed"),
                options={AASHTO: "AASHTO T 88, T 27", TCVN: "TCVN 4198:2014"},
                initial=AASHTO,
                starts_from=DEFAULT_STANDARD,
                is_in_titles=True,
                words=dict.fromkeys(("AASHTO T 27", "AASHTO T27", "AASHTO T 88", "AASHTO T88"), AASHTO)
                | dict.fromkeys(("TCVN 4198", "TCVN4198"), TCVN),
                presets={TCVN: {"series": "tcvn"}},
            ),
            Choice(
                "series",
                _("Series of sieves"),
                options={"aashto": _("AASHTO, 50 to 0.075 mm"), "tcvn": _("Vietnamese, 100 to 0.1 mm")},
                presets={
                    name: {f"sieves.{index}.size_mm": each for index, each in enumerate(sizes.split())}
                    for name, sizes in _SERIES.items()
                },
            ),
        ],
        in_heading=True,
        leading=["standard", "series"],
    ),
    Section(
        "sample",
        _("Masses"),
        [
            *_batch(_RETAINED),
            Result("loss_pct", _("Loss in sieving"), unit="%", places=LOSS_PLACES),
            size("largest_mm", _("Largest grain, if the top sieve retains any"), from_sample="typed_max_size_mm"),
        ],
    ),
    Section(
        "sieves",
        _("Sieving"),
        [
            size("size_mm", _("Sieve size"), aliases=_SIZE_NAMES, names=_US_SIEVES),
            mass(
                "retained_g",
                _("Mass retained"),
                aliases=["Khối lượng sót sàng", "Khối lượng sót trên sàng", "Khối lượng sót", "Lượng sót riêng"],
            ),
            share_result(
                "retained_pct",
                _("Share retained"),
                aliases=[
                    "Phần trăm sót sàng",
                    "Sót tích lũy",
                    "% trên sàng",
                    "% tích lũy",
                    "Percent retained",
                    "% retained",
                ],
            ),
            share_result("passing_pct", _("Share passing"), aliases=_PASSING_NAMES),
        ],
        table=SIEVES,
        down=True,
        hint=_("Choose a series above, or type any sizes. Give each sieve's own mass, and not a running total."),
    ),
    Section(
        "portion",
        _("A portion of the fine part"),
        [size("split_mm", _("Split on the sieve")), *_batch()],
        group="portion",
        fold="portion",
        at_bench=True,
        hint=_("The masses on finer sieves are then this portion's. The pan above holds all that passed the split."),
    ),
    Section(
        "suspension",
        _("Hydrometer"),
        [
            Choice(
                "hydrometer",
                _("Type of hydrometer"),
                options={each.value: each.label for each in Hydrometer},
                from_equipment="hydrometer.known_hydrometer",
            ),
            _depth("depth_at_top_cm", _("Effective depth at the scale's top mark")),
            _depth("depth_at_foot_cm", _("Effective depth at the scale's foot")),
            mass("hydrometer_dry_g", _("Dry mass in the cylinder"), low=10, high=200),
            Number(
                "specific_gravity", _("Specific gravity"), symbol="G_s", low=1.5, high=4, from_sample="specific_gravity"
            ),
        ],
        fold="hydrometer",
        at_bench=True,
        hint=_("On a portion of what passes 2 mm, or for TCVN 4198 0.5 mm. A 152H needs no depths."),
    ),
    Section(
        "sedimentation",
        _("Sedimentation"),
        [
            Number("time_min", _("Time"), symbol="t", unit="min", low=0.1, high=10080, aliases=["Thời gian lắng"]),
            Number("reading", _("Reading of the scale"), symbol="R", low=-5, high=65, aliases=["Số đọc tỷ trọng kế"]),
            Number("blank", _("Blank reading"), low=-5, high=15, aliases=["Số hiệu chỉnh"]),
            Number("temperature_c", _("Temperature"), symbol="T", unit="°C", low=5, high=45),
            size_result("size_mm", _("Grain diameter"), symbol="D"),
            share_result("passing_pct", _("Share finer"), symbol="P"),
        ],
        table=SOUNDINGS,
        down=True,
        fold="hydrometer",
        at_bench=True,
    ),
    exclusions(SOUNDINGS, _("Leave out a hydrometer reading"), down=True),
    Section(
        "old-records",
        _("Shares from an old record"),
        [share("passing_pct", _("Share passing"), aliases=_PASSING_NAMES)],
        table=SIEVES,
        down=True,
        fold="old-records",
        hint=_("For a test whose masses were not kept. The rows are those of the table above."),
    ),
    Section(
        "curve",
        _("Grading curve"),
        [Result("size_mm", _("Grain diameter"), unit="mm", figures=4), share_result("passing_pct", _("Share finer"))],
        table=Table("curve", _("Point"), shown=1, most=MAX_SIEVES + MAX_SOUNDINGS),
        on_grid=False,
    ),
    Section(
        "classes",
        _("Size classes"),
        [Result("sizes_mm", _("Size class (mm)")), share_result("share_pct", _("Share in the class"))],
        table=Table("classes", _("Size class"), shown=1, most=len(BOUNDS_MM) + 1),
        on_grid=False,
    ),
    ENVELOPE,
    tolerances(
        Tolerances,
        Tolerance("sieving_loss_pct", _("Most loss in sieving"), unit="%", low=0.05, high=5),
        Tolerance("tcvn_sieving_loss_pct", _("Most loss in sieving, TCVN 4198"), unit="%", low=0.05, high=5),
        *(_least_mass(name, _("Least sample, with grains over"), at, "mm") for at, name in BY_SIZE.items()),
        *(
            _least_mass(name, _("Least sample for TCVN 4198, where grains over 2 mm exceed"), at, "%")
            for at, name in BY_SHARE.items()
        ),
    ),
    results=[
        *(share_result(name, label) for name, label in PASSING.items()),
        share_result("passing_1_mm_pct", _("Passing 1 mm")),
        Result("sample_dry_g", _("Dry mass of the sample"), unit="g", places=1),
        Result("portion_loss_pct", _("Loss in sieving the portion"), unit="%", places=LOSS_PLACES),
        Result("max_size_mm", _("Largest grain"), symbol="D_max", unit="mm", as_read=True),
        share_result("gravel_pct", _("Gravel, over 4.75 mm")),
        share_result("sand_pct", _("Sand, 4.75 to 0.075 mm")),
        share_result("clay_pct", _("Finer than 0.002 mm")),
        size_result("d10_mm", _("Size that 10 percent passes"), symbol="D_10", aliases=["D10"]),
        size_result("d30_mm", _("Size that 30 percent passes"), symbol="D_30", aliases=["D30"]),
        size_result("d60_mm", _("Size that 60 percent passes"), symbol="D_60", aliases=["D60"]),
        Result("uniformity", _("Coefficient of uniformity"), symbol="C_u", places=1, aliases=["Cu"]),
        Result("curvature", _("Coefficient of curvature"), symbol="C_c", places=2, aliases=["Cc"]),
    ],
)
