from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from apps.core.fields import Choice, Number, Result, Text
from apps.core.links import TIN_NUMBER, Apparatus
from apps.core.schema import Schema, Section, Table, exclusions
from apps.methods.compaction.calculation.methods import SHARE_PLACES
from apps.methods.compaction.calculation.preparation import PORTIONS
from apps.methods.compaction.schema.quantities import (
    BULK_GRAVITY,
    COMPACTION_METHOD,
    STANDARD,
    density_result,
    dry_density,
    gravity_source,
    moisture,
    moisture_result,
    oversize_moisture,
    share,
)

POINTS = Table("points", _("Point"), shown=5, most=12)

_FILLED = ("Cối + đất", "Cối + mẫu", "Mould + soil")  # a mould is never weighed with dry soil
_OPTIMUM = ("Độ ẩm tối ưu", "Optimum moisture", "OMC", "Wop", "Wopt", "Wo", "W0", "Wtư")
_MAXIMUM = (
    "Khối lượng thể tích khô lớn nhất",
    "Maximum dry density",
    "Maximum dry unit weight",
    "MDD",
    "γkmax",
    "γcmax",
    "γdmax",
    "γmax",
    "ρdmax",
)


def _corrected(names: tuple[str, ...]) -> list[str]:
    return [f"{name} {word}" for name in names for word in ("hiệu chỉnh", "corrected")] + [
        f"Corrected {name}" for name in names
    ]


METHOD = Section(
    "method",
    _("Method"),
    [
        STANDARD,
        COMPACTION_METHOD,
        Choice(
            "curve",
            _("Curve"),
            options={
                "makima": _("Modified Akima"),
                "spline": _("Natural spline"),
                "cubic": _("Cubic least squares"),
                "manual": _("Peak set by the engineer"),
            },
            initial="makima",
        ),
        Number(
            "particle_density_g_cm3",
            _("Particle density"),
            symbol="ρ_s",
            unit="g/cm³",
            low=1.5,
            high=4,
            from_sample="specific_gravity",
        ),
    ],
    in_heading=True,
    leading=["standard", "method"],
)

PREPARATION = Section(
    "preparation",
    _("Preparation aid"),
    [
        Choice(
            "soil",
            _("Type of soil"),
            options={
                "sand": _("Sandy soil"),
                "sandy-clay": _("Sandy clay"),
                "clay": _("Clay"),
                "crushed-aggregate": _("Crushed aggregate"),
            },
        ),
        Choice(
            "use",
            _("Used for"),
            options={
                "embankment": _("Embankment, standard effort"),
                "embankment-modified": _("Embankment, modified effort"),
                "cbr": _("CBR specimens, standard effort"),
                "cbr-modified": _("CBR specimens, modified effort"),
                "base": _("Road base"),
            },
        ),
        Number("max_size_mm", _("Largest grain"), symbol="D_max", unit="mm", low=0.001, high=300),
        share("over_4_75_mm_pct", _("Retained on 4.75 mm")),
        share("over_19_mm_pct", _("Retained on 19 mm")),
        moisture("present_moisture_pct", _("Present moisture")),
        Number(
            "portion_g",
            _("Mass of a portion"),
            unit="g",
            low=1000,
            high=20000,
            placeholder=_("as the standard"),
        ),
        moisture("first_moisture_pct", _("First moisture"), placeholder=_("as the standard")),
        Number("step_pct", _("Step in moisture"), unit="%", low=0.2, high=20, placeholder=_("as the standard")),
        Result("method", _("Method that annex A suggests")),
        Result("sample_kg", _("Least mass of sample"), unit="kg"),
        Result("curing_h", _("Curing time"), unit="h"),
    ],
    group="preparation",
    fold="preparation",
    hint=_("For the bench only: reports do not print it."),
)

PORTION_PLAN = Section(
    "portions",
    _("Water for each portion"),
    [
        moisture_result("moisture_pct", _("Moisture to aim for")),
        Result("water_g", _("Water to add"), unit="g"),
    ],
    group="preparation",
    table=Table("portions", _("Portion"), shown=PORTIONS, most=PORTIONS),
    fold="preparation",
)

MOULDS = Section(
    "moulds",
    _("I. Compaction test"),
    [
        Apparatus(
            "mould_no",
            _("Mould number"),
            category="mould",
            copies={"mould_g": "tare_g", "mould_cm3": "volume_cm3"},
            aliases=["Số khuôn đầm", "Số khuôn"],
        ),
        Number("mould_g", _("Mass of mould"), symbol="M", unit="g", low=500, high=20000, holds_on="mould_soil_g"),
        Number("mould_cm3", _("Volume of mould"), symbol="V", unit="cm³", low=500, high=4000, holds_on="mould_soil_g"),
        Number("mould_soil_g", _("Mould + wet soil"), symbol="M_1", unit="g", low=1000, high=30000, aliases=_FILLED),
        density_result("wet_density_g_cm3", _("Wet density"), symbol="γ_w", aliases=["Wet unit weight"]),
    ],
    table=POINTS,
)

TINS = Section(
    "tins",
    _("II. Moisture test"),
    [
        replace(TIN_NUMBER, again="second_tin_no"),
        Number("wet_g", _("Tin + wet soil"), symbol="A", unit="g", low=10, high=8000, again="second_wet_g"),
        Number("dry_g", _("Tin + dry soil"), symbol="B", unit="g", low=10, high=8000, again="second_dry_g"),
        Number("tin_g", _("Mass of tin"), symbol="C", unit="g", low=0, high=3000, again="second_tin_g"),
        moisture_result("moisture_pct", _("Moisture"), symbol="W", aliases=[_("Mean moisture")]),
        density_result("dry_density_g_cm3", _("Dry density"), symbol="γ_k", aliases=["Dry unit weight"]),
    ],
    table=POINTS,
)

