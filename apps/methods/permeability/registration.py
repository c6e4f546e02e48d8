from collections.abc import Mapping
from decimal import ROUND_HALF_EVEN
from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.core.comparing import Comparing
from apps.core.families import Family, Offer
from apps.core.feeds import Scan
from apps.core.kinds import Calculator, Examples, Importing, Instruments, Kind, Reporting, Storage
from apps.core.limits import Limitable
from apps.core.registry import register
from apps.core.standards import Standard, Standards
from apps.methods.permeability import ags, charts, examples, models, schema, worked
from apps.methods.permeability.calculation import permeability, readings


def _metres_a_day(snapshot: Mapping[str, Any]) -> float:
    """Return k in m/day for a sheet that was approved before reports gave it."""
    return float(snapshot["outcome"]["results"]["k20_cm_s"]) * permeability.M_DAY_PER_CM_S


register(
    Kind(
        slug="permeability",
        offer=Offer(Family.STONE, 2),
        title=_("Permeability"),
        schema=schema.SCHEMA,
        headline=["k20_cm_s", "k20_m_s", "k20_m_day", "void_ratio", "relative_density_pct"],
        charts=[charts.FLOW],
        limits=[
            Limitable(schema.SCHEMA.results["k20_cm_s"]),
            Limitable(schema.SCHEMA.results["k20_m_day"], _metres_a_day),
        ],
        set_up=["materials_used", "max_size_mm", "specific_gravity", "water", "placing"],
        standards=Standards(Standard("aashto-t-215", "AASHTO T 215-70 (2003)", ROUND_HALF_EVEN)),
        calculator=Calculator(
            readings.Readings, permeability.validate, permeability.calculate, permeability.CHECKS, version=5
        ),
        comparing=Comparing(conditions=["placing"], relative=["k20_cm_s", "k20_m_s", "k20_m_day"]),
        storage=Storage(models.PermeabilityTest, models.PermeabilityResult),
        reporting=Reporting("permeability/report.html", ags=ags.records),
        examples=Examples(examples.EXAMPLES, worked.WORKED),
        instruments=Instruments(
            equipment=["permeameter", "balance", "oven"],
            scan=Scan("permeameter", "runs", ["upper_cm", "lower_cm", "volume_cm3", "time_s", "temperature_c"]),
            exact=["laminar.runs"],
        ),
        importing=Importing(aliases=["Thấm", "Hệ số thấm"]),
    )
)
