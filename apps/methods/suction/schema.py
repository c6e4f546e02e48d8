from functools import partial

from django.utils.translation import gettext_lazy as _

from apps.core.fields import Choice, Date, Moment, Number, Result, Text
from apps.core.links import TIN_NUMBER, Apparatus
from apps.core.schema import Schema, Section, Table, exclusions
from apps.methods.suction.calculation.calibration import OFFSET_PLACES

thermocouple = partial(
    Number, "thermocouple_mv", _("Thermocouple"), symbol="C", unit="mV", low=0, high=2.4, aliases=["C, mili vôn"]
)
output = partial(
    Number,
    "output_uv",
    _("Output"),
    symbol="E_T",
    unit="µV",
    low=0,
    high=100,
    aliases=["Số đọc nhánh đo ẩm", "ET, micro vôn"],
)
cooling_current = partial(Number, unit="mA", low=1, high=25)
cooling_time = partial(Number, unit="s", low=1, high=300)
mass = partial(Number, unit="g", low=1, high=2000)
mass_result = partial(Result, unit="g", places=2)
volume = partial(Result, unit="cm³", places=2)
density = partial(Result, unit="g/cm³", places=3)

READING = [thermocouple(required=True), output(required=True), Moment("read_at", _("Read at"))]
COOLING = [
    cooling_current("cooling_ma", _("Cooling current")),
    cooling_time("cooling_s", _("Cooling time")),
]
TEMPERATURE = Result("temperature_c", _("Temperature"), symbol="T", unit="°C", places=1)
OUTPUT_AT_25 = Result("output_25_uv", _("Output at 25 °C"), symbol="E_25", unit="µV", places=2)
SUCTION_KPA = Result("suction_kpa", _("Soil suction"), symbol="τ", unit="kPa", aliases=["Độ hút nước"])
R_SQUARED = Result("r_squared", _("Goodness of fit"), symbol="R²", places=4)

STANDARDS = Table("standards", _("Standard solution"), shown=3, most=8, width="moment")

CALIBRATION = Schema(
    Section(
        "method",
        _("Method"),
        [*COOLING, Number("averaged", _("Last readings to average"), low=3, high=30, initial="3")],
        in_heading=True,
    ),
    Section(
        "solutions",
        _("Standard solutions"),
        [Number("osmolality_mos_kg", _("Osmolality"), unit="mOs/kg", low=10, high=4000, required=True), SUCTION_KPA],
        table=STANDARDS,
    ),
    Section(
        "readings",
        _("Readings, in order of time"),
        READING,
        table=STANDARDS,
        turns=Table("readings", _("Reading"), shown=3, most=30),
    ),
    Section(
        "means",
        _("Means of the last readings"),
        [
            Result("thermocouple_mv", _("Thermocouple"), symbol="C", unit="mV", places=3),
            TEMPERATURE,
            Result("output_uv", _("Output"), symbol="E_T", unit="µV", places=2, aliases=["Số đọc nhánh đo ẩm"]),
            OUTPUT_AT_25,
        ],
        table=STANDARDS,
    ),
    exclusions(STANDARDS, _("Leave out a standard")),
    results=[
        Result("slope_kpa_uv", _("Slope"), symbol="m", unit="kPa/µV", places=2),
        Result(
            "offset_kpa",
            _("Offset of the line"),
            symbol="n",
            unit="kPa",
            places=OFFSET_PLACES,
            aliases=["Hằng số của đường"],
        ),
        Result("slope_tsf_uv", _("Slope"), symbol="m", unit="tsf/µV", places=3),
        Result("offset_tsf", _("Offset of the line"), symbol="n", unit="tsf", places=2, aliases=["Hằng số của đường"]),
        R_SQUARED,
    ],
)

CUBES = Table("specimens", _("Cube"), shown=9, most=12, width="narrow")

METHOD = Section(
    "method",
    _("Method"),
    [
        Number(
            "specific_gravity", _("Specific gravity"), symbol="G_s", low=1.5, high=4, from_sample="specific_gravity"
        ),
        Number(
            "wax_density_g_cm3",
            _("Density of the wax"),
            unit="g/cm³",
            low=0.7,
            high=1.2,
            initial="0.90",
            for_report_with="specimens.*.waxed_in_air_g",
        ),
        Choice(
            "fit_range",
            _("Cubes in the line"),
            options={"all": _("All"), "200-2000": _("200–2000 kPa only")},
            initial="all",
        ),
        Number("equilibrium_h", _("Time to equilibrium"), unit="h", low=0, high=2000),
        *COOLING,
    ],
    in_heading=True,
)