SECOND_TINS = Section(
    "second_tins",
    _("Second moisture tin"),
    [
        Apparatus("second_tin_no", _("Second tin: number"), category="tin", copies={"second_tin_g": "tare_g"}),
        Number("second_wet_g", _("Second tin + wet soil"), symbol="A_2", unit="g", low=10, high=8000),
        Number("second_dry_g", _("Second tin + dry soil"), symbol="B_2", unit="g", low=10, high=8000),
        Number("second_tin_g", _("Mass of second tin"), symbol="C_2", unit="g", low=0, high=3000),
        moisture_result("first_moisture_pct", _("Moisture in first tin"), symbol="W_1"),
        moisture_result("second_moisture_pct", _("Moisture in second tin"), symbol="W_2"),
    ],
    table=POINTS,
    fold="second-tins",
    at_bench=True,
    hint=_("Where a point has two tins, its moisture W above is the mean of the two."),
)

OVERSIZE = Section(
    "oversize",
    _("Oversize grains"),
    [
        share("percent", _("Oversize share"), symbol="P_qc", placeholder=_("0 if none")),
        BULK_GRAVITY,
        oversize_moisture("moisture_pct", assumed_with=["bulk_gravity", "wet_g"]),
        gravity_source("source"),
        Number(
            "max_size_mm", _("Largest grain of the sample"), unit="mm", low=0.001, high=300, from_sample="max_size_mm"
        ),
    ],
    group="oversize",
)

GRADED = Section(
    "graded",
    _("Oversize share from the grading"),
    [
        share(
            "over_4_75_mm_pct",
            _("Graded over 4.75 mm"),
            from_sample="graded_over_4_75_mm_pct",
            is_only_from_sample=True,
        ),
        share("over_19_mm_pct", _("Graded over 19 mm"), from_sample="graded_over_19_mm_pct", is_only_from_sample=True),
    ],
    group="graded",
    fold="graded",
    hint=_("The sample's approved grading fills these in. They count unless you give a share of your own."),
)

FRACTIONS = Section(
    "fractions",
    _("Oversize share from weighings"),
    [
        Number("fine_wet_g", _("Wet mass passing the sieve"), symbol="M_wtc", unit="g", low=200, high=200000),
        moisture("fine_moisture_pct", _("Moisture of what passes"), symbol="W_tc"),
        Number("wet_g", _("Wet mass of oversize"), symbol="M_wqc", unit="g", low=50, high=200000),
    ],
    group="oversize",
    fold="fractions",
    hint=_("If you weighed both fractions, the oversize share is worked out from them."),
    at_bench=True,
)

OLD_RECORDS = Section(
    "old-records",
    _("Points from an old record"),
    [
        moisture("moisture_pct", _("Moisture"), symbol="W"),
        dry_density("dry_density_g_cm3", _("Dry density"), symbol="γ_k"),
    ],
    table=POINTS,
    fold="old-records",
    hint=_("For a point whose weighings were not kept."),
)

MANUAL_PEAK = Section(
    "peak",
    _("Peak set by the engineer"),
    [
        moisture("moisture_pct", _("Optimum moisture"), symbol="W_op"),
        dry_density("dry_density_g_cm3", _("Maximum dry density"), symbol="γ_kmax"),
        Text("reason", _("Reason")),
    ],
    group="peak",
    fold="peak",
    hint=_("First choose the curve “Peak set by the engineer” under Method. Then give your peak, with the reason."),
)

PROCTOR_SCHEMA = Schema(
    METHOD,
    PREPARATION,
    PORTION_PLAN,
    MOULDS,
    TINS,
    SECOND_TINS,
    OVERSIZE,
    GRADED,
    FRACTIONS,
    exclusions(POINTS, _("Exclude a point")),
    OLD_RECORDS,
    MANUAL_PEAK,
    results=[
        Result("method", _("Compaction method")),
        moisture_result(
            "optimum_moisture_pct", _("Optimum moisture"), symbol="W_op", aliases=_OPTIMUM, plausible=(1, 100)
        ),
        density_result("max_dry_density_g_cm3", _("Maximum dry density"), symbol="γ_kmax", aliases=_MAXIMUM),
        moisture_result(
            "corrected_optimum_moisture_pct",
            _("Corrected optimum moisture"),
            symbol="W_ophc",
            aliases=_corrected(_OPTIMUM),
            plausible=(1, 100),
        ),
        density_result(
            "corrected_max_dry_density_g_cm3",
            _("Corrected maximum dry density"),
            symbol="γ_kmaxhc",
            aliases=_corrected(_MAXIMUM),
        ),
        Result("oversize_pct", _("Oversize share"), symbol="P_qc", unit="%", places=SHARE_PLACES, plausible=(0, 100)),
        moisture_result("oversize_moisture_pct", _("Moisture of oversize"), symbol="W_qc"),
        Result(
            "sieve_mm",
            _("Sieve"),
            unit="mm",
            places=lambda readings: 2 if readings.method.endswith(("A", "B")) else 0,
        ),
        Result("whole_optimum_moisture_pct", _("Optimum moisture, to a whole number"), symbol="W_op", unit="%"),
        Result(
            "whole_corrected_optimum_moisture_pct",
            _("Corrected optimum moisture, to a whole number"),
            symbol="W_ophc",
            unit="%",
        ),
    ],
)
