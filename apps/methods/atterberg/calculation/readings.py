from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal

from apps.arithmetic.doubt.specimens import kept
from apps.arithmetic.soil import Tin
from apps.core.findings import Problem, needed
from apps.core.messages import phrase as _

AASHTO, TCVN = "aashto-t-89", "tcvn-4197"
STANDARD_OF = {"casagrande": AASHTO, "cone": TCVN}

UNROUNDED = "unrounded"  # a precision that no sheet can choose


@dataclass(frozen=True)
class Trial(Tin):
    blows: Decimal | None = None


@dataclass(frozen=True)
class Tolerances:
    least_blows: Decimal = Decimal(15)
    most_blows: Decimal = Decimal(35)
    least_span: Decimal = Decimal(10)
    one_point_within: Decimal = Decimal(3)
    cone_spread_pct: Decimal = Decimal(2)
    plastic_spread_pct: Decimal = Decimal(2)
    whole_soil_over_pct: Decimal = Decimal(10)
    most_coarse_pct: Decimal = Decimal(50)


@dataclass(frozen=True)
class Readings:
    standard: str = ""  # must match the method, which alone decides the calculation
    method: str = ""
    precision: str = ""
    not_found: str = ""  # the limit that this soil does not have
    liquid: tuple[Trial | None, ...] = ()
    plastic: tuple[Tin | None, ...] = ()
    passing_1_mm_pct: Decimal | None = None
    natural_moisture_pct: Decimal | None = None
    tolerances: Tolerances = field(default_factory=Tolerances)

    @property
    def places(self) -> int:
        if self.precision == UNROUNDED:
            return 12
        return int(self.precision == "tenths" if self.precision else self.method == "cone")

    @property
    def ties(self) -> str:
        return ROUND_HALF_UP if self.method == "cone" else ROUND_HALF_EVEN


def validate(readings: Readings) -> Iterator[Problem]:
    if readings.standard and readings.standard != STANDARD_OF.get(readings.method, readings.standard):
        yield Problem("standard", _("TCVN 4197 goes with the cone, and AASHTO T 89 with Casagrande's cup."))
    for table in ("liquid", "plastic"):
        for index, tin in enumerate(getattr(readings, table)):
            if tin:
                yield from tin.problems(f"{table}.{index}")
    for index, trial in enumerate(readings.liquid):
        if trial:
            yield from _blows_problems(readings.method, trial.blows, f"liquid.{index}.blows")
    if readings.not_found and kept(getattr(readings, readings.not_found)):
        yield Problem("not_found", _("That limit has readings. Clear this, or leave them out with a reason."))


def _blows_problems(method: str, blows: Decimal | None, cell: str) -> Iterator[Problem]:
    if blows is None:
        if method == "casagrande":
            yield needed(cell)
    elif method == "cone":
        yield Problem(cell, _("The cone takes no blows. Check the method."))
    elif blows % 1:
        yield Problem(cell, _("Give a whole number of blows."))
