"""Permanent strain, which ends the test at 5 % (AASHTO T 307, 8.3.3.2, 8.3.7 and 8.3.8)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_EVEN, Decimal
from functools import cached_property
from typing import Any

from apps.core.checks import Check
from apps.core.findings import Finding, Severity
from apps.core.messages import phrase as _
from apps.core.numbers import rounded
from apps.resilient_modulus.calculation.loading import STRAIN_LIMIT_PCT
from apps.resilient_modulus.calculation.readings import Readings

STRAIN = Check("permanent_strain", _("permanent strain"), "8.3.7", fails_with={"sequences.14.permanent_mm": "8"})

# By where a raw record begins, the conditioning's cell that says how far the specimen had settled by then.
_SETTLED_BEFORE = {"in-conditioning": "before_record_mm", "after-conditioning": "permanent_mm"}


@dataclass(frozen=True)
class Settling:
    """How the specimen settled, stage by stage. Stage 0 is the conditioning, and the others are the sequences."""

    readings: Readings
    length_mm: Decimal

    @cached_property
    def _cells(self) -> dict[int, str]:
        sequences = {
            number: f"sequences.{index}.permanent_mm" for index, (number, _each) in self.readings.numbered.items()
        }
        return {0: "conditioning.permanent_mm"} | sequences

    @cached_property
    def _unrecorded_mm(self) -> Decimal | None:
        """What a raw record misses, since it measures from its own first row."""
        name = _SETTLED_BEFORE.get(self.readings.signal.start or "")
        return getattr(self.readings.conditioning, name) if name else Decimal(0)

    @cached_property
    def _every_pct(self) -> dict[int, Decimal]:
        before, conditioning = self._unrecorded_mm or 0, self.readings.conditioning.permanent_mm
        moved = {
            n: each.permanent_mm + before
            for n, each in self.readings.numbered.values()
            if each.permanent_mm is not None
        }
        if conditioning is not None:
            moved[0] = conditioning + (before if self.readings.signal.start == "in-conditioning" else 0)
        return {stage: 100 * mm / self.length_mm for stage, mm in sorted(moved.items())}

    @cached_property
    def stopped_in(self) -> int | None:
        """The first stage whose strain is known to have reached the limit."""
        over = (n for n, strain in self._every_pct.items() if rounded(strain, 1, ROUND_HALF_EVEN) >= STRAIN_LIMIT_PCT)
        return next(over, None)

    def counts(self, stage: int) -> bool:
        """The stage in which the test ended counts, and no later one."""
        return self.stopped_in is None or stage <= self.stopped_in

    @cached_property
    def strains_pct(self) -> Mapping[int, Decimal]:
        return {stage: strain for stage, strain in self._every_pct.items() if self.counts(stage)}

    def results(self, run: Sequence[int]) -> dict[str, Any]:
        """Each yes or no only where a reading shows it. Strain adds up, so a small one clears the stages before."""
        strains, is_whole = self.strains_pct, self._unrecorded_mm is not None
        if not strains:
            return {}
        found: dict[str, Any] = {"permanent_strain_pct": max(strains.values())}
        if self.stopped_in == 0:
            return found | {"failed_in_conditioning": "yes"}
        if is_whole and self.stopped_in != min(strains):
            found["failed_in_conditioning"] = "no"
        if self.stopped_in:
            found["failed_in_testing"] = "yes"
        elif is_whole and run and max(strains) >= run[-1]:
            found["failed_in_testing"] = "no"
        return found

    def findings(self, run: Sequence[int]) -> Iterator[Finding]:
        """`run` numbers the sequences that count."""
        if self.stopped_in is not None:
            yield from self._stop_findings(self.stopped_in)
        if self.stopped_in == 0 or not (run or self.stopped_in):
            return
        if self._unrecorded_mm is None:
            yield STRAIN.not_made(f"conditioning.{_SETTLED_BEFORE[self.readings.signal.start or '']}")
        # One reading under the limit must clear the last stage, or the stage before the one that ended the test.
        cleared = max(stage for stage in (0, *run) if stage != self.stopped_in)
        if not any(stage >= cleared and stage != self.stopped_in for stage in self.strains_pct):
            yield STRAIN.not_made(self._cells[cleared])

    def _stop_findings(self, stage: int) -> Iterator[Finding]:
        if stage:
            message = _("Permanent strain reached 5 %% in sequence %(number)s, which ends the test.", number=stage)
        else:
            message = _(
                "Permanent strain reached 5 %% during conditioning, which ends the test. Review the compaction."
            )
        stop = Finding(STRAIN.code, Severity.DEVIATION, "8.3.7" if stage else "8.3.3.2", message, self._cells[stage])
        yield stop
        if later := sorted(n for n, each in self.readings.numbered.values() if n > stage and any(each.cycles)):
            message = _("The test went on with sequence %(sequences)s, which no result counts.", sequences=later)
            yield replace(stop, message=message)
        if any(self.readings.shear_points):
            message = _("The quick shear came after the end of the test, so it gives no strength.")
            yield replace(stop, clause="8.3.8", message=message)
