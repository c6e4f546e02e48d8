from collections.abc import Mapping
from dataclasses import replace
from decimal import ROUND_HALF_EVEN

from django.utils.translation import gettext_lazy as _

from apps.core.families import Family, Offer
from apps.core.kinds import Calculator, Examples, Kind, Reporting, Storage
from apps.core.registry import register
from apps.core.standards import Standard, Standards
from apps.methods.atterberg.charts import PLASTICITY
from apps.methods.material import charts, examples, models, schema, worked
from apps.methods.material.calculation import readings, summary
from apps.methods.material.other_results import judged_at_conditions
from apps.methods.material.sources.sets import due_tile
from apps.overview.day import registered_tiles


def _properties(reported: Mapping[str, str]) -> dict[str, str | None]:
    group = f"{reported['aashto_group']} ({reported['group_index']})" if "group_index" in reported else ""
    return {"classification": ", ".join(filter(None, [group, reported.get("uscs_symbol")])) or None}


register(
    Kind(
        slug="material",
        offer=Offer(Family.SOIL, 7),
        title=_("Material summary"),
        schema=schema.SCHEMA,
        headline=["aashto_group", "verdict", "group_index", "uscs_symbol", "uscs_name", "tcvn_name"],
        charts=[charts.CURVE, replace(PLASTICITY, printed_in=charts.CURVE.printed_in)],
        standards=Standards(
            Standard("aashto-m-145", "AASHTO M 145, ASTM D2487, TCVN 9362", ROUND_HALF_EVEN, is_edition_read=False)
        ),
        calculator=Calculator(
            readings.Readings,
            summary.validate,
            summary.calculate,
            summary.CHECKS,
            version=2,
            guarded=summary.calculate,
            gives=_properties,
            is_summary=True,
        ),
        storage=Storage(models.MaterialSummary, models.MaterialResult),
        reporting=Reporting("material/report.html", conditions=["specification"], further_results=judged_at_conditions),
        examples=Examples(examples.EXAMPLES, worked.WORKED),
    )
)
registered_tiles.append(due_tile)
