from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP

from django.utils.translation import gettext_lazy as _

from apps.core.comparing import Comparing
from apps.core.families import Family, Offer
from apps.core.kinds import Calculator, Examples, Instruments, Kind, Overview, Reporting, Storage
from apps.core.registry import register
from apps.core.standards import Standard, Standards
from apps.methods.cbr import ags, charts, examples, models, schema, worked
from apps.methods.cbr.calculation import bearing, readings

AASHTO = Standard(readings.T_193, "AASHTO T 193", ROUND_HALF_EVEN, is_edition_read=False)
TCVN = Standard(readings.TCVN, "TCVN 12792:2020", ROUND_HALF_UP, is_edition_read=False, formerly=("22 TCN 332-06",))

register(
    Kind(
        slug="cbr",
        offer=Offer(Family.SOIL, 2),
        title=_("CBR"),
        schema=schema.SCHEMA,
        headline=["cbr_at_95_pct", "cbr_at_98_pct", "cbr_at_100_pct", "cbr_at_required_pct", "swell_pct"],
        charts=[charts.LOADS, charts.DENSITY],
        set_up=[
            *("standard", "required_k_pct", "soaking"),
            *("surcharge_kg", "coarse_grains", "steps", "specimens.*.blows"),
        ],
        standards=Standards(AASHTO, chosen_by="standard", alternatives={TCVN.key: TCVN}),
        calculator=Calculator(readings.Readings, readings.validate, bearing.calculate, bearing.CHECKS, version=4),
        comparing=Comparing(
            conditions=["soaking", "compaction_method", "required_k_pct"],
            only_for={"required_k_pct": "cbr_at_required_pct"},
            relative=["cbr_at_95_pct", "cbr_at_98_pct", "cbr_at_100_pct", "cbr_at_required_pct"],
        ),
        storage=Storage(models.CbrTest, models.CbrResult),
        reporting=Reporting("cbr/report.html", ags=ags.records, conditions=["required_k_pct", "soaking"]),
        examples=Examples(examples.EXAMPLES, worked.WORKED),
        instruments=Instruments(
            equipment=["balance", "oven", "rammer", "press"],
            divisions={"specimens.*.readings.*.divisions": "kn_per_division"},
            exact=["required_k_pct", "specimens.*.blows"],
        ),
        overview=Overview(next_step_at="soaking_ends_at", waits_in="tank"),
    )
)
