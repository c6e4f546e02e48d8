from decimal import ROUND_HALF_EVEN

from django.utils.translation import gettext_lazy as _

from apps.core.comparing import Comparing
from apps.core.families import Family, Offer
from apps.core.kinds import Calculator, Examples, Importing, Instruments, Kind, Reporting, Storage
from apps.core.registry import register
from apps.core.standards import Standard, Standards
from apps.methods.resilient_modulus import ags, approved, charts, examples, models, worked
from apps.methods.resilient_modulus.calculation import batch, gradient, kneading, modulus, readings
from apps.methods.resilient_modulus.rig import RIG
from apps.methods.resilient_modulus.schema.modulus import MODULUS
from apps.methods.resilient_modulus.schema.preparation import BATCH, GRADIENT, KNEADING

STANDARD = Standard("aashto-t-307", "AASHTO T 307-99 (2003)", ROUND_HALF_EVEN)

register(
    Kind(
        slug="resilient-modulus",
        offer=Offer(Family.DESIGN, 1),
        title=_("Triaxial resilient modulus"),
        schema=MODULUS,
        headline=["lowest_modulus_mpa", "highest_modulus_mpa", "design_modulus_mpa", "k1", "k2", "k3"],
        charts=[charts.MODULI, charts.PERMANENT, charts.SHEAR],
        limits=[approved.LIMITABLE],
        set_up=[
            *("layer", "specimen", "material_type", "passing_2_mm_pct", "passing_0_075_mm_pct", "plasticity_index"),
            *(
                "max_size_mm",
                "target_pct",
                "field_moisture_pct",
                "field_wet_density_kg_m3",
                "depth_m",
                "design.confining_kpa",
                "design.max_stress_kpa",
            ),
        ],
        standards=Standards(STANDARD),
        calculator=Calculator(readings.Readings, modulus.validate, modulus.calculate, modulus.CHECKS, version=5),
        comparing=Comparing(
            conditions=["layer", "specimen", "target_pct", "design.confining_kpa", "design.max_stress_kpa"],
            only_for={"design.confining_kpa": "design_modulus_mpa", "design.max_stress_kpa": "design_modulus_mpa"},
            relative=["lowest_modulus_mpa", "highest_modulus_mpa", "design_modulus_mpa", "k1"],
        ),
        storage=Storage(models.ModulusTest, models.ModulusResult),
        reporting=Reporting(
            "resilient_modulus/modulus.html",
            ags=ags.records,
            conditions=["design.confining_kpa", "design.max_stress_kpa"],
            cautions=approved.CAUTIONS,
        ),
        examples=Examples(examples.MODULUS, worked.MODULUS),
        instruments=Instruments(
            equipment=["rig", "load-cell", "lvdt", "balance", "oven"],
            rig=RIG,
            read_by={
                **dict.fromkeys(["sequences.*.cycles.*.lvdt1_mm", "sequences.*.cycles.*.lvdt2_mm"], "lvdt"),
                **dict.fromkeys(["sequences.*.permanent_mm", "conditioning.permanent_mm"], "lvdt"),
                **dict.fromkeys(
                    ["sequences.*.cycles.*.max_load_n", "sequences.*.cycles.*.contact_load_n"], "load-cell"
                ),
                "shear_points.*.load_n": "load-cell",
            },
            exact=["design.confining_kpa", "design.max_stress_kpa", "target_pct", "sequences.*.number"],
        ),
        importing=Importing(
            aliases=["Resilient modulus", "Mr", "Mô đun đàn hồi Mr", "Mô đun đàn hồi động", "T 307", "AASHTO T 307"],
            # In a road laboratory, these are more often the static modulus.
            ambiguous_names=["Mô đun đàn hồi", "Modul đàn hồi", "Mô đun", "MĐĐH", "Elastic modulus", "Modulus"],
        ),
    )
)

register(
    Kind(
        slug="specimen-batch",
        offer=Offer(Family.PREPARATION, 1),
        is_internal=True,
        title=_("Specimen batch"),
        schema=BATCH,
        headline=["batch_g", "water_to_add_g", "lift_g"],
        set_up=[
            *("target_pct", "dry_density_kg_m3", "target_moisture_pct", "diameter_mm"),
            *("height_mm", "max_size_mm", "compaction", "lifts"),
        ],
        standards=Standards(STANDARD),
        calculator=Calculator(batch.Readings, batch.validate, batch.calculate, batch.CHECKS, version=2),
        storage=Storage(models.Batch, models.BatchResult),
        reporting=Reporting("resilient_modulus/batch.html"),
        examples=Examples(examples.BATCH, worked.BATCH),
        instruments=Instruments(equipment=["balance"], exact=["target_pct", "lifts", "extra_g"]),
    )
)

register(
    Kind(
        slug="kneading-trial",
        offer=Offer(Family.PREPARATION, 2),
        is_internal=True,
        title=_("Kneading trial"),
        schema=KNEADING,
        headline=["pressure_kpa", "tamps"],
        charts=[charts.TRIALS],
        set_up=["dry_density_kg_m3", "target_moisture_pct", "diameter_mm", "height_mm", "max_size_mm"],
        standards=Standards(STANDARD),
        calculator=Calculator(kneading.Readings, kneading.validate, kneading.calculate, kneading.CHECKS, version=4),
        storage=Storage(models.KneadingTest, models.KneadingResult),
        reporting=Reporting("resilient_modulus/kneading.html"),
        examples=Examples(examples.KNEADING, worked.KNEADING),
        instruments=Instruments(
            equipment=["balance", "oven"], exact=["dry_density_kg_m3", "target_moisture_pct", "trials.*.tamps"]
        ),
    )
)

register(
    Kind(
        slug="density-gradient",
        offer=Offer(Family.PREPARATION, 3),
        is_internal=True,
        title=_("Density gradient"),
        schema=GRADIENT,
        headline=["largest_difference_pct", "uniformity", "mean_wet_density_kg_m3"],
        charts=[charts.RINGS],
        set_up=[
            *("dry_density_kg_m3", "target_moisture_pct", "compaction"),
            *("diameter_mm", "height_mm", "max_size_mm"),
        ],
        standards=Standards(STANDARD),
        calculator=Calculator(gradient.Readings, gradient.validate, gradient.calculate, gradient.CHECKS, version=4),
        storage=Storage(models.GradientTest, models.GradientResult),
        reporting=Reporting("resilient_modulus/gradient.html"),
        examples=Examples(examples.GRADIENT, worked.GRADIENT),
        instruments=Instruments(equipment=["balance", "oven"]),
    )
)
