from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _
from rest_framework.request import Request as ApiRequest

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.accounts.scope import Scope
from apps.core.pictures import data_uri
from apps.core.text import tidy
from apps.methods.material.sources import charts, results, sets
from apps.methods.material.sources.trends import MAX_TESTS, Trend, trends_of
from apps.samples.models import Project
from apps.web.requests import Request

_LAYERS_LISTED = 20

_FEWEST_FOR_A_TREND = 5


def name_in(request: HttpRequest | ApiRequest) -> str:
    return tidy(request.GET.get("name", ""))[:200]


def _chosen(trends: list[Trend], wanted: str) -> Trend | None:
    """Return the series that was asked for, or else the one that says most about the material."""

    def rank(each: Trend) -> tuple[object, ...]:
        is_wanted = wanted in (each.key, each.name, each.path)
        is_a_trend, is_headline = each.count >= _FEWEST_FOR_A_TREND, each.path in each.kind.headline
        return is_wanted, not each.kind.in_place, is_a_trend, bool(each.limits), is_headline, each.count

    return max(trends, key=rank, default=None)


@requires(Permission.VIEW)
def source(request: Request) -> HttpResponse:
    samples = results.samples_of(name := name_in(request))
    drawn = ((charts.grading(samples), _("Grading curve")), (charts.plasticity(samples), _("Plasticity chart")))
    trends, tallies = trends_of(name), sets.tallies(name)
    trend = _chosen(trends, request.GET.get("result", ""))
    context = {
        "name": results.usual_name(name),
        "samples": samples,
        "pictures": [(data_uri(svg.encode(), "image/svg+xml"), title) for svg, title in drawn if svg],
        "most": results.MAX_SAMPLES,
        "trends": sorted(trends, key=lambda each: not each.is_main),
        "has_other_results": any(each.other_results for each in samples),
        "trend": trend,
        "chart": trend and mark_safe(charts.over_time(trend)),
        "most_tests": MAX_TESTS,
        "tallies": tallies,
        "layers": sets.layers_to_mend(name, tallies)[:_LAYERS_LISTED],
    }
    return render(request, "material/source.html", context)


@requires(Permission.VIEW)
def of_project(request: Request, pk: int) -> HttpResponse:
    return render(request, "material/of_project.html", {"sources": results.names_in(get_object_or_404(Project, pk=pk))})


@requires(Permission.VIEW)
def due(request: Request) -> HttpResponse:
    return render(request, "material/due.html", {"tallies": sets.needing_attention(Scope.asked(request))})
