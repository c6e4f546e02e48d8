"""A source of material in the API: its samples, its results over time, and its sets of tests."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.roles import Permission
from apps.methods.material.sources import results, sets, trends
from apps.methods.material.sources.views import name_in
from apps.web.api.serializers import ExactNumberField


class ComparedSerializer(serializers.Serializer[Any]):
    sample = serializers.IntegerField(source="sample.pk")
    number = serializers.CharField(source="sample.number")
    curve = serializers.ListField(
        child=serializers.ListField(child=ExactNumberField()), help_text="Sizes in mm, each with its share passing."
    )
    liquid_limit_pct = ExactNumberField(source="sample.liquid_limit_pct", allow_null=True)
    plasticity_index = ExactNumberField(source="sample.plasticity_index", allow_null=True)
    is_typed = serializers.BooleanField()
    is_outdated = serializers.BooleanField(help_text="Its verdict is by requirements that have changed since.")
    reported = serializers.DictField(child=serializers.CharField())


class Source(APIView):
    reading = Permission.VIEW

    @extend_schema(parameters=[OpenApiParameter("name")], responses=ComparedSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The latest samples of a source of material, with their gradings, limits and main results."""
        return Response(ComparedSerializer(results.samples_of(name_in(request)), many=True).data)


class TrendPointSerializer(serializers.Serializer[Any]):
    sheet = serializers.IntegerField()
    sample = serializers.CharField()
    tested_on = serializers.DateField()
    reported = serializers.CharField()
    value = ExactNumberField(allow_null=True, help_text="Null for NP, which is no number.")
    is_imported = serializers.BooleanField()
    is_in_doubt = serializers.BooleanField(
        help_text="Its basis was withdrawn, or it has a `caution`. It does not count."
    )
    caution = serializers.CharField(help_text="Says if it is extrapolated, or from a poor fit.")


class TrendLimitSerializer(serializers.Serializer[Any]):
    specification = serializers.IntegerField(source="specification.pk")
    least = ExactNumberField(allow_null=True)
    most = ExactNumberField(allow_null=True)


class TrendSerializer(serializers.Serializer[Any]):
    result = serializers.CharField(source="name", help_text="`KIND.RESULT`")
    title = serializers.CharField()
    unit = serializers.CharField(source="result.unit")
    conditions = serializers.DictField(child=serializers.CharField(), help_text="The cells that its tests share.")
    count = serializers.IntegerField(help_text="How many results the statistics rest on.")
    mean = ExactNumberField(allow_null=True)
    standard_deviation = ExactNumberField(allow_null=True, help_text="With n − 1.")
    limits = TrendLimitSerializer(many=True)
    points = TrendPointSerializer(many=True)
    is_cut_short = serializers.BooleanField(help_text=f"Only the kind's latest {trends.MAX_TESTS} tests are given.")


class Trends(APIView):
    reading = Permission.VIEW

    @extend_schema(
        parameters=[
            OpenApiParameter("name", required=True),
            OpenApiParameter("result", description="`KIND.RESULT`, or `RESULT` of any kind. Without it, all."),
        ],
        responses=TrendSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        """A source's results over time. Results that cannot be compared are in series of their own."""
        wanted = request.query_params.get("result", "")
        found = [each for each in trends.trends_of(name_in(request)) if wanted in ("", each.name, each.path)]
        return Response(TrendSerializer(found, many=True).data)


class TallySerializer(serializers.Serializer[Any]):
    name = serializers.CharField(help_text="Blank for the layers that name no source.")
    specification = serializers.IntegerField(source="specification.pk")
    one_set_per_m3 = ExactNumberField(source="specification.one_set_per_m3")
    layers = serializers.IntegerField()
    unmeasured_layers = serializers.IntegerField(help_text="Their volume is unknown, and is not in `volume_m3`.")
    volume_m3 = ExactNumberField()
    sets_wanted = serializers.IntegerField()
    sets_passed = serializers.IntegerField()
    sets_failed = serializers.IntegerField()
    sets_in_progress = serializers.IntegerField()
    sets_not_counted = serializers.IntegerField(help_text="Approved, but in doubt, outdated, incomplete or only typed.")
    sets_due = serializers.IntegerField()
    latest_failed = serializers.BooleanField(help_text="A set is then due, whatever the volume.")
    last_sampled_on = serializers.DateField(allow_null=True, help_text="The day of the latest set that passed.")
    volume_since_m3 = ExactNumberField(allow_null=True, help_text="Placed from that day on. Given only with `name`.")
    state = serializers.CharField(
        help_text="`due`, `covered`, or `unknown` while a layer lacks its width or thickness."
    )
    needs_attention = serializers.BooleanField(help_text="The home page lists it.")


class Sets(APIView):
    reading = Permission.VIEW

    @extend_schema(parameters=[OpenApiParameter("name")], responses=TallySerializer(many=True))
    def get(self, request: Request) -> Response:
        """The volume placed and the sets of tests due, for each source and specification. `name` keeps one source."""
        found = sets.tallies(name_in(request) if "name" in request.query_params else None)
        return Response(TallySerializer(found, many=True).data)
