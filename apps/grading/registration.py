from collections.abc import Mapping
from decimal import ROUND_HALF_EVEN

from django.utils.translation import gettext_lazy as _

from apps.core.registry import Kind, Standard, register
from apps.grading import ags, charts, examples, models, schema, worked
from apps.grading.calculation import curve, grading, readings
from apps.samples.soil import SIEVES


def _properties(reported: Mapping[str, str]) -> dict[str, str | None]:
    return {name: reported.get(name) for name in (*SIEVES, "max_size_mm")}


register(
    Kind(
        slug="grading",
        version=2,
        title=_("Grading"),
        aliases=["TPH", "TP hạt", "Cấp phối hạt", "Phân tích hạt"],
        standard=Standard("aashto-t-88", "AASHTO T 27, T 88", ROUND_HALF_EVEN, is_edition_read=False),
        schema=schema.SCHEMA,
        headline=["passing_2_mm_pct", "passing_0_075_mm_pct", "d60_mm", "uniformity", "curvature"],
        readings=readings.Readings,
        validate=grading.validate,
        calculate=grading.calculate,
        data_model=models.GradingTest,
        result_model=models.GradingResult,
        report_template="grading/report.html",
        examples=examples.EXAMPLES,
        worked=worked.WORKED,
        charts=[charts.CURVE],
        equipment=["balance", "oven", "sieves", "hydrometer"],
        ags=ags.records,
        also_stated=list(curve.NAMED_SIEVES),
        check_stated=curve.share_problems,
        gives=_properties,
    )
)
