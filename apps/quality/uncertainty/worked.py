"""A budget worked out on a recent sheet: what each input adds, and which matters most."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.core.fields import Result
from apps.core.kinds import Kind
from apps.core.numbers import rounded, significant
from apps.quality.uncertainty.combining import Parts
from apps.quality.uncertainty.estimates import Estimate, uncertainty_of
from apps.quality.uncertainty.models import Budget
from apps.quality.uncertainty.scatter import Repeats
from apps.sheets.models import Sheet, Status

_RECENT = 50
_PARTS = {
    "calibration": gettext_lazy("Calibration"),
    "resolution": gettext_lazy("Resolution"),
    "source": gettext_lazy("Its own uncertainty"),
}


@dataclass(frozen=True)
class Line:
    """An input's standard uncertainty in the result's unit, and its share of the variance if it counts."""

    input: str
    part: str
    standard: Decimal
    share_pct: Decimal | None


@dataclass(frozen=True)
class Table:
    result: str
    field: Result
    reported: str
    estimate: Estimate

    @property
    def printed(self) -> str:
        return self.field.display(self.reported)

    @property
    def expanded(self) -> str:
        return self.estimate.expanded and self.field.display(self.estimate.expanded)

    @property
    def standard(self) -> Decimal | None:
        return significant(parts.standard, 3) if (parts := self.estimate.parts) else None

    @property
    def lines(self) -> list[Line]:
        """The inputs, with the one that matters most first."""
        found = self._lines(self.estimate.parts) if self.estimate.parts else ()
        return sorted(found, key=lambda each: (each.share_pct is None, -each.standard))

    def _lines(self, parts: Parts) -> Iterator[Line]:
        def line(name: object, part: object, standard: float, counts: bool) -> Line:
            share = rounded(100 * (standard / parts.standard) ** 2, 1) if counts else None
            return Line(str(name), str(part), significant(standard, 3), share)

        has_scatter = parts.scatter >= parts.resolution
        origin = _("Repeats") if isinstance(self.estimate.second, Repeats) else _("Entered figure")
        yield line(_("Scatter of the test"), origin, parts.scatter, has_scatter)
        for each in self.estimate.contributions:
            yield line(each.label, _PARTS[each.part], each.standard, each.part != "resolution" or not has_scatter)


@dataclass(frozen=True)
class Worked:
    sheet: Sheet
    tables: list[Table]

    @property
    def gaps(self) -> set[str]:
        """The patterns of the typed values that lack an uncertainty."""
        missing = (each for table in self.tables for each in table.estimate.missing)
        return {each.name for each in missing if each.part in ("instrument", "source")}


def worked(budget: Budget) -> Worked | None:
    """Return the budget's headline results for the latest approved sheet that it suits."""
    sheets = Sheet.objects.filter(kind_slug=budget.kind_slug, status=Status.APPROVED).only("kind_slug", "kind_key")
    if not (pk := next((each.pk for each in sheets[:_RECENT] if budget.suits(each.kind)), None)):
        return None
    sheet = Sheet.objects.get(pk=pk)
    results, reported = sheet.kind.schema.results, sheet.outcome["reported"]
    estimates = uncertainty_of(sheet, budget).items()
    return Worked(
        sheet, [Table(path, results[path], reported[path], each) for path, each in estimates if path in results]
    )


def method_of(kind: Kind, conditions: Mapping[str, str]) -> str:
    """Return the conditions that some repeats share, in words."""
    fields = ((path, field) for path, field in kind.schema.inputs.items() if conditions.get(path))
    return "; ".join(
        f"{field.label}: {kind.schema.wording(path, conditions[path])} {field.unit}".strip() for path, field in fields
    )
