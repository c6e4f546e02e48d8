"""What a report's template is given. It comes from snapshots alone, never from live records."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from django.template.loader import render_to_string
from django.utils import timezone, translation
from django_stubs_ext import StrOrPromise

from apps.accounts.models import ReportLanguage
from apps.accounts.site_address import opens_elsewhere
from apps.core import files, registry
from apps.core.cells import nest, pattern_of
from apps.core.fields import Field
from apps.core.findings import StoredFinding
from apps.core.pictures import data_uri, qr_code
from apps.reports.models import Report
from apps.reports.printing import changes
from apps.reports.printing.text_code import text_code
from apps.sheets.layout import Block, Layout
from apps.sheets.uncertainty import named, plus_minus
from apps.sheets.worksheet import Deviation, LeftOut, deviations_in, left_out_in


def in_english(label: StrOrPromise) -> str:
    with translation.override("en"):
        return str(label)


@dataclass(frozen=True)
class Quantity:
    """A reading or a result. In a template it prints as its value, and then its uncertainty if it has one."""

    field: Field
    text: str
    expanded: str = ""

    def __str__(self) -> str:
        return self.field.display(self.text) + plus_minus(self.field, self.expanded)

    @property
    def in_equation(self) -> str:
        return f"({self})" if self.expanded else str(self)

    @property
    def option(self) -> StrOrPromise:
        """The wording of a choice."""
        return self.field.options.get(self.text, self.text)


class PrintedSheet:
    """A snapshot, ready to print. What is not defined here is looked up in the snapshot itself."""

    def __init__(self, snapshot: Mapping[str, Any], bilingual: bool) -> None:
        self._snapshot, self._bilingual = snapshot, bilingual
        self._cells, self._outcome = snapshot["cells"], snapshot["outcome"]
        self._uncertainty = snapshot.get("uncertainty", {})
        self.expanded: Mapping[str, str] = self._uncertainty.get("expanded", {})
        self.kind = registry.of_snapshot(snapshot)
        self.followed = self.kind.standards.followed_by(self._cells)

    def __getitem__(self, name: str) -> Any:
        return self.kind if name == "kind" else self._snapshot[name]  # a template looks here before the attributes

    @cached_property
    def value(self) -> dict[str, Any]:
        at = self.kind.schema.input_at
        return nest({path: Quantity(field, text) for path, text in self._cells.items() if (field := at(path))})

    @cached_property
    def result(self) -> dict[str, Any]:
        return nest({path: self.quantity(path) for path in self._outcome["reported"]})

    @cached_property
    def blocks(self) -> dict[str, Block]:
        return Layout(self.kind.schema, self._cells, self._outcome["reported"], room=False).blocks()

    def quantity(self, path: str) -> Quantity:
        """Return the result at `path`, or else the reading."""
        schema = self.kind.schema
        if result := schema.results.get(pattern_of(path)):
            return Quantity(result, self._outcome["reported"].get(path, ""), self.expanded.get(path, ""))
        return Quantity(schema.inputs[pattern_of(path)], self._cells.get(path, ""))

    @property
    def own_tolerances(self) -> list[Quantity]:
        """The limits that the laboratory has changed."""
        fields = self.kind.schema.tolerances.items()
        return [self.quantity(path) for path, field in fields if self._cells.get(path, field.initial) != field.initial]

    @property
    def not_evaluated(self) -> list[dict[str, Any]]:
        """The results that lack the uncertainty which the project asks for, by reason."""
        omissions = self._uncertainty.get("not_evaluated", ())
        return [each | {"results": named(self.kind.schema, each["results"])} for each in omissions]

    @property
    def source(self) -> dict[str, Any]:
        return nest(self._snapshot["sources"])

    @property
    def deviations(self) -> list[Deviation]:
        return deviations_in(self._outcome, self._cells)

    @property
    def left_out(self) -> list[LeftOut]:
        return left_out_in(self.kind.schema, self._cells)

    @property
    def repeat_disagrees(self) -> bool:
        return not all(each["within"] for each in self._snapshot.get("repeats", ()))

    def notes(self, codes: Container[str]) -> list[StoredFinding]:
        return [each for each in self._outcome["findings"] if each["severity"] == "note" and each["code"] in codes]

    def cite(self, clause: str) -> str:
        return self.followed.cite(clause, self._snapshot["standard"])

    @property
    def cites_another_edition(self) -> bool:
        """Whether the report cites another edition than the one whose clauses and equations its form mentions."""
        return self.followed.is_edition_read and self._snapshot["standard"] != self.followed.designation

    @cached_property
    def charts(self) -> dict[str, str]:
        return {
            chart.name: data_uri(
                chart.svg(self.kind.schema, self._outcome, self._words, chart.printed_in).encode(), "image/svg+xml"
            )
            for chart in self.kind.charts
            if chart.is_ready(self._outcome)
        }

    def _words(self, label: StrOrPromise) -> str:
        return " / ".join(dict.fromkeys([str(label), in_english(label)])) if self._bilingual else str(label)


@dataclass(frozen=True)
class Document:
    """A report's content. Without a number, it is a draft."""

    snapshots: list[Any]
    letterhead: dict[str, Any]
    language: str
    revision: int
    number: str = ""
    revision_reason: str = ""
    issued_on: date | None = None
    verification_url: str = ""
    sealed_by: str = ""
    replaces: Report | None = None
    reissued_by: str = ""  # who approved its corrections, where its checker did not see them
    client_id: int | None = None

    def html(self) -> str:
        bilingual, logo = self.language == ReportLanguage.BILINGUAL, self.letterhead["logo"]
        sheets = [PrintedSheet(snapshot, bilingual) for snapshot in self.snapshots]
        context = {
            "report": self,
            "lab": self.letterhead,
            "logo": logo and data_uri(files.path_of(logo).read_bytes(), "image/png"),
            "bilingual": bilingual,
            "sheets": sheets,
            "sheet": sheets[0],
            "combined": len(sheets) > 1,
            "standards": list(dict.fromkeys(sheet["standard"] for sheet in sheets)),
            "testers": list(dict.fromkeys(name for sheet in sheets for name in sheet["testers"])),
            "equipment": _named(item for sheet in sheets for item in sheet["equipment"]),
            "approvers": list(dict.fromkeys(sheet["approver"] for sheet in sheets)),
            "states_uncertainty": any("uncertainty" in each for each in self.snapshots),
            "budgets": sorted({sheet["uncertainty"]["budget"] for sheet in sheets if sheet.expanded}),
            "places": _places(self.snapshots),
            "as_received": any(sheet["sample"].get("sampled_by") == "client" for sheet in sheets),
        }
        with translation.override("vi"):
            if self.issued_on:
                held = self.verification_url or text_code(self.number, self.revision, self.issued_on, self.snapshots)
                context["qr_code"] = qr_code(held)
            found = changes.between(self.replaces.snapshots(), self.snapshots) if self.replaces else []
            if self.replaces and self.replaces.client_id != self.client_id:
                found = changes.without_parties(found)
            context |= {"changes": found[: changes.MOST_PRINTED], "more_changes": len(found[changes.MOST_PRINTED :])}
            return render_to_string(sheets[0].kind.reporting.template, context)


def _places(snapshots: Iterable[Mapping[str, Any]]) -> list[Mapping[str, str]]:
    return list(
        {(each["name"], each["address"]): each for one in snapshots for each in one.get("tested_at", ())}.values()
    )


def _named(items: Iterable[Mapping[str, str]]) -> list[str]:
    """Return each sort of equipment once, with its codes."""
    codes: dict[str, dict[str, None]] = {}
    for item in items:
        codes.setdefault(item["title"], {})[item["code"]] = None
    return [f"{title} {', '.join(found)}" for title, found in codes.items()]


def issued_document(report: Report, sealed_by: str = "") -> Document:
    """Return what the report prints. An earlier release may have given it an address that only the server opens."""
    has_address = report.letterhead["is_demo"] or opens_elsewhere(report.verification_url)
    return Document(
        report.snapshots(),
        report.letterhead,
        report.language,
        report.revision,
        report.number,
        report.revision_reason,
        timezone.localdate(report.issued_at),
        report.verification_url if has_address else "",
        sealed_by,
        report.supersedes,
        str(report.issued_by) if report.supersedes and report.corrections else "",
        report.client_id,
    )
