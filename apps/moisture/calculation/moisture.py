"""Natural and hygroscopic moisture (TCVN 4196, 3.1.3 and 3.2.3)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from apps.core import soil
from apps.core.findings import Calculation, Finding, Severity
from apps.core.messages import phrase as _
from apps.core.numbers import mean, rounded
from apps.moisture.calculation import drying, oven_log
from apps.moisture.calculation.readings import Determination, Readings

SMALL_PORTION_G = 12  # a fifth short of the 15 g that 3.1.1 asks for
HYGROSCOPIC_SPREAD = Decimal("0.1")


@dataclass(frozen=True)
class DeterminationResult:
    lowest_dry_g: Decimal | None = None
    moisture_pct: Decimal | None = None


@dataclass(frozen=True)
class Results:
    moisture_pct: Decimal | None
    determinations: list[DeterminationResult]
    next_weighing_at: datetime | None


def determine(tin: Determination | None) -> DeterminationResult:
    """One tin's moisture, from its lowest dry weighing (3.1.2)."""
    if tin is None or not tin.weighings:
        return DeterminationResult()
    lowest_g = min(tin.weighings)
    if tin.tin_g is None or tin.wet_g is None:
        return DeterminationResult(lowest_g)
    return DeterminationResult(lowest_g, soil.moisture_pct(tin.tin_g, tin.wet_g, lowest_g))


def calculate(readings: Readings) -> Calculation[Results]:
    determinations = [determine(tin) for tin in readings.determinations]
    moistures = [each.moisture_pct for each in determinations if each.moisture_pct is not None]
    findings = [
        *_count_findings(readings, len(moistures)),
        *_spread_findings(readings, moistures),
        *drying.constant_mass_findings(readings),
        *_portion_findings(readings),
    ]
    due_at, guidance = None, []
    if regime := drying.regime_for(readings):
        findings += [*drying.oven_findings(readings, regime), *oven_log.findings(readings, regime)]
        due_at = drying.next_weighing_at(readings, regime)
        guidance = list(drying.guidance(readings, regime, due_at))
    return Calculation(Results(mean(moistures) if moistures else None, determinations, due_at), findings, guidance)


def _count_findings(readings: Readings, count: int) -> Iterator[Finding]:
    wanted = 3 if readings.soil == "peat" else 2
    if not count:
        message = _("No determination is complete yet. Each needs the tin, and its wet and dry weighings.")
        yield Finding("no_determinations", Severity.ERROR, "3.1.3", message)
    elif count < wanted:
        message = _(
            "This soil needs %(wanted)s parallel determinations, and has %(count)s. Add another.",
            wanted=wanted,
            count=count,
        )
        yield Finding("too_few_determinations", Severity.DEVIATION, "1.6", message)


def _spread_findings(readings: Readings, moistures: list[Decimal]) -> Iterator[Finding]:
    if len(moistures) < 2:
        return
    spread = rounded(max(moistures), readings.places) - rounded(min(moistures), readings.places)
    if readings.kind == "hygroscopic":
        if spread > HYGROSCOPIC_SPREAD:
            message = _(
                "The determinations differ by %(spread)s points, over %(limit)s. Repeat the test.",
                spread=spread,
                limit=HYGROSCOPIC_SPREAD,
            )
            yield Finding("parallel_spread", Severity.DEVIATION, "3.2.3", message)
    elif spread > rounded(mean(moistures), readings.places) / 10:
        if len(moistures) == 2:
            message = _(
                "The two determinations differ by %(spread)s points, over a tenth of their mean. Make a third.",
                spread=spread,
            )
            yield Finding("parallel_spread", Severity.DEVIATION, "3.1.3", message)
        else:
            message = _(
                "The determinations differ by %(spread)s points, over a tenth of their mean. Is the sample uniform?",
                spread=spread,
            )
            yield Finding("parallel_spread", Severity.NOTE, "3.1.3", message)


def _portion_findings(readings: Readings) -> Iterator[Finding]:
    for index, tin in readings.tins.items():
        if tin.wet_g is not None and tin.tin_g is not None and tin.wet_g - tin.tin_g < SMALL_PORTION_G:
            message = _(
                "Determination %(number)s has %(mass)s g of soil. Take about 15 g.",
                number=index + 1,
                mass=tin.wet_g - tin.tin_g,
            )
            yield Finding("small_portion", Severity.NOTE, "3.1.1", message, f"determinations.{index}.wet_g")
