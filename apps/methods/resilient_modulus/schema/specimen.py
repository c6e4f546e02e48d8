"""The specimen of a resilient modulus test, as forms C4.2 and C4.3 describe it."""

from dataclasses import replace
from functools import partial

from django.utils.translation import gettext_lazy as _

from apps.core.fields import Choice, Date, Number, Result
from apps.core.schema import Section
from apps.methods.resilient_modulus.schema.quantities import (
    LARGEST_GRAIN,
    MAX_DRY_DENSITY,
    TARGET_SHARE,
    compaction_source,
    density,
    density_result,
    diameter,
    height,
    mass,
    moisture,
    question,
)

TYPES = {"1": _("Type 1"), "2": _("Type 2")}

passing = partial(Number, unit="%", low=0, high=100)
membrane = partial(Number, unit="mm", low=0, high=3)
length_result = partial(Result, unit="mm", places=1)

MATERIAL = Section(
    "material",
    _("Material"),
    [
        Choice(
            "layer",
            _("Loading table"),
            options={"subgrade": _("Subgrade (table 1)"), "base": _("Base or subbase (table 2)")},
            required=True,
        ),
        Choice(
            "specimen",
            _("Specimen"),
            options={"recompacted": _("Recompacted"), "thin-wall": _("Thin-wall tube")},
            initial="recompacted",
        ),
        Result("material_type", _("Material type"), options=TYPES),
        Choice("material_type", _("Type, if the grading does not tell"), options=TYPES),
    ],
    in_heading=True,
    leading=["layer", "specimen"],
)

GRADING = Section(
    "grading",
    _("Grading and plasticity"),
    [
        passing("passing_2_mm_pct", _("Passing 2 mm"), from_sample="passing_2_mm_pct"),
        passing("passing_0_075_mm_pct", _("Passing 0.075 mm"), from_sample="passing_0_075_mm_pct"),
        Number("plasticity_index", _("Plasticity index"), low=0, high=1000, from_sample="plasticity_index"),
    ],
    fold="grading",
    stage=_("Specimen"),
)

SIZE = Section(
    "size",
    _("Size and mass"),
    [
        diameter("top_mm", _("Diameter at the top"), aliases=["Đỉnh", "Top"]),
        diameter("middle_mm", _("Diameter at the middle"), aliases=["Giữa", "Middle"]),
        diameter("bottom_mm", _("Diameter at the bottom"), aliases=["Đáy", "Bottom"]),
        membrane("membrane_1_mm", _("Thickness of membrane 1")),
        membrane("membrane_2_mm", _("Thickness of membrane 2")),
        length_result("diameter_mm", _("Net diameter"), symbol="D"),
        Number(
            "total_height_mm",
            _("Height with cap and base"),
            unit="mm",
            low=50,
            high=1200,
            aliases=["Chiều cao mẫu, tấm trên, tấm dưới", "Chiều cao cả tấm trên và tấm dưới"],
        ),
        Number("cap_and_base_mm", _("Height of cap and base"), unit="mm", low=0, high=400),
        length_result("length_mm", _("Initial length"), symbol="L_0"),
        mass(
            "container_before_g",
            _("Container + wet soil, before"),
            aliases=["Trọng lượng ban đầu của khay đựng và đất ẩm"],
        ),
        mass(
            "container_after_g",
            _("Container + wet soil, after"),
            low=0,
            aliases=["Trọng lượng cuối cùng của khay đựng và đất ẩm"],
        ),
        Result("mass_g", _("Mass of wet soil"), unit="g", places=1),
        LARGEST_GRAIN,
    ],
)

NET_SIZE = Section(
    "net-size",
    _("Or type the net size and mass"),
    [
        diameter("diameter_mm", _("Net diameter"), symbol="D", aliases=["Đường kính cuối cùng"]),
        height("length_mm", _("Initial length"), symbol="L_0", aliases=["Chiều cao ban đầu Lo"]),
        mass("mass_g", _("Mass of wet soil"), aliases=["Trọng lượng của đất ẩm sử dụng"]),
    ],
    fold="net-size",
)

STATE = Section(
    "state",
    _("Moisture and density"),
    [
        compaction_source(
            takes={"optimum_moisture_pct": "optimum_moisture_pct", "max_dry_density_g_cm3": "max_dry_density_g_cm3"}
        ),
        moisture("optimum_moisture_pct", _("Optimum moisture"), symbol="W_op"),
        MAX_DRY_DENSITY,
        replace(TARGET_SHARE, initial="95", for_report_with="max_dry_density_g_cm3"),
        moisture("field_moisture_pct", _("Moisture in the field")),
        density("field_wet_density_kg_m3", _("Wet density in the field")),
        Number("depth_m", _("Depth below the top of the subgrade"), unit="m", low=0, high=100),
        moisture("moisture_pct", _("Moisture at compaction")),
        moisture(
            "final_moisture_pct", _("Moisture after the test"), aliases=["Độ ẩm sau khi thí nghiệm mô đun đàn hồi"]
        ),
        density_result("dry_density_kg_m3", _("Dry density"), symbol="γ_d"),
    ],
)

STORAGE = Section(
    "storage",
    _("Storage before the test"),
    [
        question("was_stored", _("Stored, and not tested on the day of compaction")),
        Date("prepared_on", _("Date compacted")),
        mass("stored_g", _("Mass before storage")),
        mass("unstored_g", _("Mass after storage")),
    ],
    hint=_("For a recompacted specimen. If it was not stored, leave the rest blank."),
)

SECTIONS = (MATERIAL, GRADING, SIZE, NET_SIZE, STATE, STORAGE)
RESULTS = [
    length_result("mean_diameter_mm", _("Mean diameter")),
    Result("area_mm2", _("Initial area"), symbol="A_0", unit="mm²"),
    Result("volume_mm3", _("Initial volume"), unit="mm³"),
    density_result("wet_density_kg_m3", _("Wet density"), symbol="γ_w"),
    density_result("max_dry_density_kg_m3", _("Maximum dry density")),
    density_result("target_dry_density_kg_m3", _("Target dry density")),
]
