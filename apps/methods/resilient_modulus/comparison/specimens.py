"""The approved tests that a user may compare, and what each gives at a chosen stress."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import F, QuerySet, TextChoices, TextField
from django.db.models.fields.json import KT, KeyTextTransform
from django.db.models.functions import Cast
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.core.findings import Severity
from apps.methods.resilient_modulus.approved import ApprovedFit
from apps.methods.resilient_modulus.calculation.models import State
from apps.methods.resilient_modulus.schema.modulus import MR
from apps.reports.models import Report
from apps.samples.sources import of_source
from apps.sheets.models import Sheet

KIND = "resilient-modulus"


class Caution(TextChoices):
    NO_CONSTANTS = "no_constants", _("No constants")
    EXTRAPOLATED = "extrapolated", _("Outside the tested stresses")
    POOR_FIT = "poor_fit", _("Poor fit")
    DEVIATIONS = "deviations", _("With deviations")
    BASIS_WITHDRAWN = "basis_withdrawn", _("Rests on a withdrawn result")
    UNDER_REVIEW = "under_review", _("Its calculation is under review")


def reports_for(user: User, project: int | None = None, source: str = "") -> QuerySet[Any]:
    """Return the T 307 reports in force that `user` may read, newest first. Each has one sheet, `sheet_id`."""
    reports: QuerySet[Any] = Report.objects.readable_by(user).current().filter(kind_slug=KIND)
    if project:
        reports = reports.filter(project=project)
    reports = reports.annotate(
        sheet_id=F("sheets"),
        sample=F("sheets__snapshot__sample"),
        tested_on=F("sheets__tested_on"),
        dry_density_kg_m3=KeyTextTransform("dry_density_kg_m3", "sheets__snapshot__outcome__reported"),
        moisture_pct=KeyTextTransform("moisture_pct", "sheets__snapshot__cells"),
    )
    if source:
        as_approved = Cast(KT("sample__source"), TextField())
        reports = of_source(reports.annotate(source=as_approved), "source", source)
    return reports.select_related("project")


@dataclass(frozen=True)
class Specimen:
    """An approved test, read at `state` if one was chosen."""

    report: Report
    sheet: Sheet
    state: State | None
    flags: list[Caution]

    @property
    def snapshot(self) -> dict[str, Any]:
        return self.sheet.snapshot or {}

    @cached_property
    def fit(self) -> ApprovedFit:
        return ApprovedFit.of(self.snapshot)

    @property
    def reported(self) -> dict[str, str]:
        printed: dict[str, str] = self.snapshot["outcome"]["reported"]
        return printed

    @property
    def modulus_mpa(self) -> str | None:
        """The modulus at the chosen stress, printed as the sheet's own design value is."""
        modulus = self.fit.modulus_mpa(self.state) if self.state else None
        return None if modulus is None else MR.printed(modulus, None, self.sheet.kind.standards.main.ties)

    @property
    def is_extrapolated(self) -> bool | None:
        return not self.fit.covers(self.state) if self.state else None

    @property
    def cautions(self) -> list[Caution]:
        findings = self.snapshot["outcome"]["findings"]
        holds = {
            Caution.NO_CONSTANTS: self.fit.model is None,
            Caution.EXTRAPOLATED: self.is_extrapolated,
            Caution.POOR_FIT: any(each["code"] == "poor_fit" for each in findings),
            Caution.DEVIATIONS: any(each["severity"] == Severity.DEVIATION for each in findings),
        }
        return [*filter(holds.get, holds), *self.flags]


def specimens_of(reports: Iterable[Any], state: State | None) -> list[Specimen]:
    """Return a specimen for each report from `reports_for`."""
    by_sheet = {each.sheet_id: each for each in reports}
    sheets = Sheet.objects.filter(pk__in=by_sheet)
    flagged = {
        Caution.BASIS_WITHDRAWN: set(sheets.on_withdrawn_basis().values_list("pk", flat=True)),
        Caution.UNDER_REVIEW: set(sheets.to_review().values_list("pk", flat=True)),
    }
    found = sheets.defer("outcome", "origins").in_bulk()
    return [
        Specimen(report, found[pk], state, [caution for caution, ids in flagged.items() if pk in ids])
        for pk, report in by_sheet.items()
    ]
