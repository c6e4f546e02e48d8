from dataclasses import replace
from functools import partial

from django.utils.translation import gettext_lazy as _

from apps.core.fields import Choice, Number, Result, Text
from apps.core.schema import Schema, Section, Table, exclusions
from apps.methods.resilient_modulus.calculation.loading import COUNTED_CYCLES, CYCLES, LAST_SEQUENCE, SHEAR_POINTS
from apps.methods.resilient_modulus.calculation.readings import MOST_RATIO, UNREAD_LENGTH
from apps.methods.resilient_modulus.schema import specimen
from apps.methods.resilient_modulus.schema.quantities import percent_result, question, yes_or_no

load = partial(Number, unit="N", low=0, high=200_000)
recovered = partial(Number, unit="mm", low=0, high=20, required=True)
pressure = partial(Number, unit="kPa", low=0, high=1000)
load_result = partial(Result, unit="N", places=1)
stress_result = partial(Result, unit="kPa", places=1)
deformation_result = partial(Result, unit="mm", places=5)
modulus_result = partial(Result, unit="MPa", places=1)

SEQUENCES = Table("sequences", _("Sequence"), shown=LAST_SEQUENCE, most=LAST_SEQUENCE)
TURNS = Table("cycles", _("Cycle"), shown=COUNTED_CYCLES, offered=COUNTED_CYCLES, most=CYCLES)

RECORDED = Number("cycles_recorded", _("Cycles recorded"), low=0, high=10**7)
PERMANENT = Number("permanent_mm", _("Permanent deformation"), unit="mm", low=-50, high=200)
CELL_PRESSURE = stress_result("confining_kpa", _("Cell pressure"), symbol="S_3")
CYCLIC_STRESS = stress_result("cyclic_stress_kpa", _("Cyclic stress"), symbol="S_cyc")
STRAIN = Result("strain", _("Resilient strain"), symbol="ε_r", unit="mm/mm", places=6)
MR = modulus_result("modulus_mpa", _("Resilient modulus"), symbol="M_r", aliases=["Mô đun đàn hồi"])
LOADS = [
    load_result("max_load_n", _("Maximum load"), symbol="P_max"),
    load_result("cyclic_load_n", _("Cyclic load"), symbol="P_cyc"),
    load_result("contact_load_n", _("Contact load"), symbol="P_c"),
]
# Columns 4 to 14 of form C4.1.
COLUMNS = [
    *LOADS,
    stress_result("max_stress_kpa", _("Maximum stress"), symbol="S_max"),
    CYCLIC_STRESS,
    stress_result("contact_stress_kpa", _("Contact stress"), symbol="S_c"),
    deformation_result("lvdt1_mm", _("Recovered deformation, LVDT 1"), symbol="H_1"),
    deformation_result("lvdt2_mm", _("Recovered deformation, LVDT 2"), symbol="H_2"),
    deformation_result("deformation_mm", _("Mean recovered deformation"), symbol="H"),
    STRAIN,
    MR,
]

APPARATUS = Section(
    "apparatus",
    _("Transducers and piston"),
    [
        Number(
            "load_cell_kn",
            _("Range of the load cell"),
            unit="kN",
            low=0.1,
            high=1000,
            from_equipment="load-cell.range_kn",
            aliases=["Dải đo của cảm biến lực"],
        ),
        Number(
            "lvdt_travel_mm", _("Travel of the LVDTs"), unit="± mm", low=0.05, high=100, from_equipment="lvdt.range_mm"
        ),
        Choice(
            "loads_on",
            _("The loads recorded are those on"),
            options={"specimen": _("The specimen"), "piston": _("The piston, outside the cell")},
        ),
        question("lvdts_checked", _("The LVDTs were tried on the day of the test")),
        Number("piston_diameter_mm", _("Diameter of the piston rod"), unit="mm", low=3, high=100),
        Number("piston_weight_n", _("Weight of the piston and LVDT mounts"), symbol="W", unit="N", low=0, high=1000),
    ],
    stage=_("Loading"),
    takes_record=True,
)

PULSES = Section(
    "pulses",
    _("Pulses and recording"),
    [
        Number("pulse_s", _("Length of the pulse"), unit="s", low=0, high=10),
        Number("rest_s", _("Rest between pulses"), unit="s", low=0, high=3600),
        Number("samples_per_cycle", _("Samples in a cycle"), low=0, high=10**7),
    ],
    group="signal",
    hint=_("A raw record fills these in. Otherwise, type the rig's settings."),
)

