"""Parallel determinations, whose mean is the result and whose spread has a limit."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Generic

from apps.arithmetic.doubt.diagnosis import OutlierCheck, Specimen
from apps.arithmetic.doubt.specimens import Outlier, SpecimenTable
from apps.core.findings import Finding, Severity
from apps.core.messages import phrase as _
from apps.core.numbers import beyond, exact, mean, rounded


@dataclass(frozen=True)
class Parallels(Generic[Specimen]):
    table: SpecimenTable[Specimen]
    value_of: Callable[[Specimen], Decimal | None]
    shown_at: str  # the name of each one's result
    limit: Decimal
    places: int

    @property
    def values(self) -> dict[int, Decimal]:
        found = {index: self.value_of(each) for index, each in self.table.specimens.items()}
        return {index: value for index, value in found.items() if value is not None}

    @property
    def mean(self) -> Decimal | None:
        return mean(values) if (values := list(self.values.values())) else None

    @property
    def spread(self) -> Decimal | None:
        values = self.values.values()
        return exact(max(values) - min(values)) if len(values) > 1 else None

    @property
    def _check(self) -> OutlierCheck[Specimen]:
        return OutlierCheck.level(self.value_of, float(self.limit))

    @cached_property
    def outliers(self) -> list[Outlier]:
        return self.table.outliers(self._check, self.shown_at)

    def findings(self, code: str = "parallel_spread") -> Iterator[Finding]:
        """Yield a deviation for each outlier or, if none can be singled out, for too wide a spread."""
        yield from self.outlier_findings("")
        if self.values and not self.outliers:
            yield from self.spread_findings(code, "", f"{self.table.path}.{max(self.values)}.{self.shown_at}")

    def outlier_findings(self, clause: str) -> Iterator[Finding]:
        for outlier in self.outliers:
            fact = _(
                "Determination %(number)s gives %(found)s, where the others give %(expected)s.",
                number=outlier.number,
                found=rounded(outlier.found, self.places),
                expected=rounded(outlier.expected, self.places),
            )
            yield outlier.finding(clause, fact, matters=True)

    def spread_findings(self, code: str, clause: str, cell: str = "") -> Iterator[Finding]:
        if (spread := self.spread) and spread > self.limit:
            message = _(
                "The determinations differ by %(spread)s, over %(limit)s. "
                "Check each against the notebook. If they are right, repeat the test.",
                spread=beyond(spread, self.limit, self.places),
                limit=self.limit,
            )
            finding = Finding(code, Severity.DEVIATION, clause, message, cell)
            yield finding if self.outliers else self.table.with_likely_slip(finding, self._check, self.shown_at)

    def lone_findings(self, severity: Severity) -> Iterator[Finding]:
        if len(values := self.values) == 1:
            message = _("There is one determination, with no parallel to check it. Make a second.")
            yield Finding("no_parallel", severity, "", message, f"{self.table.path}.{min(values)}.{self.shown_at}")