PSYCHROMETERS = Section(
    "suction",
    _("Soil suction"),
    [
        Apparatus(
            "psychrometer_no",
            _("Psychrometer number"),
            category="psychrometer",
            takes={
                "slope_kpa_uv": "slope_kpa_uv",
                "offset_kpa": "offset_kpa",
                "calibration_cooling_ma": "cooling_ma",
                "calibration_cooling_s": "cooling_s",
                "checked_on": "checked_on",
            },
            otherwise="calibration_note",
            aliases=["Máy đo ẩm số"],
        ),
        Text("container_no", _("Sample container number"), max_length=20, aliases=["Hộp đựng mẫu số"]),
        Choice("increment", _("Moisture increment"), options={"0": "0", "+": "+", "-": "−"}, required=True),
        thermocouple(),
        TEMPERATURE,
        output(),
        OUTPUT_AT_25,
        SUCTION_KPA,
    ],
    table=CUBES,
    hint=_("The increment is 0 for a natural cube, + for a wetted one, and − for a dried one."),
)

IN_TIME = Section(
    "readings",
    _("Readings, in order of time"),
    READING,
    table=CUBES,
    turns=Table("readings", _("Reading"), shown=1, most=20),
    fold="readings",
    at_bench=True,
    hint=_("The last one counts, unless the table above has a final reading."),
)

CALIBRATIONS = Section(
    "calibrations",
    _("Calibration of each psychrometer"),
    [
        Number("slope_kpa_uv", _("Slope"), symbol="m", unit="kPa/µV", low=0.01, high=2000, required=True),
        Number(
            "offset_kpa",
            _("Offset of the line"),
            symbol="n",
            unit="kPa",
            low=-10000,
            high=200000,
            required=True,
            aliases=["Hằng số của đường"],
        ),
        cooling_current("calibration_cooling_ma", _("Cooling current")),
        cooling_time("calibration_cooling_s", _("Cooling time")),
        Date("checked_on", _("Last checked")),
    ],
    table=CUBES,
    fold="calibrations",
    hint=_("These come from the approved calibration that each psychrometer had on the test date."),
)

OTHER_CALIBRATIONS = Section(
    "other-calibrations",
    _("Values from elsewhere"),
    [Text("calibration_note", _("Where m and n come from"), max_length=200)],
    fold="calibrations",
)

TINS = Section(
    "moisture",
    _("Moisture"),
    [
        TIN_NUMBER,
        mass("wet_g", _("Tin + wet soil"), required=True),
        mass("dry_g", _("Tin + dry soil"), required=True),
        mass_result("tin_water_g", _("Water"), symbol="M_w"),
        mass("tin_g", _("Mass of tin"), low=0, required=True),
        mass_result("tin_dry_soil_g", _("Dry soil"), symbol="M_s"),
        Result("moisture_pct", _("Moisture"), symbol="w", unit="%", places=1),
    ],
    table=CUBES,
)

VOLUMES = Section(
    "volumes",
    _("Mass and volume"),
    [
        Number(
            "water_temperature_c",
            _("Temperature of the water"),
            unit="°C",
            low=0,
            high=50,
            aliases=["Nhiệt độ thí nghiệm của nước"],
        ),
        mass("waxed_in_air_g", _("Wet soil + wax, in air"), aliases=["Đất ẩm và sáp bọc trong không khí"]),
        mass("soil_g", _("Wet soil"), symbol="M"),
        mass_result("wax_g", _("Wax")),
        mass("waxed_in_water_g", _("Wet soil + wax, in water"), low=0, aliases=["Đất ẩm và sáp bọc trong nước"]),
        mass_result("dry_soil_g", _("Dry soil"), symbol="M_s"),
        Result("specific_gravity", _("Specific gravity"), symbol="G_s", as_read=True),
        volume("waxed_cm3", _("Volume of wet soil + wax")),
        volume("wax_cm3", _("Volume of wax")),
        volume("volume_cm3", _("Volume of wet soil"), symbol="V"),
        volume("solids_cm3", _("Volume of dry soil"), symbol="V_s"),
        density("wet_density_g_cm3", _("Wet density"), symbol="ρ_w"),
        density("dry_density_g_cm3", _("Dry density"), symbol="ρ_d"),
        Result("specific_volume_cm3_g", _("Specific volume"), symbol="V_T", unit="cm³/g", places=3),
        Result("saturation_pct", _("Saturation"), symbol="S", unit="%"),
    ],
    table=CUBES,
)

COUNTED = Section(
    "counted",
    _("Soil suction"),
    [
        Result("thermocouple_mv", _("Thermocouple"), symbol="C", unit="mV", as_read=True),
        Result("output_uv", _("Output"), symbol="E_T", unit="µV", as_read=True, aliases=["Số đọc nhánh đo ẩm"]),
    ],
    table=CUBES,
    on_grid=False,
)

SUCTION = Schema(
    *(METHOD, PSYCHROMETERS, COUNTED, IN_TIME, CALIBRATIONS, OTHER_CALIBRATIONS, TINS, VOLUMES),
    exclusions(CUBES, _("Leave out a cube")),
    results=[
        Result("a_kpa", _("Intercept, for kPa"), symbol="A", places=3),
        Result("b", _("Slope"), symbol="B", places=4),
        Result("a_tsf", _("Intercept, for tsf"), symbol="A", places=3),
        Result("alpha", _("Volumetric compressibility factor"), symbol="α", places=2),
        Result("fitted_cubes", _("Cubes in the line")),
        R_SQUARED,
    ],
)
