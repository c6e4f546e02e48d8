"""A sheet together with its cells, and what is wrong with them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from django.utils import timezone
from django_stubs_ext import StrOrPromise

from apps.core import evaluation, i18n
from apps.core.cells import indexes_in, pattern_of
from apps.core.checks import NOT_MADE_ENDING
from apps.core.fields import Date, Moment, Text
from apps.core.findings import Outcome, Problem, Severity, StoredFinding, needed
from apps.core.links import Apparatus, Source
from apps.core.messages import UnreadableError
from apps.core.messages import phrase as _
from apps.core.schema import EXCLUSION, REASON, Schema
from apps.sheets.links.problems import link_problems
from apps.sheets.links.records import Links
from apps.sheets.models import Sheet
from apps.sheets.storage import Store


@dataclass(frozen=True)
class Deviation:
    """The findings that share a code, and so a reason."""

    code: str
    findings: list[StoredFinding]
    reason: str

    @property
    def cell(self) -> str:
        return f"{REASON.name}.{self.code}"

    @property
    def specimens(self) -> set[str]:
        """The specimens that deviate, or the blanks that prevented a check. The reason has to cover them all."""
        if self.code.endswith(NOT_MADE_ENDING):
            return {each["cell"] for each in self.findings}
        return {found[0] for each in self.findings if (found := re.match(r"[\w.]+?\.\d+", each.get("cell") or ""))}


def explained_by(sheet: Sheet, cells: dict[str, str]) -> dict[str, Any]:
    """Return the sheet's `explained`. A new or reworded reason covers only the specimens that deviate now."""
    return dict(sheet.explained) | {
        each.code: {"reason": each.reason, "specimens": sorted(each.specimens)}
        for each in deviations_in(sheet.outcome, cells)
        if each.reason != sheet.explained.get(each.code, {}).get("reason", "")
    }


def deviations_in(outcome: Outcome, cells: dict[str, str]) -> list[Deviation]:
    by_code: dict[str, list[StoredFinding]] = {}
    for finding in outcome["findings"]:
        if finding["severity"] == Severity.DEVIATION:
            by_code.setdefault(finding["code"], []).append(finding)
    return [Deviation(code, found, cells.get(f"{REASON.name}.{code}", "")) for code, found in by_code.items()]


class LeftOut(NamedTuple):
    cell: str  # the cell that holds the reason
    specimen: list[tuple[StrOrPromise, int]]  # such as sequence 3, cycle 2
    reason: str


def left_out_in(schema: Schema, cells: dict[str, str]) -> list[LeftOut]:
    """Return the specimens that are left out, in the table's order, which a snapshot's cells need not keep."""
    reasons = sorted(schema.left_out(cells).items(), key=lambda pair: indexes_in(pair[0]))
    return [LeftOut(f"{path}.{EXCLUSION.name}", schema.specimen(path), reason) for path, reason in reasons]


class Worksheet:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.kind = sheet, sheet.kind
        self.cells = Store(sheet).read()
        self.links = Links(sheet, self.cells)

    @cached_property
    def problems(self) -> dict[str, Problem]:
        """The refused and missing cells, by path. A closed sheet has none, since later rules do not judge it."""
        if not self.sheet.is_open:
            return {}
        problems: dict[str, Problem] = {}
        for problem in self._record_problems():
            problems.setdefault(problem.cell, problem)
        return problems | evaluation.validate(self.kind, self.cells).problems

    def _record_problems(self) -> Iterator[Problem]:
        """Yield the problems with what a report needs beyond the arithmetic."""
        yield from link_problems(self.links)
        yield from self._future_dates()
        yield from self._empty_words()
        yield from self._early_dates()
        if self.sheet.tested_on is None:
            yield needed("tested_on")
        filled = set(map(pattern_of, self.cells))
        yield from (
            needed(path)
            for path, field in self.kind.schema.inputs.items()
            if (field.for_report or field.for_report_with in filled) and path not in self.cells
        )
        for deviation in self.deviations:
            if not deviation.reason:
                yield Problem(deviation.cell, _("Give a reason."), blank=True)
            elif self._has_outgrown_its_reason(deviation):
                message = _("Another specimen has come to deviate since this reason was given. Add its reason.")
                if deviation.code.endswith(NOT_MADE_ENDING):
                    message = _("More values are missing than when this reason was given. Add their reason.")
                elif self.kind.compiled:
                    message = _("The list has changed since this reason was given. Reword it to cover the list.")
                yield Problem(deviation.cell, message)

    def _early_dates(self) -> Iterator[Problem]:
        if self.kind.in_place or not (sample := self.sheet.sample):
            return
        for path, field in self.links.filled(Date):
            with suppress(UnreadableError):
                if field.follows_receipt and field.parse(self.cells[path]) < sample.received_on:
                    yield Problem(
                        path, _("This is before the sample was received (%(date)s).", date=sample.received_on)
                    )

    def _future_dates(self) -> Iterator[Problem]:
        """Refuse a date in the future, since each date on a sheet records something that was done."""
        dated: list[tuple[str, Date | Moment]] = [*self.links.filled(Date), *self.links.filled(Moment)]
        for path, field in dated:
            with suppress(UnreadableError):
                value = field.parse(self.cells[path])
                if (value.date() if isinstance(value, datetime) else value) > timezone.localdate():
                    yield Problem(path, _("This date is in the future."))

    def _empty_words(self) -> Iterator[Problem]:
        """Refuse an explanation without a letter in it, such as a dash."""
        notes = {field.otherwise for field in self.kind.schema.inputs.values() if isinstance(field, Source | Apparatus)}
        in_use = {deviation.cell for deviation in self.deviations}
        for path, field in self.links.filled(Text):
            is_read = path in in_use if field is REASON else field.is_explanation or path in notes
            if is_read and not any(map(str.isalpha, self.cells[path])):
                yield Problem(path, _("Say it in words."))

    def _has_outgrown_its_reason(self, deviation: Deviation) -> bool:
        given = self.sheet.explained.get(deviation.code)
        return bool(given and given["reason"] == deviation.reason and deviation.specimens - set(given["specimens"]))

    @property
    def left_out(self) -> list[LeftOut]:
        return left_out_in(self.kind.schema, self.cells)

    @property
    def deviations(self) -> list[Deviation]:
        return deviations_in(self.sheet.outcome, self.cells)

    def obstacles(self) -> dict[str, list[str]]:
        """Return what keeps the sheet from being submitted, by cell, and under `findings`."""
        errors = [
            i18n.in_active_language(finding["message"])
            for finding in self.sheet.outcome["findings"]
            if finding["severity"] == Severity.ERROR
        ]
        return evaluation.error_texts(self.problems) | ({"findings": errors} if errors else {})
