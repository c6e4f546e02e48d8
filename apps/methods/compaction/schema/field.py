from functools import partial

from django.utils.translation import gettext_lazy as _

from apps.core.fields import Chainage, Choice, Date, Number, Result, Text
from apps.core.links import TIN_NUMBER, Apparatus, Source
from apps.core.schema import Schema, Section, Table, exclusions
from apps.methods.compaction.calculation.degree import K_PLACES
from apps.methods.compaction.calculation.methods import SHARE_PLACES
from apps.methods.compaction.schema.quantities import (
    BULK_GRAVITY,
    COMPACTION_METHOD,
    FOLLOWED,
    dry_density,
    gravity_source,
    moisture,
    moisture_result,
    oversize_moisture,
    share,
)
from apps.samples.models.layer import CONDITIONAL_VERDICTS

k_result = partial(Result, unit="%", places=K_PLACES)
density_result = partial(Result, unit="g/cm³", places=3)  # so that K can be checked to its 0.1 %
verdict = partial(
    Result,
    options={
        "pass": _("Pass"),
        "fail": _("Fail"),
        **CONDITIONAL_VERDICTS,
        "short": _("Short, judged by layer"),
        "doubtful": _("In doubt"),
        "left-out": _("Excluded"),
    },
)

POINTS = Table("points", _("Point"), shown=3, most=60, rows_end_with=["k_pct", "verdict"])

_SAND = ("Dung trọng cát", "Dung trọng cát chuẩn", "Density of sand")
_IN_CONE = ("Cát trong phễu và đế", "Sand in cone")
_FROM_HOLE = ("Đất trong hố", "Đất ẩm trong hố đào", "Đất đào", "Wet soil from hole")


def _jar(when: str, state: str, english: str) -> list[str]:
    times = [state, *(f"{when} {end}" for end in ("", "thí nghiệm", "khi thí nghiệm", "khi rót"))]
    return [f"{what} {time}" for what in ("Bình + cát", "Khối lượng cát") for time in times] + [
        f"{english} mass of jar + sand"
    ]


REFERENCE = Section(
    "reference",
    _("Judged against"),
    [
        Source(
            "source",
            _("Approved compaction test"),
            kind="compaction",
            takes={
                "standard": "standard",
                "method": "method",
                "max_dry_density_g_cm3": "max_dry_density_g_cm3",
                "optimum_moisture_pct": "optimum_moisture_pct",
                "bulk_gravity": "oversize.bulk_gravity",
                "laboratory_oversize_pct": "oversize_pct",
                "laboratory_max_size_mm": "oversize.max_size_mm",
            },
            otherwise="source_note",
            alone_gives=["laboratory_oversize_pct", "laboratory_max_size_mm"],
            any_project=True,
        ),
        FOLLOWED,
        COMPACTION_METHOD,
        dry_density("max_dry_density_g_cm3", _("Maximum dry density"), symbol="γ_kmax", required=True),
        moisture("optimum_moisture_pct", _("Optimum moisture"), symbol="W_op"),
        BULK_GRAVITY,
        share("laboratory_oversize_pct", _("Oversize in the laboratory test")),
        Choice(
            "blank_share",
            _("Where a point's share is blank"),
            options={
                "measure": _("It is still to be measured"),
                "none": _("No oversize in the hole"),
                "laboratory": _("Take the laboratory test's"),
            },
        ),
        Choice(
            "correction",
            _("Oversize correction"),
            options={"first": _("First method (B.2)"), "second": _("Second method (B.3)")},
            initial="first",
        ),
        Number(
            "required_k_pct",
            _("Required K"),
            unit="%",
            low=50,
            high=110,
            required=True,
            from_sample="work_item.required_k_pct",
            aliases=["Độ chặt yêu cầu", "Độ chặt yêu cầu K", "Độ chặt thiết kế", "Kyc", "Yêu cầu K"],
        ),
    ],
    in_heading=True,
    leading=["source", "required_k_pct"],
)

OTHER_SOURCES = Section(
    "other-sources",
    _("Values from elsewhere"),
    [
        Text("source_note", _("Where the maximum dry density comes from"), max_length=200),
        Text("density_method", _("Method of a typed wet density"), max_length=100, is_explanation=True),
        gravity_source("gravity_source"),
    ],
    fold="other-sources",
)

TAKEN = Section(
    "taken",
    _("Approved compaction test"),
    [Number("laboratory_max_size_mm", _("Largest grain in the laboratory test"), unit="mm", low=0.001, high=300)],
    on_grid=False,
)

ALLOWANCE = Section(
    "allowance",
    _("The contract's allowance"),
    [
        Number(name, label, unit="%", low=0, high=high, from_sample=f"layer.work_item.{name}", is_only_from_sample=True)
        for name, label, high in (
            ("short_share_pct", _("Share of points that may fall short"), 50),
            ("short_by_pct", _("By how much K may fall short"), 5),
        )
    ],
    on_grid=False,
)

CONE = Section(
    "cone",
    _("Sand cone"),
    [
        Apparatus(
            "cone_no",
            _("Sand cone number"),
            category="sand-cone",
            takes={"sand_density_g_cm3": "sand_density_g_cm3", "cone_sand_g": "cone_sand_g"},
        ),
        Number(
            "max_size_mm", _("Largest grain"), symbol="D_max", unit="mm", low=0.001, high=300, from_sample="max_size_mm"
        ),
        Number(
            "sand_density_g_cm3", _("Density of the sand"), symbol="γ_c", unit="g/cm³", low=1, high=2, aliases=_SAND
        ),
        Number("cone_sand_g", _("Sand in the cone"), unit="g", low=50, high=20000, aliases=_IN_CONE),
    ],
    in_heading=True,
    leading=["cone_no"],
)

