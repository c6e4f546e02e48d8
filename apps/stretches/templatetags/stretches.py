"""What the page and the report of a summary both make of its figures."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import template
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core.pictures import data_uri
from apps.reports.models import own_report
from apps.samples.models import Layer, Project
from apps.sheets.models import Sheet
from apps.stretches import drawing
from apps.stretches.calculation.summary import Row
from apps.stretches.kind import CAUSES, STATES, VERDICTS
from apps.stretches.models import Stretch
from apps.web.templatetags.ui import chainage

register = template.Library()

_USUAL_COLUMNS = 7  # of the report's table of layers
_CONCLUSIONS = {
    "pass": _("Every layer passes, and no gap is left. The stretch meets the required degree of compaction."),
    "partial": _("The layers listed pass. The gaps listed have no result, and this summary does not accept them."),
    "withheld": _("Some layers have no approved result, so the stretch is not accepted."),
    "conditional-pass": _("Some layers pass only conditionally, so the stretch is not plainly accepted."),
    "conditional-fail": _("Some layers fail conditionally, so the stretch is not accepted."),
    "fail": _("Some layers fail, so the stretch is not accepted."),
}


@register.simple_tag
def paper_of(results: Mapping[str, Any]) -> dict[str, Any]:
    """Return the figures with the layers and gaps of each part under it, and the rows of the lesser tables."""
    parts = [part | {"layers": [], "gaps": []} for part in results["parts"]]
    for name in ("layers", "gaps"):
        for row in results[name]:
            parts[row["part"]][name].append(row)
    for part in parts:
        part["pictures"] = list(drawing.pictures(part, part["layers"], part["gaps"]))
    layers = results["layers"]
    failures = [(layer, each) for layer in layers for each in layer["failures"]]
    cited = [each for layer in layers for each in layer["sheets"]]
    optional = {
        "has_thickness": any(each["thickness_cm"] for each in layers),
        "has_extents": any(each["from_m"] or each["side"] != "whole" for each in layers),
    }
    return {
        **results,
        "parts": parts,
        "conclusion": _CONCLUSIONS[results["verdict"]],
        "failures": failures,
        "has_retests": any(len(each["tests"]) > 1 for _layer, each in failures),
        "conditional": sum("conditional" in each for _layer, each in failures),
        "allowed": sum(each["is_allowed"] for _layer, each in failures),
        "deviating": [each for each in cited if each["deviations"]],
        "unexplained": [(layer, each) for layer in layers for each in layer.get("deviations", ())],
        "has_imported": not all(each["report"] for each in cited),
        **optional,
        "columns": _USUAL_COLUMNS + sum(optional.values()),
        "runs_past": any(each["runs_past"] for each in layers),
    }


@register.filter
def ends(row: Row, place: str = "") -> str:
    """Return the chainages of a part, a layer or a gap, after the name of `place`."""
    from_m, to_m = (row[end] and Decimal(row[end]) for end in ("from_m", "to_m"))
    return Layer(place=place, from_m=from_m, to_m=to_m).stretch


@register.filter
def state_label(state: str) -> StrOrPromise:
    return (VERDICTS | STATES | CAUSES)[state]


@register.filter
def as_image(svg: str) -> str:
    return data_uri(svg.encode(), "image/svg+xml")


@register.filter
def changed_layers(sheet: Sheet) -> list[Layer]:
    """Return the layers that have put an approved summary in doubt."""
    used = sheet.uses.in_doubt() | sheet.uses.filter(source__in=Sheet.objects.on_withdrawn_basis(), is_overtaken=False)
    return list(
        Layer.objects.filter(samples__sheets__in=used.values("source")).distinct().order_by("number", "pk")[:20]
    )


@register.filter
def later_warning(sheet: Sheet) -> str:
    return report.overtaken_because if (report := own_report(sheet)) else ""


@register.filter
def has_summaries(project: Project) -> bool:
    return Stretch.objects.filter(work_item__project=project).exists()


@register.filter
def spot(failure: Row, layer: Row) -> str:
    """Return where a failed point lies. A place that is named for its chainage need not say it twice."""
    at = failure["chainage_m"] if failure["chainage_m"] != layer["from_m"] or layer["from_m"] != layer["to_m"] else None
    return ", ".join(filter(None, [layer["place"], at and chainage(Decimal(at)), failure["offset"]])) or "—"


@register.filter
def outcome_label(failure: Row) -> StrOrPromise:
    return (
        _("Passed its retest")
        if failure["is_made_good"]
        else _("Within the allowance")
        if failure["is_allowed"]
        else STATES[failure.get("conditional", "failed")]
    )
