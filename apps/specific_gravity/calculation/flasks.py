"""Specific gravity at 20 °C, from the water that the grains displace in a flask."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from apps.core import water
from apps.core.doubt.fellows import Fellows, kept
from apps.core.doubt.parallels import Parallels
from apps.core.findings import Calculation, Finding, Problem, Severity, Trace
from apps.core.fitting import trace
from apps.core.messages import phrase as _
from apps.core.numbers import rounded

PLACES = 3
POSSIBLE, USUAL = (Decimal("1.5"), Decimal(4)), (Decimal("2.4"), Decimal("3.0"))  # LabDat's own limits


@dataclass(frozen=True)
class Flask:
    dry_g: Decimal | None = None
    flask_water_g: Decimal | None = None
    flask_soil_water_g: Decimal | None = None
    temperature_c: Decimal | None = None
    excluded_because: str = ""

    @property
    def displaced_g(self) -> Decimal | None:
        if self.dry_g is None or self.flask_water_g is None or self.flask_soil_water_g is None:
            return None
        return self.dry_g + self.flask_water_g - self.flask_soil_water_g


@dataclass(frozen=True)
class Tolerances:
    spread: Decimal = Decimal("0.02")


@dataclass(frozen=True)
class Readings:
    determinations: tuple[Flask | None, ...] = ()
    tolerances: Tolerances = field(default_factory=Tolerances)


@dataclass(frozen=True)
class FlaskResult:
    specific_gravity: Decimal | None


@dataclass(frozen=True)
class Results:
    determinations: list[FlaskResult]
    specific_gravity: Decimal | None
    spread: Decimal | None


def specific_gravity(dry_g: Decimal, displaced_g: Decimal, temperature_c: Decimal) -> Decimal:
    """G = m/(m + flask with water − flask with soil and water), times ρw(T)/ρw(20 °C).

    >>> round(specific_gravity(Decimal(27), Decimal(10), Decimal(30)), 4)
    Decimal('2.6931')
    """
    return dry_g / displaced_g * (water.density_g_cm3(temperature_c) / water.density_g_cm3(Decimal(20)))


def _gravity_of(each: Flask | None) -> Decimal | None:
    if not (each and each.dry_g and each.displaced_g) or each.temperature_c is None:
        return None
    return specific_gravity(each.dry_g, each.displaced_g, each.temperature_c)


def validate(readings: Readings) -> Iterator[Problem]:
    for index, each in enumerate(readings.determinations):
        if not (each and each.dry_g) or each.displaced_g is None:
            continue
        if not POSSIBLE[0] <= (_gravity_of(each) or each.dry_g / (each.displaced_g or -1)) <= POSSIBLE[1]:
            message = _("These weighings give no specific gravity that a soil can have. Check all three.")
            yield Problem(f"determinations.{index}.flask_soil_water_g", message)


def calculate(readings: Readings) -> Calculation[Results]:
    fellows = Fellows("determinations", kept(readings.determinations))
    flasks = Parallels(fellows, _gravity_of, "specific_gravity", readings.tolerances.spread, PLACES)
    each_result = [FlaskResult(_gravity_of(each)) for each in readings.determinations]
    results = Results(each_result, flasks.mean, flasks.spread)
    if flasks.mean is None:
        message = _("No determination is complete yet. Each needs its three weighings.")
        return Calculation(results, [Finding("no_determinations", Severity.ERROR, "", message)])
    findings = [*flasks.findings(), *flasks.lone_findings(Severity.DEVIATION)]
    if not findings and not USUAL[0] <= flasks.mean <= USUAL[1]:
        message = _(
            "A specific gravity of %(gravity)s is outside the %(low)s–%(high)s of most soils. "
            "Check the weighings, and that the air was driven out.",
            gravity=rounded(flasks.mean, 2),
            low=USUAL[0],
            high=USUAL[1],
        )
        findings.append(Finding("unusual_gravity", Severity.DEVIATION, "", message))
    findings += fellows.copies("", "dry_g", "flask_water_g", "flask_soil_water_g")
    plotted = {
        index: (index + 1, each.specific_gravity) for index, each in enumerate(each_result) if each.specific_gravity
    }
    ends = (0.5, len(each_result) + 0.5)
    levels = {"mean": flasks.mean, "upper": flasks.mean + flasks.limit / 2, "lower": flasks.mean - flasks.limit / 2}
    traces: dict[str, Trace] = {name: trace((end, level) for end in ends) for name, level in levels.items()}
    traces["determinations"] = trace(plotted[index] for index in flasks.values)
    return Calculation(results, findings, traces=traces | fellows.marks(plotted, findings))