PROGRAMME = Section(
    "programme",
    _("Where the readings do not show it"),
    [
        question("pressures_held", _("The gauge showed the standard's cell pressures throughout")),
        question("ran_all_cycles", _("Each sequence ran its 100 cycles")),
    ],
)

SCHEDULE = Section(
    "schedule",
    _("Loads to set on the rig"),
    [CELL_PRESSURE, stress_result("max_stress_kpa", _("Maximum stress"), symbol="S_max"), *LOADS],
    table=Table("schedule", _("Sequence"), shown=LAST_SEQUENCE + 1, most=LAST_SEQUENCE + 1, first=0),
    down=True,
    fold="schedule",
    hint=_("Sequence 0 is the conditioning, of 500 to 1000 cycles. Each other has 100."),
)

SUMMARY = Section(
    "summary",
    _("Sequences"),
    [
        CELL_PRESSURE,
        RECORDED,
        PERMANENT,
        stress_result("nominal_stress_kpa", _("Nominal maximum stress"), symbol="S_max"),
        Result("lvdt_ratio", _("LVDT ratio"), places=2),
        MR,
        modulus_result("modulus_sd_mpa", _("Standard deviation")),
    ],
    table=SEQUENCES,
    down=True,
    hint=_(
        "Permanent deformation counts from the start of the test. If it stays small, the last sequence's is enough."
    ),
    stage=_("Results"),
    is_read_first=True,
)

CONDITIONING = Section(
    "conditioning",
    _("Conditioning"),
    [
        Number("cycles_run", _("Cycles run"), low=0, high=10**7),
        RECORDED,
        pressure("confining_kpa", _("Cell pressure"), symbol="S_3"),
        Number("lvdt_ratio", _("LVDT ratio"), symbol="R_v", low=1, high=MOST_RATIO),
        PERMANENT,
        replace(PERMANENT, name="before_record_mm", label=_("Settled before the record began")),
    ],
    group="conditioning",
    hint=_("A raw record that holds the whole conditioning needs nothing typed here."),
)

PRESSURES = Section(
    "pressures",
    _("Cell pressures, as read"),
    [pressure("confining_kpa", _("Cell pressure"), symbol="S_3")],
    table=SEQUENCES,
    down=True,
    fold="pressures",
    hint=_("For a blank, the results take the table's pressure."),
)

LAST_CYCLES = Section(
    "cycles",
    _("The last five cycles of each sequence"),
    [
        load("max_load_n", _("Maximum load"), symbol="P_max", required=True),
        load("contact_load_n", _("Contact load"), symbol="P_c", low=-10_000, required=True),
        recovered("lvdt1_mm", _("Recovered deformation, LVDT 1"), symbol="H_1"),
        recovered("lvdt2_mm", _("Recovered deformation, LVDT 2"), symbol="H_2", required=False),
        *(CYCLIC_STRESS, STRAIN, MR),
    ],
    table=SEQUENCES,
    turns=TURNS,
    down=True,
    fold="cycles",
    hint=_("The rig's file fills these in. You can also type them, or paste the four columns from Excel."),
)

NUMBERS = Section(
    "numbers",
    _("Sequence numbers, if they are not in order"),
    [Number("number", _("Number in the loading table"), low=1, high=LAST_SEQUENCE)],
    table=SEQUENCES,
    down=True,
    fold="numbers",
    read_as=_("Sequence numbers"),
)

SIGNAL = Section(
    "signal",
    _("About the rig's record"),
    [
        Number("shape_error_pct", _("Departure from a haversine"), unit="%", low=0, high=100),
        Number("step_pct", _("Step of the numbers, against the lowest pulse"), unit="%", low=0, high=100),
        Choice(
            "stuck_channel",
            _("Sensor at the end of its range"),
            options={"load": _("Axial load"), "lvdt1": _("LVDT 1"), "lvdt2": _("LVDT 2")},
        ),
        Number("stuck_from", _("First at that end in sequence"), low=0, high=LAST_SEQUENCE),
        Number("set_back_in", _("LVDTs first zeroed again in sequence"), low=0, high=LAST_SEQUENCE),
        Choice(
            "numbering",
            _("Sequences told apart"),
            options={
                "from-file": _("By the file"),
                "from-loads": _("By their loads"),
                "from-loads-in-part": _("By their loads, with some absent"),
                "none": _("None found"),
            },
        ),
        Choice(
            "start",
            _("The record begins"),
            options={
                "in-conditioning": _("Within the conditioning"),
                "after-conditioning": _("After the conditioning"),
            },
        ),
        Choice("fault", _("Fault"), options={"dead-load": _("The load does not move"), "cut-off": _("Cut short")}),
        Number("lvdts", _("LVDTs read, if fewer than two"), low=1, high=1),
        Text("unread", _("Columns not read"), max_length=UNREAD_LENGTH),
    ],
    group="signal",
    fold="signal",
)

