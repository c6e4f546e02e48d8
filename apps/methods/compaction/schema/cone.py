from functools import partial

from django.utils.translation import gettext_lazy as _

from apps.core.fields import Number, Result, Text
from apps.core.schema import Schema, Section, Table, exclusions

jar = partial(Number, unit="g", low=50, high=100000, required=True)
CONE_SAND = Result("cone_sand_g", _("Sand in the cone"), unit="g")
SAND_DENSITY = Result("sand_density_g_cm3", _("Density of the sand"), symbol="γ_c", unit="g/cm³", places=3)

TRIALS = Table("trials", _("Trial"), shown=3, most=6)

CONE_SCHEMA = Schema(
    Section(
        "sand",
        _("Sand and container"),
        [
            Text("sand", _("Batch of sand"), max_length=100),
            Number("container_cm3", _("Volume of the container"), unit="cm³", low=200, high=50000, required=True),
        ],
        in_heading=True,
        leading=["sand", "container_cm3"],
    ),
    Section(
        "weighings",
        _("Weighings"),
        [
            jar("cone_before_g", _("On the plate: jar + sand, before")),
            jar("cone_after_g", _("On the plate: jar + sand, after")),
            CONE_SAND,
            jar("container_before_g", _("On the container: jar + sand, before")),
            jar("container_after_g", _("On the container: jar + sand, after")),
            SAND_DENSITY,
        ],
        table=TRIALS,
    ),
    exclusions(TRIALS, _("Leave out a trial")),
    results=[SAND_DENSITY, CONE_SAND],
)
