"""The panel of compaction results by source on a project's page, and its API route."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request as ApiRequest
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.core.charts import ACCENT, WARNING, Canvas, Marker, Stroke, svg_of
from apps.core.pictures import data_uri
from apps.methods.compaction.sources import results
from apps.samples.models import Project
from apps.web.api.serializers import ExactNumberField
from apps.web.pages import tabs
from apps.web.requests import Request


def _chart_over_time(source: results.Source, name: str, label: str) -> str:
    canvas = Canvas()
    for peaks, styles in (
        (source.peaks, (Stroke(width=0.6), Marker(colour=ACCENT, size=4))),
        (source.outliers, (Marker(colour=WARNING, size=11, is_hollow=True),)),
    ):
        canvas.add([(each.tested_on.toordinal(), float(getattr(each, name))) for each in peaks], *styles)
    canvas.x.mark_days()
    canvas.y.margin, canvas.y.title = 0.15, label
    return svg_of(canvas, (5.2, 2.1))


@requires(Permission.VIEW)
def sources(request: Request, pk: int) -> HttpResponse:
    context = tabs(request, results.sources_of(get_object_or_404(Project, pk=pk)))
    if source := context["part"]:
        labels = {
            "max_dry_density_g_cm3": ("γkmax (g/cm³)", _("Maximum dry density")),
            "optimum_moisture_pct": ("Wop (%)", _("Optimum moisture")),
        }
        context["charts"] = [
            (data_uri(_chart_over_time(source, name, axis).encode(), "image/svg+xml"), title)
            for name, (axis, title) in labels.items()
        ]
    return render(request, "compaction/sources.html", context)


class PeakSerializer(serializers.Serializer[Any]):
    sheet = serializers.IntegerField()
    sample = serializers.CharField()
    tested_on = serializers.DateField()
    optimum_moisture_pct = ExactNumberField()
    max_dry_density_g_cm3 = ExactNumberField()


class MaterialSourceSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    method = serializers.CharField()
    peaks = PeakSerializer(many=True)
    outliers = PeakSerializer(many=True)


class Sources(APIView):
    reading = Permission.VIEW

    @extend_schema(responses=MaterialSourceSerializer(many=True))
    def get(self, request: ApiRequest, pk: int) -> Response:
        """Proctor peaks over time, by source of material and method, with the outliers."""
        return Response(MaterialSourceSerializer(results.sources_of(get_object_or_404(Project, pk=pk)), many=True).data)
