from collections.abc import Mapping
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP

from django.utils.translation import gettext_lazy as _

from apps.core.comparing import Comparing
from apps.core.families import Family, Offer
from apps.core.kinds import Calculator, Examples, Importing, Instruments, Kind, Reporting, Storage
from apps.core.registry import register
from apps.core.standards import Standard, Standards
from apps.methods.grading import ags, charts, examples, models, schema, worked
from apps.methods.grading.calculation import curve, grading, readings
from apps.samples.soil import SIEVES

AASHTO = Standard(readings.AASHTO, "AASHTO T 27, T 88", ROUND_HALF_EVEN, is_edition_read=False)
TCVN = Standard(readings.TCVN, "TCVN 4198:2014", ROUND_HALF_UP, is_edition_read=False)


def _properties(reported: Mapping[str, str]) -> dict[str, str | None]:
    return {name: reported.get(name) for name in (*SIEVES, "max_size_mm")}


register(
    Kind(
        slug="grading",
        offer=Offer(Family.SOIL, 3),
        title=_("Grading"),
        schema=schema.SCHEMA,
        headline=["passing_2_mm_pct", "passing_0_075_mm_pct", "d60_mm", "uniformity", "curvature"],
        charts=[charts.CURVE],
        set_up=["standard", "series", "sieves.*.size_mm", "portion.split_mm", "specific_gravity"],
        standards=Standards(AASHTO, chosen_by="standard", alternatives={TCVN.key: TCVN}),
        calculator=Calculator(
            readings.Readings, grading.validate, grading.calculate, grading.CHECKS, version=3, gives=_properties
        ),
        comparing=Comparing(relative=["d60_mm", "uniformity", "curvature"]),
        storage=Storage(models.GradingTest, models.GradingResult),
        reporting=Reporting("grading/report.html", ags=ags.records),
        examples=Examples(examples.EXAMPLES, worked.WORKED),
        instruments=Instruments(
            equipment=["balance", "oven", "sieves", "hydrometer"],
            read_by=dict.fromkeys(["sedimentation.*.reading", "sedimentation.*.blank"], "hydrometer"),
            exact=["sieves.*.size_mm", "portion.split_mm", "largest_mm", "envelope.*.size_mm"],
        ),
        importing=Importing(
            aliases=["TPH", "TP hạt", "Cấp phối hạt", "Phân tích hạt"],
            also_stated=list(curve.NAMED_SIEVES),
            check_stated=curve.share_problems,
        ),
    )
)
