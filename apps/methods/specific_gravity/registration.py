from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP

from django.utils.translation import gettext_lazy as _

from apps.core.charts.parallels import parallels_chart
from apps.core.comparing import Comparing
from apps.core.families import Family, Offer
from apps.core.kinds import Calculator, Examples, Importing, Instruments, Kind, Reporting, Storage
from apps.core.registry import register
from apps.core.standards import Standard, Standards
from apps.methods.specific_gravity import ags, examples, models, schema, worked
from apps.methods.specific_gravity.calculation import flasks, readings

AASHTO = Standard(readings.AASHTO, "AASHTO T 100", ROUND_HALF_EVEN, is_edition_read=False)
TCVN = Standard(readings.TCVN, "TCVN 4195:2012", ROUND_HALF_UP, is_edition_read=False)

register(
    Kind(
        slug="specific-gravity",
        offer=Offer(Family.SOIL, 6),
        title=_("Specific gravity"),
        schema=schema.SCHEMA,
        headline=["specific_gravity", "particle_density_g_cm3", "spread"],
        charts=[parallels_chart("specific_gravity", _("Specific gravity"))],
        set_up=["standard", "soil"],
        standards=Standards(AASHTO, chosen_by="standard", alternatives={TCVN.key: TCVN}),
        calculator=Calculator(
            readings.Readings,
            flasks.validate,
            flasks.calculate,
            flasks.CHECKS,
            version=3,
            gives=lambda reported: {"specific_gravity": reported.get("specific_gravity")},
        ),
        comparing=Comparing(unmeasured=["spread"]),
        storage=Storage(models.SpecificGravityTest, models.SpecificGravityResult),
        reporting=Reporting("specific_gravity/report.html", ags=ags.records),
        examples=Examples(examples.EXAMPLES, worked.WORKED),
        instruments=Instruments(equipment=["balance", "oven"]),
        importing=Importing(aliases=["KLR", "Tỷ trọng", "Khối lượng riêng"]),
    )
)
