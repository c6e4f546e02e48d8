from functools import partial

from django.utils.translation import gettext_lazy as _

from apps.core.fields import DEFAULT_STANDARD, Choice, Date, Moment, Number, Result, Text, Tolerance
from apps.core.links import TIN_NUMBER, Apparatus, Source
from apps.core.schema import Schema, Section, Table, exclusions, tolerances
from apps.methods.cbr.calculation.bearing import RATIO_PLACES
from apps.methods.cbr.calculation.preparation import MOULDS_WANTED
from apps.methods.cbr.calculation.readings import MOST_LOAD_KN, T_193, TCVN, Tolerances

_STEPS = {
    "inch": "0.64 1.27 1.91 2.54 3.81 5.08 7.62 10.16 12.7",
    "metric": "0.5 1.0 1.5 2.0 2.5 3.0 4.0 5.0 6.0 7.5 10.0 12.5",
}
_BLOWS = {f"specimens.{index}.blows": blows for index, blows in enumerate(["10", "30", "65"])}
_AT_ANY_K = ("CBR", "Chỉ số CBR", "Trị số CBR", "Giá trị CBR", "Sức chịu tải CBR", "CBR value")
_METHODS = [f"{effort}-{mould}" for effort in ("I", "II") for mould in "DABC"]

MOULDS = Table("specimens", _("Mould"), shown=MOULDS_WANTED, most=6, width="moment", is_filled_in_stages=True)
STEPS = Table("readings", _("Reading"), shown=9, offered=16, most=100)

ratio = partial(Result, unit="%", places=RATIO_PLACES)
density = partial(Number, unit="g/cm³", low=0.4, high=3.2)
moisture = partial(Number, unit="%", low=0, high=200)
pressure = partial(Result, unit="MPa", places=3)
dial = partial(Number, unit="mm", low=0, high=60)


def _at(k_pct: str) -> list[str]:
    return [f"{name} {k}{k_pct}" for name in ("CBR", "CBR tại", "CBR ở", "CBR ứng với") for k in ("K", "độ chặt K")]


