from decimal import ROUND_HALF_EVEN

from django.utils.translation import gettext_lazy as _

from apps.core.comparing import Comparing
from apps.core.families import Family, Offer
from apps.core.feeds import Scan
from apps.core.kinds import Calculator, Examples, Importing, Instruments, Kind, Reporting, Storage
from apps.core.registry import register
from apps.core.standards import Standard, Standards
from apps.methods.suction import ags, charts, examples, models, schema, worked
from apps.methods.suction.calculation import calibration, procedure, suction

STANDARD = Standard("aashto-t-273", "AASHTO T 273-86 (2004)", ROUND_HALF_EVEN)
CHANNELS = ["thermocouple_mv", "output_uv"]

register(
    Kind(
        slug="psychrometer-calibration",
        title=_("Psychrometer calibration"),
        schema=schema.CALIBRATION,
        headline=["slope_kpa_uv", "offset_kpa", "r_squared"],
        charts=[charts.CALIBRATION],
        calibrates="psychrometer",
        standards=Standards(STANDARD),
        calculator=Calculator(
            calibration.Readings, calibration.validate, calibration.calculate, calibration.CHECKS, version=4
        ),
        storage=Storage(models.PsychrometerCalibration, models.PsychrometerResult),
        reporting=Reporting("suction/calibration.html"),
        examples=Examples(examples.CALIBRATIONS, worked.CALIBRATION),
        instruments=Instruments(
            equipment=["scanner"],
            scan=Scan("scanner", "standards.{}.readings", CHANNELS, stamp="read_at"),
            exact=["averaged"],
        ),
    )
)

register(
    Kind(
        slug="suction",
        offer=Offer(Family.DESIGN, 2),
        title=_("Total soil suction"),
        schema=schema.SUCTION,
        headline=["a_kpa", "b", "a_tsf", "r_squared", "alpha"],
        charts=[charts.SUCTION, charts.VOLUME],
        set_up=["specific_gravity", "wax_density_g_cm3", "fit_range", "specimens.*.increment"],
        standards=Standards(STANDARD),
        calculator=Calculator(suction.Readings, suction.validate, suction.calculate, procedure.CHECKS, version=4),
        comparing=Comparing(conditions=["fit_range"], unmeasured=["r_squared"]),
        storage=Storage(models.SuctionTest, models.SuctionResult),
        reporting=Reporting("suction/suction.html", ags=ags.records),
        examples=Examples(examples.SUCTIONS, worked.SUCTION),
        instruments=Instruments(
            equipment=["scanner", "balance", "oven"],
            scan=Scan("scanner", "specimens.{}.readings", CHANNELS, stamp="read_at"),
        ),
        importing=Importing(
            aliases=["Soil suction", "Áp lực hút", "Lực hút dính", "Độ hút dính", "Suction", "T 273", "AASHTO T 273"],
            ambiguous_names=["Độ hút nước", "Hút nước", "Độ hút ẩm"],  # more often, the water that stone absorbs
        ),
    )
)