SHEAR = Section(
    "shear",
    _("Quick shear"),
    [
        Number("deformation_mm", _("Deformation"), unit="mm", low=0, high=200, required=True),
        load("load_n", _("Axial load"), required=True),
    ],
    table=Table("shear_points", _("Point"), shown=SHEAR_POINTS, most=SHEAR_POINTS),
    down=True,
    fold="shear",
)

ABOUT_SHEAR = Section(
    "about-shear",
    _("About the quick shear"),
    [
        Number("rate_mm_min", _("Rate of the shear"), unit="mm/min", low=0, high=10**6),
        pressure("confining_kpa", _("Cell pressure"), symbol="S_3", placeholder=_("as the standard")),
        Choice(
            "fault",
            _("Fault"),
            options={"load-stuck": _("The load sticks"), "lvdts-apart": _("The LVDTs disagree")},
        ),
        Number("fault_line", _("From the file's line"), low=1, high=10**8),
    ],
    group="shear",
    fold="shear",
)

STRENGTH = Section(
    "strength",
    _("Quick shear"),
    [
        stress_result("shear_confining_kpa", _("Cell pressure"), symbol="S_3"),
        Result("shear_rate_pct_min", _("Rate of strain"), unit="%/min", places=1),
        stress_result("shear_strength_kpa", _("Triaxial shear strength")),
        yes_or_no("failed_in_shear", _("The specimen failed in shear")),
    ],
)

STRESSES = (
    pressure("confining_kpa", _("Cell pressure"), symbol="S_3"),
    pressure("max_stress_kpa", _("Maximum stress"), symbol="S_max", low=1),
)
DESIGN = Section("design", _("Modulus at a chosen stress"), STRESSES, group="design")

EXCLUSIONS = (
    exclusions(SEQUENCES, _("Leave out a sequence or a cycle"), down=True),
    exclusions(SEQUENCES, _("Leave out a cycle"), turns=TURNS, down=True),
)

FORM = Section("form", _("Form C4.1"), COLUMNS, table=SEQUENCES, turns=TURNS, on_grid=False)

MODULUS = Schema(
    *specimen.SECTIONS,
    *(APPARATUS, SCHEDULE, PULSES, CONDITIONING, PROGRAMME),
    *(PRESSURES, LAST_CYCLES, *EXCLUSIONS, NUMBERS, SIGNAL, SHEAR, ABOUT_SHEAR),
    *(SUMMARY, STRENGTH, DESIGN, FORM),
    results=[
        *specimen.RESULTS,
        *(replace(each, name=f"sequences.*.{row}.{each.name}") for row in ("mean", "sd") for each in COLUMNS),
        Result("sequences.*.number", _("Sequence")),
        percent_result("sequences.*.permanent_strain_pct", _("Permanent strain"), places=2),
        Result("conditioning_cycles", _("Cycles of conditioning")),
        Result("sequences_run", _("Sequences completed")),
        yes_or_no("failed_in_conditioning", _("Conditioning: permanent strain over 5 per cent")),
        yes_or_no("failed_in_testing", _("Testing: permanent strain over 5 per cent")),
        percent_result("permanent_strain_pct", _("Permanent strain"), symbol="ε_p", places=2),
        modulus_result("lowest_modulus_mpa", _("Lowest modulus"), symbol="M_r,min"),
        modulus_result("highest_modulus_mpa", _("Highest modulus"), symbol="M_r,max"),
        modulus_result("design_modulus_mpa", _("Modulus at a chosen stress"), symbol="M_r"),
        Result("k1", _("Coefficient"), symbol="k_1", figures=4),
        Result("k2", _("Bulk stress exponent"), symbol="k_2", places=3),
        Result("k3", _("Shear stress exponent"), symbol="k_3", places=3),
        Result("r_squared", _("Fit"), symbol="R²", places=3),
        Result("granular_k1", _("Granular model: coefficient"), symbol="K_1", figures=4),
        Result("granular_k2", _("Granular model: exponent"), symbol="K_2", places=3),
        Result("granular_r_squared", _("Granular model: fit"), symbol="R²", places=3),
    ],
)
