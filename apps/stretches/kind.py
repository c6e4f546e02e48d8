from decimal import ROUND_HALF_UP

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core.fields import Result
from apps.core.kinds import Calculator, Compiled, Examples, InPlace, Kind, Reporting, Storage
from apps.core.schema import Schema
from apps.core.standards import Standard, Standards
from apps.samples.models.layer import CONDITIONAL_VERDICTS, LAYER_VERDICTS
from apps.stretches import gathering, models
from apps.stretches.calculation import summary
from apps.stretches.flagging import cited_sheets

VERDICTS = {
    "pass": _("Pass"),
    "partial": _("Passes in part"),
    "withheld": _("No verdict"),
    "fail": _("Fail"),
    **CONDITIONAL_VERDICTS,
}
_UNFINISHED = {"untested": _("Untested"), "unapproved": _("Not yet approved"), "lapsed": _("No valid result")}
STATES = LAYER_VERDICTS | _UNFINISHED  # of a layer
CAUSES = {
    "no-layer": _("No layer is on record"),
    "no-point": _("No point within the stretch"),
    "far-from-points": _("No point along this length"),
} | _UNFINISHED  # of a gap


def _statistic(name: str, label: StrOrPromise, symbol: str) -> Result:
    return Result(name, label, symbol=symbol, unit="%", places=summary.PLACES[name])


_RESULTS = [
    Result("verdict", _("Verdict"), options=VERDICTS),
    _statistic("lowest_k_pct", _("Lowest degree of compaction"), "K_min"),
    _statistic("mean_k_pct", _("Mean degree of compaction"), "K_tb"),
    _statistic("standard_deviation_pct", _("Standard deviation"), "s"),
    Result("points", _("Points counted")),
    Result("layer_count", _("Layers listed")),
    Result("accepted_layers", _("Layers that pass")),
    Result("gap_count", _("Gaps")),
]

KIND = Kind(
    slug=models.SLUG,
    title=_("Stretch summary"),
    schema=Schema(results=_RESULTS),
    headline=[each.name for each in _RESULTS],
    in_place=InPlace(),
    compiled=Compiled(gathering.gather, "stretches/sheet.html", models.places_covered, cites=cited_sheets),
    standards=Standards(Standard(models.SLUG, "", ROUND_HALF_UP, is_edition_read=False)),  # each report names its own
    calculator=Calculator(dict, lambda readings: (), summary.calculate, is_summary=True),
    storage=Storage(models.Summary),
    reporting=Reporting("stretches/report.html"),
    examples=Examples((), ()),
)
