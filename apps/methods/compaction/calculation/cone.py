"""Calibrating a sand cone and its sand. The limits are LabDat's own."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from apps.arithmetic.doubt.diagnosis import OutlierCheck
from apps.arithmetic.doubt.specimens import SpecimenTable, kept
from apps.core.findings import Calculation, Finding, Problem, Severity
from apps.core.messages import phrase as _
from apps.core.numbers import mean, rounded

LEAST_TRIALS = 3
WITHIN_PCT = 1  # how far each trial may be from the mean
CONE_G, SAND_G_CM3, USUAL_SAND_G_CM3 = (50, 20000), (1, 2), (Decimal("1.2"), Decimal("1.7"))


@dataclass(frozen=True)
class Trial:
    """One trial, in which the jar is weighed before and after it is emptied onto a plate, and onto a container."""

    cone_before_g: Decimal | None = None
    cone_after_g: Decimal | None = None
    container_before_g: Decimal | None = None
    container_after_g: Decimal | None = None
    excluded_because: str = ""

    @property
    def cone_g(self) -> Decimal | None:
        if self.cone_before_g is None or self.cone_after_g is None:
            return None
        return self.cone_before_g - self.cone_after_g

    @property
    def poured_g(self) -> Decimal | None:
        """The mass of sand that filled the container and the cone above it."""
        if self.container_before_g is None or self.container_after_g is None:
            return None
        return self.container_before_g - self.container_after_g


@dataclass(frozen=True)
class Readings:
    container_cm3: Decimal | None = None
    trials: tuple[Trial | None, ...] = ()


@dataclass(frozen=True)
class TrialResult:
    cone_sand_g: Decimal | None = None
    sand_density_g_cm3: Decimal | None = None


@dataclass(frozen=True)
class Results:
    trials: list[TrialResult]
    sand_density_g_cm3: Decimal | None
    cone_sand_g: Decimal | None


def sand_density(poured_g: Decimal, cone_g: Decimal, container_cm3: Decimal) -> Decimal:
    """Density of the sand in g/cm³, (sand poured − sand in the cone)/volume of the container.

    >>> sand_density(Decimal(4400), Decimal(1560), Decimal(2000))
    Decimal('1.42')
    """
    return (poured_g - cone_g) / container_cm3


def validate(readings: Readings) -> Iterator[Problem]:
    for index, trial in kept(readings.trials).items():
        if trial.cone_g is not None and not CONE_G[0] <= trial.cone_g <= CONE_G[1]:
            message = _("This leaves %(sand)s g of sand in the cone. Check both weighings.", sand=trial.cone_g)
            yield Problem(f"trials.{index}.cone_after_g", message)
        elif trial.cone_g and trial.poured_g is not None and readings.container_cm3:
            density = sand_density(trial.poured_g, trial.cone_g, readings.container_cm3)
            if not SAND_G_CM3[0] <= density <= SAND_G_CM3[1]:
                message = _(
                    "This gives the sand a density of %(density)s g/cm³. "
                    "Check the weighings and the container's volume.",
                    density=rounded(density, 2),
                )
                yield Problem(f"trials.{index}.container_after_g", message)


def calculate(readings: Readings) -> Calculation[Results]:
    trials, volume = SpecimenTable("trials", kept(readings.trials)), readings.container_cm3
    cones = {index: trial.cone_g for index, trial in trials.specimens.items() if trial.cone_g is not None}
    cone_g = mean(list(cones.values())) if cones else None

    def density_of(trial: Trial) -> Decimal | None:
        return sand_density(trial.poured_g, cone_g, volume) if trial.poured_g and cone_g and volume else None

    rows = [TrialResult(trial.cone_g, density_of(trial)) if trial else TrialResult() for trial in readings.trials]
    densities = {index: found for index in trials.specimens if (found := rows[index].sand_density_g_cm3) is not None}
    density = mean(list(densities.values())) if densities else None
    findings = []
    if (count := len(densities)) < LEAST_TRIALS:
        message = _("A calibration takes three trials, and has %(count)s. Make another.", count=count)
        findings.append(Finding("too_few_trials", Severity.DEVIATION if count else Severity.ERROR, "", message))
    findings += _spread_findings(trials, cones, OutlierCheck[Trial].level(lambda each: each.cone_g, 15), "cone_sand_g")
    findings += _spread_findings(trials, densities, OutlierCheck[Trial].level(density_of, 0.014), "sand_density_g_cm3")
    if density and not USUAL_SAND_G_CM3[0] <= rounded(density, 3) <= USUAL_SAND_G_CM3[1]:
        message = _(
            "A density of %(density)s g/cm³ is unusual for dry, loose sand. Check the container's volume.",
            density=rounded(density, 3),
        )
        findings.append(Finding("unusual_sand", Severity.DEVIATION, "", message, "container_cm3"))
    return Calculation(Results(rows, density, cone_g), findings)


def _spread_findings(
    trials: SpecimenTable[Trial], values: Mapping[int, Decimal], check: OutlierCheck[Trial], name: str
) -> Iterator[Finding]:
    middle = mean(list(values.values())) if values else None
    if not middle or middle < 0:
        return
    index, off_pct = max(
        ((n, 100 * abs(each - middle) / middle) for n, each in values.items()), key=lambda pair: pair[1]
    )
    if rounded(off_pct, 1) > WITHIN_PCT:
        message = _(
            "Trial %(number)s is %(off)s %% from the mean, where %(limit)s %% is allowed. "
            "Check each against the notebook. If they are right, repeat that one.",
            number=index + 1,
            off=rounded(off_pct, 1),
            limit=WITHIN_PCT,
        )
        finding = Finding("trials_disagree", Severity.DEVIATION, "", message, f"trials.{index}.{name}")
        yield trials.only(values).with_likely_slip(finding, check, name)
