"""Calculating an approved snapshot again, to see what differs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.functional import lazy

from apps.core import evaluation, i18n, registry
from apps.core.cells import pattern_of
from apps.core.checks import NOT_MADE_ENDING
from apps.core.findings import Outcome, Severity
from apps.core.guard_band import GuardBand
from apps.core.kinds import Kind
from apps.core.messages import Message
from apps.core.messages import phrase as _
from apps.sheets.links.sources import as_taken_now

MOST_RESULTS_NAMED = 8


def false_claims(kind: Kind, cited: Mapping[str, Any]) -> list[dict[str, str]]:
    """Return a sentence, by language, for each standard that a report named and LabDat did not calculate.

    `cited` is the snapshot, or its standards and the cell that chooses one.
    """
    pairs = [(cited["standard"], [kind.standards.followed_by(cited["cells"])])]
    pairs += [(text, list(kind.standards.further.values())) for text in cited.get("further_standards") or ()]
    return [
        i18n.in_every_language(
            _(
                "The report names %(named)s, but the sheet was calculated by %(followed)s.",
                named=text,
                followed=" / ".join(each.designation for each in standards),
            )
        )
        for text, standards in pairs
        if not any(each.is_alone_in(text) for each in standards)
    ]


@dataclass(frozen=True)
class Recalculation:
    """An approved snapshot, and what this release calculates from its cells."""

    snapshot: Mapping[str, Any]
    validated: evaluation.Validated
    outcome: Outcome

    @classmethod
    def of(cls, snapshot: Mapping[str, Any]) -> "Recalculation":
        kind = registry.of_snapshot(snapshot)
        is_older = snapshot.get("calculated_with", 1) < kind.calculator.version
        validated = evaluation.validate(kind, as_taken_now(snapshot, kind) if is_older else snapshot["cells"])
        band = GuardBand.of(snapshot["outcome"].get("guard_band"))
        return cls(snapshot, validated, evaluation.calculate(kind, validated, band=band))

    @property
    def is_by_the_same_version(self) -> bool:
        """Whether today's calculation made the snapshot. One that names no version is of the first."""
        return bool(self.snapshot.get("calculated_with", 1) == registry.of_snapshot(self.snapshot).calculator.version)

    @property
    def changed_results(self) -> list[tuple[str, str, str | None]]:
        """The path, the printed value and today's value of each result that differs, headline first."""
        headline, now = registry.of_snapshot(self.snapshot).headline, self.outcome["reported"]
        printed = sorted(self.snapshot["outcome"]["reported"].items(), key=lambda pair: (pair[0] not in headline, pair))
        return [(path, text, now.get(path)) for path, text in printed if now.get(path) != text]

    def differences(self) -> list[dict[str, str]]:
        """Return sentences by language on a wrongly named standard, new findings, and changed results.

        A check that a reason would have excused is left out: the report shows those blanks, and no result uses them.
        """
        seen = {each["code"] for each in self.snapshot["outcome"]["findings"] if each["severity"] != Severity.NOTE}
        new = [
            each
            for each in self.outcome["findings"]
            if each["severity"] != Severity.NOTE and each["code"] not in seen
            if each["severity"] == Severity.ERROR or not each["code"].endswith(NOT_MADE_ENDING)
        ]
        messages = [
            _("%(cell)s: %(problem)s", cell=self._name(path), problem=problem.message)
            for path, problem in self.validated.problems.items()
        ]
        changed = self.changed_results
        messages += [self._change(*each) for each in changed[:MOST_RESULTS_NAMED]]
        if more := len(changed[MOST_RESULTS_NAMED:]):
            messages.append(_("Other results that differ: %(count)s.", count=more))
        sentences = {each["message"]["en"]: each["message"] for each in new}
        claims = false_claims(registry.of_snapshot(self.snapshot), self.snapshot)
        return [*claims, *sentences.values(), *map(i18n.in_every_language, messages)]

    def _name(self, path: str) -> object:
        return lazy(registry.of_snapshot(self.snapshot).schema.describe, str)(path)

    def _change(self, path: str, was: str, now: str | None) -> Message:
        shown = lazy(registry.of_snapshot(self.snapshot).schema.results[pattern_of(path)].display, str)
        if now is None:
            return _("%(result)s was %(was)s, and now has no value.", result=self._name(path), was=shown(was))
        return _("%(result)s was %(was)s, and is now %(now)s.", result=self._name(path), was=shown(was), now=shown(now))
