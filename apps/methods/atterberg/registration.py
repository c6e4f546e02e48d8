from collections.abc import Mapping
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP

from django.utils.translation import gettext_lazy as _

from apps.core.comparing import Comparing
from apps.core.families import Family, Offer
from apps.core.kinds import Calculator, Examples, Importing, Instruments, Kind, Reporting, Storage
from apps.core.registry import register
from apps.core.standards import Standard, Standards
from apps.methods.atterberg import ags, charts, examples, models, schema, worked
from apps.methods.atterberg.calculation import limits, readings


def _properties(reported: Mapping[str, str]) -> dict[str, str | bool | None]:
    index = reported.get("plasticity_index")
    is_non_plastic = index == limits.NON_PLASTIC
    liquid, plastic = reported.get("liquid_limit_pct"), None if is_non_plastic else reported.get("plastic_limit_pct")
    if reported.get("method") == "cone":
        return {"cone_liquid_limit_pct": liquid, "cone_plastic_limit_pct": plastic}
    return {
        "liquid_limit_pct": liquid,
        "plastic_limit_pct": plastic,
        "is_non_plastic": is_non_plastic if index else None,
    }


register(
    Kind(
        slug="atterberg",
        offer=Offer(Family.SOIL, 4),
        title=_("Atterberg limits"),
        schema=schema.SCHEMA,
        headline=["liquid_limit_pct", "plasticity_index", "plastic_limit_pct", "method"],
        charts=[charts.FLOW, charts.PLASTICITY],
        set_up=["standard", "method", "precision"],
        standards=Standards(
            Standard(readings.AASHTO, "AASHTO T 89, T 90", ROUND_HALF_EVEN, is_edition_read=False),
            chosen_by="method",  # older sheets have no `standard`, which only mirrors it
            alternatives={"cone": Standard(readings.TCVN, "TCVN 4197:2012", ROUND_HALF_UP, is_edition_read=False)},
        ),
        calculator=Calculator(
            readings.Readings,
            readings.validate,
            limits.calculate,
            limits.CHECKS,
            version=3,
            gives=_properties,
            unrounded=limits.unrounded,
        ),
        comparing=Comparing(conditions=["method"]),
        storage=Storage(models.AtterbergTest, models.AtterbergResult),
        reporting=Reporting("atterberg/report.html", ags=ags.records),
        examples=Examples(examples.EXAMPLES, worked.WORKED),
        instruments=Instruments(equipment=["balance", "oven", "limit-device"], exact=["liquid.*.blows"]),
        importing=Importing(
            aliases=["Chảy dẻo", "Giới hạn chảy dẻo", "Giới hạn chảy", "Giới hạn dẻo", "Chỉ số dẻo", "Atterberg"],
            check_stated=limits.index_problems,
        ),
    )
)
