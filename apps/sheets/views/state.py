"""What the grid's script is told about a sheet, in the reader's language."""

from collections.abc import Collection, Iterator, Mapping
from functools import cache, cached_property
from hashlib import blake2b
from typing import Any

from django.template.loader import render_to_string
from django.utils import translation
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.core import evaluation, i18n
from apps.core.cells import indexes_in, pattern_of
from apps.core.checks import NOT_MADE_ENDING
from apps.core.schema import REASON
from apps.samples.models.layer import CONDITIONAL_VERDICTS
from apps.sheets import origins
from apps.sheets.comparing.repeats import repeats_of
from apps.sheets.models import Sheet
from apps.sheets.worksheet import Worksheet

_PIECES_A_TABLE = 16  # so that the digests of all pieces fit into a header
_VERDICTS = dict.fromkeys(("fail", "doubtful"), "fail") | dict.fromkeys(("short", *CONDITIONAL_VERDICTS), "short")


def stamp_of(sheet: Sheet) -> str:
    """Return a short text that changes whenever the sheet's state does."""
    return f"{sheet.version}.{sheet.calculated_version}.{sheet.status}.{bool(sheet.fault):d}"


class GridState:
    def __init__(self, worksheet: Worksheet, user: User) -> None:
        self.worksheet, self.sheet, self.schema, self.user = worksheet, worksheet.sheet, worksheet.kind.schema, user

    def answer_for(self, held: Collection[str]) -> dict[str, Any]:
        """Return the pieces whose digests are not in `held`, and the digests in `held` that are out of date.

        A piece is some entries of one key of the state. Its digest is of its content, so the server remembers nothing.
        """
        language = translation.get_language()
        pieces = {blake2b(repr((language, *each)).encode(), digest_size=8).hexdigest(): each for each in self._pieces()}
        return {
            **self._summary(),
            "pieces": {
                digest: [key, self._displayed(key, entries)]
                for digest, (key, entries) in pieces.items()
                if digest not in held
            },
            "gone": [digest for digest in held if digest not in pieces],
        }

    def _pieces(self) -> Iterator[tuple[str, Any]]:
        for key, entries in (("cells", self.worksheet.cells), ("results", self.sheet.outcome["reported"])):
            yield from ((key, some) for some in _by_specimen(entries))
        yield from self._marks().items()
        for key, by_name in (("parts", self.parts), ("pictures", self.pictures)):
            yield from ((key, {name: html}) for name, html in by_name.items())

    def _displayed(self, key: str, entries: Any) -> Any:
        """Return a piece's entries, with readings and results in the reader's notation."""
        if key not in ("cells", "results"):
            return entries
        field_at = self.schema.input_at if key == "cells" else lambda path: self.schema.results.get(pattern_of(path))
        return {path: field.display(text) for path, text in entries.items() if (field := field_at(path))}

    def _summary(self) -> dict[str, Any]:
        sheet = self.sheet
        return {
            "title": str(sheet),
            "created_at": sheet.created_at.isoformat(),
            "updated_at": sheet.updated_at.isoformat(),
            "version": sheet.version,
            "stamp": stamp_of(sheet),
            "editable": sheet.is_editable,
            "pending": sheet.is_pending and not sheet.fault,
        }

    def _marks(self) -> dict[str, Any]:
        """Return what the grid marks on cells: problems, origins, flags, and specimens that are left out."""
        sheet, worksheet = self.sheet, self.worksheet
        from_origin = cache(lambda origin: _("From %(origin)s") % {"origin": origin})
        supplied = {path: each for path, each in worksheet.links.supplied.items() if path not in worksheet.problems}
        return {
            "problems": {
                path: {"label": self._labels[path], "message": i18n.display(problem.message), "blank": problem.blank}
                for path, problem in worksheet.problems.items()
            },
            "governed": {path: from_origin(each.origin) for path, each in supplied.items() if each.binding},
            "prefilled": {
                path: from_origin(each.origin)
                for path, each in supplied.items()
                if not each.binding and each.text == worksheet.cells.get(path)
            },
            "measured": {path: origins.describe(origin) for path, origin in origins.measured(sheet.origins).items()},
            "flags": {path: _VERDICTS[text] for path, text in sheet.outcome["reported"].items() if text in _VERDICTS}
            | {finding["cell"]: finding["severity"] for finding in reversed(sheet.outcome["findings"])},
            "left_out": list(self.schema.left_out(worksheet.cells)),
        }

    @cached_property
    def _labels(self) -> dict[str, str]:
        return {path: self.schema.describe(path) for path in self.worksheet.problems} | {
            each.cell: f"{REASON.label} ({self.sheet.cite(each.findings[0]['clause'])})".removesuffix(" ()")
            for each in self.worksheet.deviations
        }

    @cached_property
    def parts(self) -> dict[str, str]:
        # An unmade check asks for its values first, so its reason is not listed as needed.
        problems = {path: each for path, each in self.worksheet.problems.items() if not path.endswith(NOT_MADE_ENDING)}
        context = {
            "sheet": self.sheet,
            "worksheet": self.worksheet,
            "repeats": repeats_of(self.sheet),
            "checks": evaluation.checks_in(self.sheet.kind, self.sheet.outcome),
            "editing": self.sheet.is_editable and self.user.can(Permission.ENTER, self.sheet.kind_slug),
            "blanks": [(path, self._labels[path]) for path, problem in problems.items() if problem.blank],
            "refusals": [(path, self._labels[path]) for path, problem in problems.items() if not problem.blank],
        }
        return {
            name: render_to_string(f"sheets/parts/{name}.html", context)
            for name in ("headline", "findings", "checks", "deviations")
        }

    @cached_property
    def pictures(self) -> dict[str, str]:
        """The SVG of each chart that has something to show."""
        outcome = self.sheet.outcome
        return {
            chart.name: SafeString(chart.svg(self.schema, outcome, with_tips=True))
            for chart in self.sheet.kind.charts
            if chart.is_ready(outcome)
        }


def _by_specimen(entries: Mapping[str, str]) -> Collection[dict[str, str]]:
    groups: dict[tuple[str, int], dict[str, str]] = {}
    for path, text in entries.items():
        table, index = next(iter(indexes_in(path)), ("", 0))
        groups.setdefault((table, index % _PIECES_A_TABLE), {})[path] = text
    return groups.values()