HOLES = Section(
    "holes",
    _("Test points"),
    [
        Chainage("chainage", _("Chainage"), placeholder="Km 0+000"),
        Text("offset", _("Offset"), max_length=30, aliases=["Phía", "Bên", "Side"]),
        Text("layer", _("Layer"), max_length=30),
        Number(
            "sand_before_g",
            _("Jar + sand, before"),
            unit="g",
            low=500,
            high=100000,
            aliases=_jar("trước", "ban đầu", "Initial"),
        ),
        Number(
            "sand_after_g",
            _("Jar + sand, after"),
            unit="g",
            low=50,
            high=100000,
            aliases=_jar("sau", "còn lại", "Final"),
        ),
        Number("soil_g", _("Wet soil from the hole"), unit="g", low=100, high=100000, aliases=_FROM_HOLE),
        moisture("moisture_pct", _("Moisture"), symbol="W_tt", aliases=["W (%)"]),
        share("oversize_pct", _("Oversize share"), symbol="P_qc"),
        Number(
            "wet_density_g_cm3",
            _("Or wet density, measured otherwise"),
            unit="g/cm³",
            low=0.8,
            high=3.5,
            instead_of="soil_g",
        ),
        Result("hole_cm3", _("Volume of the hole"), symbol="V", unit="cm³"),
    ],
    table=POINTS,
)

RING_MASS = Number("ring_g", _("Mass of the cutter"), unit="g", low=10, high=10000)
RING_VOLUME = Number("ring_cm3", _("Volume of the cutter"), unit="cm³", low=20, high=5000)

CUTTER = Section(
    "cutter",
    _("Core cutter"),
    [RING_MASS, RING_VOLUME],
    fold="cutter",
    at_bench=True,
    hint=_("For points taken with a core cutter. Give its mass and volume once, or for each point."),
)

CORES = Section(
    "cores",
    _("Cores"),
    [Number("ring_soil_g", _("Cutter + wet soil"), unit="g", low=30, high=25000), RING_MASS, RING_VOLUME],
    table=POINTS,
    fold="cutter",
    at_bench=True,
)

OUTCOME = Section(
    "outcome",
    _("Densities and moisture"),
    [
        density_result("wet_density_g_cm3", _("Wet density"), symbol="γ_wtt"),
        moisture_result("moisture_pct", _("Moisture"), symbol="W_tt", aliases=["W (%)"]),
        density_result("dry_density_g_cm3", _("Dry density"), symbol="γ_ktt"),
        Result("oversize_pct", _("Oversize share"), symbol="P_qc", unit="%", places=SHARE_PLACES),
        density_result("corrected_density_g_cm3", _("Corrected density")),
        k_result("k_pct", _("Degree of compaction"), symbol="K", aliases=["Relative compaction"]),
        verdict("verdict", _("Verdict")),
    ],
    table=POINTS,
)

TINS = Section(
    "tins",
    _("Moisture from weighings"),
    [
        TIN_NUMBER,
        Number("tin_g", _("Mass of tin"), unit="g", low=0, high=3000),
        Number("wet_g", _("Tin + wet soil"), unit="g", low=10, high=8000),
        Number("dry_g", _("Tin + dry soil"), unit="g", low=10, high=8000),
    ],
    table=POINTS,
    fold="tins",
    at_bench=True,
)

FRACTIONS = Section(
    "fractions",
    _("Oversize share from weighings"),
    [
        Number("fine_wet_g", _("Wet mass passing the sieve"), symbol="M_wtc", unit="g", low=100, high=100000),
        moisture("fine_moisture_pct", _("Moisture of what passes"), symbol="W_tc"),
        Number("oversize_wet_g", _("Wet mass of oversize"), symbol="M_wqc", unit="g", low=0, high=100000),
        oversize_moisture("oversize_moisture_pct", assumed_with=["oversize_wet_g"]),
    ],
    table=POINTS,
    fold="fractions",
    at_bench=True,
)

DAYS = Section(
    "days",
    _("Tested on a later day"),
    [Date("day", _("Its own day"))],
    table=POINTS,
    fold="days",
    hint=_("A point that is left blank here was tested on the sheet's date."),
)

FIELD_SCHEMA = Schema(
    *(REFERENCE, OTHER_SOURCES, TAKEN, ALLOWANCE, CONE, HOLES, CUTTER, CORES, TINS, FRACTIONS, DAYS),
    *(exclusions(POINTS, _("Exclude a point")), OUTCOME),
    results=[
        k_result(
            "lowest_k_pct",
            _("Lowest degree of compaction"),
            symbol="K_min",
            plausible=(50, 150),
            loose_aliases=[
                "Độ chặt",
                "Độ chặt K",
                "Hệ số đầm chặt",
                "Hệ số đầm chặt K",
                "K (%)",
                "Degree of compaction",
            ],
        ),
        verdict("verdict", _("Verdict")),
        k_result("mean_k_pct", _("Mean degree of compaction"), symbol="K_tb", plausible=(50, 150)),
        Result("failed_points", _("Points that fail")),
        Result("points.*.retested_by", _("Retested by point")),
        Result("judged_points", _("Points judged")),
        Result("points.*.borrowed_share", _("The share is the laboratory test's"), options={"yes": _("Yes")}),
    ],
)
