from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request as ApiRequest
from rest_framework.response import Response

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.core.pictures import data_uri
from apps.methods.resilient_modulus.comparison import charts
from apps.methods.resilient_modulus.comparison.forms import MOST_SPECIMENS, ComparisonForm
from apps.methods.resilient_modulus.comparison.specimens import Caution, specimens_of
from apps.web.requests import Request

MOST_OFFERED = 200


def _picture(svg: str) -> str:
    return svg and data_uri(svg.encode(), "image/svg+xml")


@requires(Permission.RECEIVE)
def compare(request: Request) -> HttpResponse:
    form = ComparisonForm(request.GET, request.user)
    chosen = list(form.chosen()[:MOST_SPECIMENS])
    specimens = specimens_of(reversed(chosen), form.state)
    pressures = charts.pressures(specimens)
    pressure = next((each for each in pressures if each == request.GET.get("pressure")), "")
    context = {
        "form": form,
        "specimens": specimens,
        "others": [each for each in form.offered[:MOST_OFFERED] if each not in chosen],
        "successors": [each for each in chosen if each.sheet_id in form.successors.values()],
        "most": MOST_SPECIMENS,
        "most_offered": MOST_OFFERED,
        "pressures": pressures,
        "pressure": pressure,
        "by_deviator_stress": _picture(charts.by_deviator_stress(specimens, pressure)),
        "by_bulk_stress": _picture(charts.by_bulk_stress(specimens)),
    }
    return render(request, "resilient_modulus/compare.html", context)


class MeasuredSerializer(serializers.Serializer[Any]):
    confining_kpa = serializers.FloatField(source="state.confining_kpa")
    max_stress_kpa = serializers.FloatField(source="state.max_stress_kpa")
    modulus_mpa = serializers.FloatField()


class ModulusSpecimenSerializer(serializers.Serializer[Any]):
    sheet = serializers.IntegerField(source="sheet.pk")
    report = serializers.IntegerField(source="report.pk")
    report_number = serializers.CharField(source="report.number")
    sample_number = serializers.CharField(source="report.sample.number")
    material = serializers.CharField(source="report.sample.material")
    tested_on = serializers.DateField(source="sheet.tested_on")
    dry_density_kg_m3 = serializers.CharField(source="report.dry_density_kg_m3", allow_null=True)
    moisture_pct = serializers.CharField(source="report.moisture_pct", allow_null=True)
    k1 = serializers.CharField(source="reported.k1", allow_null=True)
    k2 = serializers.CharField(source="reported.k2", allow_null=True)
    k3 = serializers.CharField(source="reported.k3", allow_null=True)
    r_squared = serializers.CharField(source="reported.r_squared", allow_null=True)
    modulus_mpa = serializers.CharField(allow_null=True, help_text="As printed. Null without a stress or constants.")
    is_extrapolated = serializers.BooleanField(allow_null=True, help_text="The stress is outside those tested.")
    cautions = serializers.ListField(child=serializers.ChoiceField(Caution.choices))
    measured = MeasuredSerializer(source="fit.measured", many=True, help_text="The sequences that counted.")


class Comparison(generics.GenericAPIView[Any]):
    reading = Permission.RECEIVE
    serializer_class = ModulusSpecimenSerializer
    filter_backends = ()

    @extend_schema(
        parameters=[
            OpenApiParameter(
                "sheet",
                int,
                many=True,
                description=f"Up to {MOST_SPECIMENS} sheets, or their successors.",
            ),
            OpenApiParameter("project", int, description="Without `sheet`, a project's tests."),
            OpenApiParameter("source", description="Without `sheet`, the tests of a source of material."),
            OpenApiParameter("confining_kpa", float, description="The confining stress, S₃."),
            OpenApiParameter("max_stress_kpa", float, description="The deviator stress, cyclic and contact together."),
        ],
        responses=ModulusSpecimenSerializer(many=True),
    )
    def get(self, request: ApiRequest) -> Response:
        """Approved T 307 specimens, each with its resilient modulus at a chosen stress. Nothing is stored."""
        form = ComparisonForm(request.query_params, request.user)  # type: ignore[arg-type]
        reports = form.chosen()
        if form.errors:
            raise serializers.ValidationError({name: list(map(str, errors)) for name, errors in form.errors.items()})
        specimens = specimens_of(self.paginate_queryset(reports) or (), form.state)
        return self.get_paginated_response(self.get_serializer(specimens, many=True).data)
