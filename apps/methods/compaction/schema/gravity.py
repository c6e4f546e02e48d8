from functools import partial

from django.utils.translation import gettext_lazy as _

from apps.core.fields import Choice, Number, Result
from apps.core.schema import Schema, Section, Table, exclusions
from apps.methods.compaction.calculation.gravity import SPREAD_PLACES
from apps.methods.compaction.schema.quantities import STANDARD, density_places

mass = partial(Number, unit="g", low=100, high=50000, required=True)

DETERMINATIONS = Table("determinations", _("Determination"), shown=2, most=6)

GRAVITY_SCHEMA = Schema(
    Section(
        "material",
        _("Oversize grains"),
        [
            STANDARD,
            Choice(
                "sieve_mm",
                _("Retained on the sieve"),
                options={"4.75": _("4.75 mm"), "19": _("19 mm")},
                for_report=True,
            ),
            Number(
                "max_size_mm",
                _("Largest grain"),
                symbol="D_max",
                unit="mm",
                low=4.75,
                high=300,
                from_sample="max_size_mm",
            ),
            Choice(
                "made_by",
                _("Determinations made by"),
                options={"one-technician": _("One technician"), "two-laboratories": _("Two laboratories")},
                initial="one-technician",
            ),
        ],
        in_heading=True,
        leading=["standard", "sieve_mm"],
    ),
    Section(
        "weighings",
        _("Weighings"),
        [
            mass("surface_dry_g", _("Surface-dry, in air"), symbol="B"),
            mass("in_water_g", _("In water"), symbol="C"),
            mass("dry_g", _("Oven-dry"), symbol="A"),
            Result("bulk_gravity", _("Bulk gravity"), symbol="G_m", places=SPREAD_PLACES),
        ],
        table=DETERMINATIONS,
    ),
    exclusions(DETERMINATIONS, _("Leave out a determination")),
    results=[
        Result("bulk_gravity", _("Bulk gravity"), symbol="G_m", places=density_places),
        Result("spread", _("Spread of the determinations"), symbol="Δ", places=SPREAD_PLACES),
    ],
)
