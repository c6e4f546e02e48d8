"""What a sheet's snapshot keeps of its uncertainty, where its project asks for that."""

from dataclasses import asdict
from typing import Any

from apps.core.i18n import in_every_language
from apps.core.messages import phrase as _
from apps.quality.uncertainty.combining import COVERAGE_FACTOR
from apps.quality.uncertainty.estimates import uncertainty_of
from apps.quality.uncertainty.scatter import as_text
from apps.sheets.models import Sheet
from apps.sheets.uncertainty import Omission, Statement

_OF_A_SUMMARY = _("This is a summary. Any uncertainty of a result is on that test's own report.")


def snapshot(sheet: Sheet, **signal: Any) -> dict[str, Statement]:
    if not (sheet.project and sheet.project.reports_uncertainty):
        return {}
    statement = Statement(coverage_factor=COVERAGE_FACTOR, budget=None, expanded={}, not_evaluated=[], parts={})
    omitted: dict[tuple[tuple[str, str], ...], list[str]] = {}
    # With a guard band, a material summary prints the U that it was judged by.
    if (sheet.kind.compiled or sheet.kind.calculator.is_summary) and "guard_band" not in sheet.outcome:
        omitted[tuple(in_every_language(_OF_A_SUMMARY).items())] = []
    for path, each in uncertainty_of(sheet).items():
        if each.reason:
            omitted.setdefault(tuple(in_every_language(each.reason).items()), []).append(path)
        elif each.parts:
            statement["budget"], statement["expanded"][path] = each.budget, each.expanded
            parts = asdict(each.parts) | {"standard": each.parts.standard}
            statement["parts"][path] = {name: as_text(value) for name, value in parts.items()}
    statement["not_evaluated"] = [Omission(results=paths, reason=dict(texts)) for texts, paths in omitted.items()]
    return {"uncertainty": statement} if omitted or statement["expanded"] else {}
