from decimal import ROUND_HALF_UP

from django.utils.translation import gettext_lazy as _

from apps.compaction.calculation import proctor
from apps.compaction.charts import CURVE
from apps.compaction.examples import EXAMPLES
from apps.compaction.models import CompactionResult, CompactionTest
from apps.compaction.schema import SCHEMA
from apps.core.registry import Kind, Standard, register

register(
    Kind(
        slug="compaction",
        title=_("Compaction"),
        standard=Standard("22-tcn-333", "22 TCN 333-06", ROUND_HALF_UP),
        schema=SCHEMA,
        headline=[
            "optimum_moisture_pct",
            "max_dry_density_g_cm3",
            "corrected_optimum_moisture_pct",
            "corrected_max_dry_density_g_cm3",
            "oversize_pct",
        ],
        readings=proctor.Readings,
        validate=proctor.validate,
        calculate=proctor.calculate,
        data_model=CompactionTest,
        result_model=CompactionResult,
        report_template="compaction/report.html",
        examples=EXAMPLES,
        charts=[CURVE],
    )
)
