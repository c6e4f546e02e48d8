"""Whether parallel determinations agree (TCVN 4196, 3.1.3 and 3.2.3). They are compared before any rounding."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from apps.arithmetic.doubt.diagnosis import OutlierCheck
from apps.arithmetic.doubt.specimens import SpecimenTable
from apps.core.checks import Check
from apps.core.comparing import RepeatLimit
from apps.core.findings import Finding, Severity
from apps.core.messages import phrase as _
from apps.core.numbers import beyond, exact, mean, rounded
from apps.methods.moisture.calculation.readings import Determination, Readings

HYGROSCOPIC_SPREAD = Decimal("0.1")
REPEAT_LIMITS = [  # two tests of one sample are held to the limits of two parallel determinations
    RepeatLimit("moisture_pct", Decimal(10), is_relative=True, where={"kind": "natural"}),
    RepeatLimit("moisture_pct", HYGROSCOPIC_SPREAD, where={"kind": "hygroscopic"}),
]
_WEIGHING_PCT = Decimal("0.15")  # what 0.02 g is in 15 g of soil

PARALLELS = Check(
    "parallel_spread", _("the agreement of the determinations"), "3.1.3", fails_with={"determinations.0.wet_g": "33.87"}
)


def findings(readings: Readings) -> Iterator[Finding]:
    moistures = {index: tin.moisture_pct for index, tin in readings.tins.items() if tin.moisture_pct is not None}
    if len(moistures) == 1:
        yield PARALLELS.not_applicable(_("There is only one determination, which is a deviation by itself."))
    if len(moistures) < 2:
        return
    values, is_natural = sorted(moistures.values()), readings.kind != "hygroscopic"
    spread, limit = exact(values[-1] - values[0]), exact(mean(values) / 10) if is_natural else HYGROSCOPIC_SPREAD
    tolerance = max(values[(len(values) - 1) // 2] / 10, _WEIGHING_PCT) if is_natural else HYGROSCOPIC_SPREAD
    tins = SpecimenTable("determinations", readings.tins)
    check = OutlierCheck[Determination].level(lambda tin: tin.moisture_pct, float(tolerance))
    outliers = tins.outliers(check, "moisture_pct")
    yield from _duplicate_findings(tins)
    for outlier in outliers:
        fact = _(
            "Determination %(number)s gives %(found)s %%, where the others give %(expected)s %%.",
            number=outlier.number,
            found=rounded(outlier.found, readings.places),
            expected=rounded(outlier.expected, readings.places),
        )
        yield outlier.finding("3.1.3" if is_natural else "3.2.3", fact, matters=True)
    if spread > limit and not (outliers and is_natural):
        finding = _spread_finding(readings, len(values), spread, limit)
        yield finding if outliers else tins.with_likely_slip(finding, check, "moisture_pct")


def _duplicate_findings(tins: SpecimenTable[Determination]) -> Iterator[Finding]:
    """Doubt tins with the same readings. If they have one number too, there is no parallel: a deviation."""
    numbered = tins.only(index for index, tin in tins.specimens.items() if tin.tin_no)
    certain = {each.cell for each in numbered.duplicate_findings("1.6", "wet_g", "tin_g", "dry_g", "tin_no")}
    for each in tins.duplicate_findings("1.6", "wet_g", "tin_g", "dry_g"):
        yield replace(each, severity=Severity.DEVIATION) if each.cell in certain else each


def _spread_finding(readings: Readings, count: int, spread: Decimal, limit: Decimal) -> Finding:
    shown = beyond(spread, limit, readings.places)
    if readings.kind == "hygroscopic":
        message = _(
            "The determinations differ by %(spread)s points, over %(limit)s. "
            "Check each against the notebook. If they are right, repeat the test.",
            spread=shown,
            limit=limit,
        )
        return Finding("parallel_spread", Severity.DEVIATION, "3.2.3", message)
    if count == 2:
        message = _(
            "The two determinations differ by %(spread)s points, over a tenth of their mean. "
            "Check both against the notebook. If they are right, make a third.",
            spread=shown,
        )
        return Finding("parallel_spread", Severity.DEVIATION, "3.1.3", message)
    message = _(
        "The determinations differ by %(spread)s points, over a tenth of their mean. "
        "Check each against the notebook. If they are right, is the sample uniform?",
        spread=shown,
    )
    # The standard sets three or more no limit. Past twice that for two, their mean stands for none of them.
    is_wide = spread > max(2 * limit, _WEIGHING_PCT)
    return Finding("parallel_spread", Severity.DEVIATION if is_wide else Severity.NOTE, "3.1.3", message)
