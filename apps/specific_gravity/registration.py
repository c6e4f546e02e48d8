from decimal import ROUND_HALF_EVEN

from django.utils.translation import gettext_lazy as _

from apps.core.charts.parallels import parallels_chart
from apps.core.registry import Kind, Standard, register
from apps.specific_gravity import ags, examples, models, schema, worked
from apps.specific_gravity.calculation import flasks

register(
    Kind(
        slug="specific-gravity",
        version=2,
        title=_("Specific gravity"),
        aliases=["KLR", "Tỷ trọng", "Khối lượng riêng"],
        standard=Standard("aashto-t-100", "AASHTO T 100", ROUND_HALF_EVEN, is_edition_read=False),
        schema=schema.SCHEMA,
        headline=["specific_gravity", "spread"],
        readings=flasks.Readings,
        validate=flasks.validate,
        calculate=flasks.calculate,
        data_model=models.SpecificGravityTest,
        result_model=models.SpecificGravityResult,
        report_template="specific_gravity/report.html",
        examples=examples.EXAMPLES,
        worked=worked.WORKED,
        charts=[parallels_chart("specific_gravity", _("Specific gravity"))],
        equipment=["balance", "oven"],
        ags=ags.records,
        gives=lambda reported: {"specific_gravity": reported.get("specific_gravity")},
    )
)
