from functools import partial

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core.fields import Choice, Number, Result, Text
from apps.core.schema import Schema, Section, Table, exclusions
from apps.methods.permeability.calculation.permeability import GRADIENT_PLACES

depth = partial(Number, unit="cm", low=0, high=200, repeats=4, shown=4)
density = partial(Number, unit="g/cm³", low=0.5, high=3.2)
manometer = partial(Number, unit="cm", low=0, high=500, required=True)
speed = partial(Result, unit="cm/s", figures=3)


def _passing(name: str, label: StrOrPromise) -> Number:
    return Number(name, label, unit="%", low=0, high=100, from_sample=name)


SOIL = Section(
    "soil",
    _("(a) Description of the soil"),
    [
        Text("materials_used", _("Materials used"), max_length=200),
        Number(
            "max_size_mm", _("Largest grain"), symbol="D_max", unit="mm", low=0.001, high=300, from_sample="max_size_mm"
        ),
        Number(
            "specific_gravity", _("Specific gravity"), symbol="G_s", low=1.5, high=4, from_sample="specific_gravity"
        ),
        _passing("passing_19_mm_pct", _("Passing 19 mm")),
        _passing("passing_9_5_mm_pct", _("Passing 9.5 mm")),
        _passing("passing_2_mm_pct", _("Passing 2 mm")),
        _passing("passing_0_075_mm_pct", _("Passing 0.075 mm")),
    ],
    hint=_("Enter the grading and the specific gravity on the sample's page, and they appear here."),
    in_heading=True,
)

SIZE = Section(
    "size",
    _("(b) Unit weight"),
    [
        Number(
            "diameter_cm",
            _("Diameter"),
            symbol="D",
            unit="cm",
            low=3,
            high=60,
            required=True,
            aliases=["Đường kính mẫu", "Specimen diameter", "Sample diameter"],
        ),
        Number(
            "manometer_spacing_cm",
            _("Length between manometers"),
            symbol="L",
            aliases=["Chiều dài giữa hai áp kế", "Chiều dài", "Length"],
            unit="cm",
            low=1,
            high=100,
            required=True,
        ),
        Result("area_cm2", _("Area"), symbol="A", unit="cm²", places=2),
        depth("depth_before_cm", _("Depth before"), symbol="H_1", aliases=["Chiều cao trước"]),
        depth("depth_after_cm", _("Depth after"), symbol="H_2", aliases=["Chiều cao sau"]),
        Result("height_cm", _("Net height"), unit="cm", places=2),
        Number("mass_before_g", _("Mass before"), symbol="W_1", unit="g", low=100, high=200000),
        Number("mass_after_g", _("Mass after"), symbol="W_2", unit="g", low=0, high=200000),
        Number("moisture_pct", _("Air-dry moisture"), symbol="w", unit="%", low=0, high=50, aliases=["Hàm lượng nước"]),
        density("max_dry_density_g_cm3", _("Maximum dry density"), aliases=["W (max)"]),
        density("min_dry_density_g_cm3", _("Minimum dry density"), aliases=["W (min)"]),
        Result("net_mass_g", _("Net mass"), unit="g"),
        Result("dry_density_g_cm3", _("Dry density"), unit="g/cm³", places=3),
        Result("void_ratio", _("Void ratio"), symbol="e", places=3),
        Result("relative_density_pct", _("Relative density"), symbol="RD", unit="%"),
    ],
)

TABLE = Table("runs", _("Run"), shown=6, most=30)

RUNS = Section(
    "runs",
    _("(c) Permeability test"),
    [
        manometer("upper_cm", _("Upstream manometer"), symbol="H_1", aliases=["Áp kế H1", "Manometers H1"]),
        manometer("lower_cm", _("Downstream manometer"), symbol="H_2", aliases=["Áp kế H2", "Manometers H2"]),
        Result("head_cm", _("Head"), symbol="h", unit="cm", as_read=True),
        Number(
            "volume_cm3",
            _("Water collected"),
            symbol="Q",
            unit="cm³",
            low=0,
            high=100000,
            required=True,
            aliases=["Q", "Lưu lượng"],
        ),
        Number(
            "time_s", _("Time"), symbol="t", unit="s", low=0, high=604800, required=True, aliases=["t, s", "t (giây)"]
        ),
        speed("velocity_cm_s", _("Velocity"), symbol="Q/At", aliases=["Q/At"]),
        Result("gradient", _("Gradient"), symbol="h/L", aliases=["h/L"], places=GRADIENT_PLACES),
        Number("temperature_c", _("Temperature"), symbol="T", unit="°C", low=0, high=50, required=True),
        speed("k_cm_s", _("Permeability"), symbol="k", aliases=["k, cm/s"]),
        Result("viscosity_ratio", _("Viscosity ratio"), places=4),
        speed("k20_cm_s", _("Permeability at 20 °C"), symbol="k_20"),
        Result(
            "regime",
            _("Flow"),
            options={"laminar": _("Laminar"), "left-out": _("Not laminar"), "excluded": _("Excluded")},
        ),
    ],
    table=TABLE,
)

CONDITIONS = Section(
    "conditions",
    _("Conditions of the test"),
    [
        Choice(
            "water",
            _("Water used"),
            options={
                "de-aired": _("De-aired water"),
                "native": _("Native water"),
                "low-mineral": _("Water low in minerals"),
            },
            for_report=True,
        ),
        Choice(
            "placing",
            _("Compaction of the specimen"),
            options={
                "poured": _("Poured loose"),
                "vibrated": _("Vibrating tamper"),
                "tamped": _("Sliding-weight tamper"),
                "other": _("Other"),
            },
        ),
        Choice("layering", _("Layers after the test"), options={"none": _("None seen"), "seen": _("Seen")}),
    ],
)

LAMINAR = Section(
    "laminar",
    _("Set the laminar range yourself"),
    [Number("runs", _("Number of laminar runs"), low=1, high=30), Text("reason", _("Reason"))],
    group="laminar",
    fold="laminar",
    hint=_("They are counted from the lowest gradient."),
)

SCHEMA = Schema(
    *(SOIL, SIZE, RUNS, CONDITIONS, exclusions(TABLE, _("Leave out a run")), LAMINAR),
    results=[
        speed(
            "k20_cm_s",
            _("Permeability at 20 °C"),
            symbol="k_20",
            plausible=(0, 100),
            loose_aliases=["Hệ số thấm", "Hệ số thấm k", "Permeability"],
        ),
        speed("k20_m_s", _("Permeability at 20 °C"), symbol="k_20", unit="m/s"),
        speed("k20_m_day", _("Permeability at 20 °C"), symbol="k_20", unit="m/d", plausible=(0, 86400)),
        Result("laminar_runs", _("Number of laminar runs")),
        Result(
            "mean_depth_before_cm", _("Depth before"), symbol="H_1", unit="cm", places=2, aliases=["Chiều cao trước"]
        ),
        Result("mean_depth_after_cm", _("Depth after"), symbol="H_2", unit="cm", places=2, aliases=["Chiều cao sau"]),
        Result("dry_density_lb_ft3", _("Dry density"), unit="lb/ft³", places=1),
        Result("removed_pct", _("Over 19 mm, and removed"), unit="%", as_read=True),
    ],
)
