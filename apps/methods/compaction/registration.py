from decimal import ROUND_HALF_UP

from django.utils.translation import gettext_lazy as _

from apps.core.comparing import Comparing
from apps.core.families import Family, Offer
from apps.core.kinds import Calculator, Examples, Importing, InPlace, Instruments, Kind, Reporting, Storage
from apps.core.registry import register
from apps.core.standards import Standard, Standards
from apps.methods.compaction import ags, charts, days, examples, models, worked
from apps.methods.compaction.calculation import cone, degree, field, field_checks, gravity, proctor, repeatability
from apps.methods.compaction.schema.cone import CONE_SCHEMA
from apps.methods.compaction.schema.field import FIELD_SCHEMA
from apps.methods.compaction.schema.gravity import GRAVITY_SCHEMA
from apps.methods.compaction.schema.proctor import PROCTOR_SCHEMA

STANDARD = Standard("22-tcn-333", "22 TCN 333-06", ROUND_HALF_UP)
TCVN = Standard("tcvn-12790", "TCVN 12790:2020", ROUND_HALF_UP, is_edition_read=False, is_bilingual=True)
SAND_CONE = Standard("22-tcn-346", "22 TCN 346-06", ROUND_HALF_UP, is_edition_read=False)
CORE_CUTTER = Standard("tcvn-12791", "TCVN 12791:2020", ROUND_HALF_UP, is_edition_read=False)

register(
    Kind(
        slug="compaction",
        offer=Offer(Family.SOIL, 1),
        title=_("Compaction"),
        schema=PROCTOR_SCHEMA,
        headline=[
            "optimum_moisture_pct",
            "max_dry_density_g_cm3",
            "corrected_optimum_moisture_pct",
            "corrected_max_dry_density_g_cm3",
            "oversize_pct",
        ],
        charts=[charts.CURVE],
        set_up=[
            *("standard", "method", "curve"),
            *("particle_density_g_cm3", "preparation.soil", "preparation.use", "oversize.max_size_mm"),
        ],
        standards=Standards(STANDARD, chosen_by="standard", alternatives={TCVN.key: TCVN}),
        calculator=Calculator(
            proctor.Readings,
            proctor.validate,
            proctor.calculate,
            proctor.CHECKS,
            version=4,
            compare=repeatability.compare,
            unrounded=proctor.results_of,
        ),
        comparing=Comparing(conditions=["method"], limits=repeatability.LIMITS),
        storage=Storage(models.CompactionTest, models.CompactionResult),
        reporting=Reporting("compaction/proctor.html", ags=ags.proctor),
        examples=Examples(examples.PROCTOR, worked.PROCTOR),
        instruments=Instruments(
            equipment=["balance", "oven", "rammer"],
            exact=["preparation.portion_g", "preparation.first_moisture_pct", "preparation.step_pct"],
        ),
        importing=Importing(aliases=["Đầm nén tiêu chuẩn", "Đầm chặt", "Đầm chặt tiêu chuẩn", "Proctor"]),
    )
)

register(
    Kind(
        slug="bulk-gravity",
        offer=Offer(Family.STONE, 1),
        title=_("Bulk gravity"),
        schema=GRAVITY_SCHEMA,
        headline=["bulk_gravity", "spread"],
        charts=[charts.GRAVITY],
        set_up=["standard", "sieve_mm", "max_size_mm", "made_by"],
        standards=Standards(STANDARD, chosen_by="standard", alternatives={TCVN.key: TCVN}),
        calculator=Calculator(gravity.Readings, gravity.validate, gravity.calculate, gravity.CHECKS, version=4),
        comparing=Comparing(conditions=["sieve_mm"], unmeasured=["spread"], limits=repeatability.GRAVITY_LIMITS),
        storage=Storage(models.BulkGravityTest, models.BulkGravityResult),
        reporting=Reporting("compaction/gravity.html"),
        examples=Examples(examples.GRAVITY, worked.GRAVITY),
        instruments=Instruments(equipment=["balance", "oven"]),
        importing=Importing(ambiguous_names=["Độ hút nước", "Hút nước", "Water absorption", "Absorption"]),
    )
)

register(
    Kind(
        slug="field-density",
        offer=Offer(Family.FIELD, 1),
        title=_("Field density"),
        schema=FIELD_SCHEMA,
        headline=["lowest_k_pct", "verdict", "mean_k_pct", "failed_points"],
        charts=[charts.ALONG_ROAD],
        in_place=InPlace(days.findings, days.points_by_day),
        set_up=[
            *("blank_share", "correction", "required_k_pct", "density_method"),
            *("max_size_mm", "points.*.chainage", "points.*.offset", "points.*.layer"),
        ],
        standards=Standards(
            STANDARD,
            chosen_by="standard",
            alternatives={TCVN.key: TCVN},
            further={"points.*.soil_g": SAND_CONE, "points.*.ring_soil_g": CORE_CUTTER},
        ),
        calculator=Calculator(
            degree.Readings,
            field.validate,
            field.calculate,
            field_checks.CHECKS,
            version=5,
            strictly=field.strictly,
            guarded=field.calculate,
            unrounded=field.results_of,
        ),
        comparing=Comparing(conditions=["required_k_pct"], by_point="points.*.k_pct", spots=repeatability.spots),
        storage=Storage(models.FieldDensityTest, models.FieldDensityResult),
        reporting=Reporting("compaction/field.html", ags=ags.field_density, conditions=["required_k_pct"]),
        examples=Examples(examples.FIELD, worked.FIELD),
        instruments=Instruments(
            equipment=["balance", "oven", "sand-cone"],
            exact=["required_k_pct", "short_share_pct", "short_by_pct", "max_size_mm", "laboratory_max_size_mm"],
        ),
        importing=Importing(
            aliases=["Độ chặt", "Độ chặt K", "Rót cát", "Dao đai"],
            ambiguous_names=["Khối lượng thể tích", "Dung trọng", "Density", "Unit weight"],  # or that of a specimen
        ),
    )
)

register(
    Kind(
        slug="sand-cone-calibration",
        title=_("Sand cone calibration"),
        schema=CONE_SCHEMA,
        headline=["sand_density_g_cm3", "cone_sand_g"],
        calibrates="sand-cone",
        standards=Standards(SAND_CONE),
        calculator=Calculator(cone.Readings, cone.validate, cone.calculate),
        storage=Storage(models.ConeCalibration, models.ConeResult),
        reporting=Reporting("compaction/cone.html"),
        examples=Examples(examples.CONE, worked.CONE),
        instruments=Instruments(equipment=["balance"]),
    )
)