SCHEMA = Schema(
    Section(
        "reference",
        _("Judged against"),
        [
            Choice(
                "standard",
                _("Standard followed"),
                options={T_193: "AASHTO T 193", TCVN: "TCVN 12792:2020"},
                initial=T_193,
                starts_from=DEFAULT_STANDARD,
                is_in_titles=True,
                words=dict.fromkeys(("T 193", "T193"), T_193)
                | dict.fromkeys(("TCVN 12792", "TCVN12792", "22 TCN 332", "22TCN 332", "22TCN332"), TCVN),
                presets=dict.fromkeys((T_193, TCVN), _BLOWS),
            ),
            Source(
                "source",
                _("Approved compaction test"),
                kind="compaction",
                takes={
                    "compaction_method": "method",
                    "max_dry_density_g_cm3": "max_dry_density_g_cm3",
                    "optimum_moisture_pct": "optimum_moisture_pct",
                    "reference_oversize_pct": "oversize_pct",
                },
                otherwise="source_note",
                own="first",
                prefers={"method": ("I-D", "II-D")},
            ),
            Choice("compaction_method", _("Compaction method"), options={name: name for name in _METHODS}),
            density("max_dry_density_g_cm3", _("Maximum dry density"), symbol="γ_kmax", required=True),
            moisture("optimum_moisture_pct", _("Optimum moisture"), symbol="W_op"),
            Number("reference_oversize_pct", _("Oversize in the compaction test"), unit="%", low=0, high=100),
            Number(
                "required_k_pct", _("Required K"), unit="%", low=50, high=110, from_sample="work_item.required_k_pct"
            ),
            Choice(
                "soaking",
                _("Soaking"),
                options={"soaked": _("Soaked"), "unsoaked": _("Not soaked")},
                words={"Không ngâm": "unsoaked", "Unsoaked": "unsoaked", "Có ngâm": "soaked"},
                is_in_titles=True,
                initial="soaked",
                for_report=True,
            ),
        ],
        in_heading=True,
        leading=["standard", "source", "soaking"],
    ),
    Section(
        "preparation",
        _("For all the moulds"),
        [
            Date(
                "moulded_on",
                _("Date moulded"),
                aliases=["Ngày chế bị", "Ngày đúc mẫu"],
                follows_receipt=True,
            ),
            Number("surcharge_kg", _("Surcharge"), unit="kg", low=0, high=100, aliases=["Gia tải", "Tấm gia tải"]),
            Choice(
                "coarse_grains",
                _("Grains of 19 to 50 mm"),
                options={
                    "none": _("The soil has none"),
                    "replaced": _("Replaced by the same mass of 4.75 to 19 mm"),
                    "not-replaced": _("Not replaced"),
                },
            ),
        ],
        in_heading=True,
        stage=_("Moulds"),
    ),
    Section(
        "moulds",
        _("Making the moulds"),
        [
            Number(
                "blows",
                _("Blows a layer"),
                low=1,
                high=150,
                aliases=["Số chày", "Số chày đầm", "Số chày/lớp", "Blows"],
                counted_in=["chày", "búa", "blows"],
            ),
            Apparatus(
                "mould_no",
                _("Mould number"),
                category="mould",
                aliases=["Số khuôn đầm", "Số khuôn"],
                copies={"mould_g": "tare_g", "mould_cm3": "volume_cm3"},
            ),
            Number("mould_g", _("Mass of mould"), unit="g", low=500, high=20000),
            Number("mould_cm3", _("Volume of mould"), unit="cm³", low=1500, high=4000, holds_on="mould_soil_g"),
            Number("mould_soil_g", _("Mould + wet soil"), unit="g", low=1000, high=30000),
            Result("wet_density_g_cm3", _("Wet density"), symbol="γ_w", unit="g/cm³", places=3),
            TIN_NUMBER,
            Number("tin_g", _("Mass of tin"), unit="g", low=0, high=3000),
            Number("wet_g", _("Tin + wet soil"), unit="g", low=10, high=8000),
            Number("dry_g", _("Tin + dry soil"), unit="g", low=10, high=8000),
            Result("moisture_pct", _("Moisture"), symbol="W", unit="%", places=1),
            Result("dry_density_g_cm3", _("Dry density"), symbol="γ_k", unit="g/cm³", places=3),
            Result("k_pct", _("Degree of compaction"), symbol="K", unit="%", places=1),
        ],
        table=MOULDS,
    ),
    Section(
        "old-records",
        _("Densities from an old record"),
        [
            moisture("moisture_pct", _("Moisture"), symbol="W"),
            density("dry_density_g_cm3", _("Dry density"), symbol="γ_k"),
            moisture("soaked_moisture_pct", _("Moisture after soaking")),
        ],
        table=MOULDS,
        fold="old-records",
    ),
    Section(
        "other-sources",
        _("Values from elsewhere"),
        [Text("source_note", _("Where the maximum dry density comes from"), max_length=200)],
        fold="other-sources",
    ),
    Section(
        "soaking",
        _("Soaking and swell"),
        [
            Moment("soaked_at", _("Put in water at")),
            dial("dial_before_mm", _("Dial before soaking")),
            dial("dial_after_mm", _("Dial after soaking")),
            Number("soaked_h", _("Time soaked"), unit="h", low=0, high=720, aliases=["Thời gian ngâm"]),
            Result("swell_pct", _("Swell"), unit="%", places=2),
        ],
        table=MOULDS,
        stage=_("Soaking"),
        hint=_("Give the time put in water, and the home page says when the soaking ends."),
    ),
    Section(
        "press",
        _("The press"),
        [
            Choice(
                "steps",
                _("Steps of penetration"),
                options={"inch": _("0.64 to 12.7 mm"), "metric": _("0.5 to 12.5 mm")},
                initial="inch",
                presets={
                    name: {
                        f"specimens.{mould}.readings.{index}.penetration_mm": depth
                        for mould in range(MOULDS_WANTED)
                        for index, depth in enumerate(depths.split())
                    }
                    for name, depths in _STEPS.items()
                },
            ),
            Date("penetrated_on", _("Date penetrated"), aliases=["Ngày nén", "Ngày ép mẫu"], follows_receipt=True),
            Apparatus(
                "ring_no", _("Proving ring"), category="proving-ring", copies={"kn_per_division": "kn_per_division"}
            ),
            Number(
                "kn_per_division",
                _("Ring's factor, per division"),
                unit="kN",
                low=0.0001,
                high=2,
                aliases=["Hệ số vòng lực", "Ring's factor"],
            ),
        ],
        stage=_("The press"),
    ),
    Section(
        "loads",
        _("Load against penetration"),
        [
            Number(
                "penetration_mm",
                _("Penetration"),
                unit="mm",
                low=0,
                high=30,
                aliases=["Chiều sâu ép lún", "Độ xuyên", "Độ ngập sâu", "Chuyển vị"],
            ),
            Number(
                "divisions",
                _("Ring's divisions"),
                low=0,
                high=20000,
                aliases=["Số đọc vòng lực", "Số vạch", "Số đọc (vạch)", "Số đọc đồng hồ (vạch)", "Dial reading (div)"],
            ),
            Number("load_kn", _("Or the load"), unit="kN", low=0, high=MOST_LOAD_KN, aliases=["Lực nén"]),
            Result("force_kn", _("Load on the piston"), unit="kN", places=3, aliases=["Lực", "Load"]),
        ],
        table=MOULDS,
        turns=STEPS,
        down=True,
    ),
    Section(
        "stresses",
        _("Load against penetration"),
        [
            pressure(
                "pressure_mpa",
                _("Pressure on the piston"),
                aliases=["Áp lực", "Áp lực nén", "Ứng suất", "Pressure", "Stress"],
            )
        ],
        table=MOULDS,
        turns=STEPS,
        down=True,
        on_grid=False,
    ),
    Section(
        "ratios",
        _("Bearing ratio"),
        [
            Number("origin_mm", _("Origin, if you set it"), unit="mm", low=0, high=8),
            Result("origin_mm", _("Corrected origin"), unit="mm", places=2),
            ratio("cbr_2_54_pct", _("CBR at 2.54 mm")),
            ratio("cbr_5_08_pct", _("CBR at 5.08 mm")),
            ratio("cbr_pct", _("CBR of the mould")),
        ],
        table=MOULDS,
    ),
    Section(
        "pressures",
        _("Pressure on the piston (TCVN 12792)"),
        [
            pressure("pressure_2_54_mpa", _("Pressure at 2.54 mm")),
            pressure("pressure_5_08_mpa", _("Pressure at 5.08 mm")),
        ],
        table=MOULDS,
        fold="pressures",
    ),
    Section(
        "soaked_tins",
        _("Moisture after soaking"),
        [
            Apparatus(
                "soaked_tin_no", _("After soaking: tin number"), category="tin", copies={"soaked_tin_g": "tare_g"}
            ),
            Number("soaked_tin_g", _("After soaking: mass of tin"), unit="g", low=0, high=3000),
            Number("soaked_wet_g", _("After soaking: tin + wet soil"), unit="g", low=10, high=8000),
            Number("soaked_dry_g", _("After soaking: tin + dry soil"), unit="g", low=10, high=8000),
            Result("soaked_moisture_pct", _("Moisture after soaking"), unit="%", places=1),
        ],
        table=MOULDS,
    ),
    Section(
        "repeat",
        _("A repeat confirmed the ratio at 5.08 mm"),
        [
            Choice(
                "repeat",
                _("The repeat found it greater again"),
                options={"confirmed": _("Yes"), "not-confirmed": _("No")},
            ),
            Text("confirmed_by", _("The repeat test"), max_length=200),
        ],
        fold="repeat",
        hint=_("If so, name it, and the ratio at 5.08 mm counts wherever it is the greater."),
    ),
    exclusions(MOULDS, _("Leave out a mould")),
    tolerances(
        Tolerances,
        Tolerance("soak_h", _("Soaking time"), unit="h", low=1, high=720),
        Tolerance("moisture_within_pct", _("Moisture from the optimum, at most"), unit="%", low=0.2, high=10),
        Tolerance("least_surcharge_kg", _("Surcharge, at least"), unit="kg", low=1, high=100),
        Tolerance("piston_mm2", _("Piston's area (TCVN 12792)"), unit="mm²", low=1800, high=2100),
        Tolerance("standard_2_54_mpa", _("Standard pressure at 2.54 mm (TCVN 12792)"), unit="MPa", low=6, high=8),
        Tolerance("standard_5_08_mpa", _("Standard pressure at 5.08 mm (TCVN 12792)"), unit="MPa", low=9, high=12),
    ),
    results=[
        ratio("cbr_at_95_pct", _("CBR at K95"), aliases=_at("95"), loose_aliases=_AT_ANY_K),
        ratio("cbr_at_98_pct", _("CBR at K98"), aliases=_at("98"), loose_aliases=_AT_ANY_K),
        ratio("cbr_at_100_pct", _("CBR at K100"), aliases=_at("100"), loose_aliases=_AT_ANY_K),
        ratio("cbr_at_required_pct", _("CBR at the required K"), loose_aliases=_AT_ANY_K),
        Result(
            "swell_pct", _("Greatest swell"), unit="%", places=2, loose_aliases=["Swell", "Độ trương nở", "Trương nở"]
        ),
        Result("piston_mm2", _("Piston's area"), unit="mm²", as_read=True),
        Result("standard_2_54_mpa", _("Standard pressure at 2.54 mm"), unit="MPa", as_read=True),
        Result("standard_5_08_mpa", _("Standard pressure at 5.08 mm"), unit="MPa", as_read=True),
    ],
)
