from decimal import ROUND_HALF_UP

from django.utils.translation import gettext_lazy as _

from apps.core.comparing import Comparing
from apps.core.families import Family, Offer
from apps.core.feeds import Log
from apps.core.kinds import Calculator, Examples, Instruments, Kind, Overview, Reporting, Storage
from apps.core.registry import register
from apps.core.standards import Standard, Standards
from apps.methods.moisture import ags, examples, models, schema, worked
from apps.methods.moisture.calculation import agreement, drying, moisture, readings

register(
    Kind(
        slug="moisture",
        offer=Offer(Family.SOIL, 5),
        title=_("Moisture"),
        schema=schema.SCHEMA,
        headline=["moisture_pct"],
        # The text that the checks were written from names no edition.
        set_up=["kind", "soil", "drying"],
        standards=Standards(Standard("tcvn-4196", "TCVN 4196:2012", ROUND_HALF_UP, is_edition_read=False)),
        calculator=Calculator(readings.Readings, readings.validate, moisture.calculate, moisture.CHECKS, version=4),
        comparing=Comparing(conditions=["kind"], limits=agreement.REPEAT_LIMITS),
        storage=Storage(models.MoistureTest, models.MoistureResult),
        reporting=Reporting("moisture/report.html", combinable=True, ags=ags.records, conditions=["kind"]),
        examples=Examples(examples.EXAMPLES, worked.WORKED),
        instruments=Instruments(
            equipment=["balance", "oven"], log=Log("oven", "°C", drying.log_periods, drying.log_summary)
        ),
        overview=Overview(next_step_at="next_weighing_at"),
    )
)
