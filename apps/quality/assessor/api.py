"""The count of tests under /api/v1/. The download is a bundle, which `apps.exchange` serves."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.roles import Permission
from apps.overview.api import STATION
from apps.quality.assessor import counts
from apps.quality.assessor.forms import CountsForm


def _count(group: str, about: str) -> serializers.IntegerField:
    return serializers.IntegerField(source=f"counts.{group}", help_text=about)


class TestCountSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(source="kind.slug")
    month = serializers.DateField(help_text="Its first day.")
    station = serializers.IntegerField(allow_null=True, help_text="Null for the main office.")
    approved = _count("approved", "Approved tests that the laboratory made for clients.")
    repeats = _count("repeats", "Approved repeats that it made to check itself.")
    subcontracted = _count("subcontracted", "Approved tests that another laboratory made.")
    imported = _count("imported", "Old results.")
    void = _count("void", "Tests that were voided.")
    open = _count("open", "Tests that are not yet approved.")


class TestCounts(APIView):
    reading = Permission.VIEW

    @extend_schema(
        parameters=[OpenApiParameter("first_day", date), OpenApiParameter("last_day", date), STATION],
        responses=TestCountSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        """Tests by kind, month of the date of test, and station. Each is in one count, whatever its revisions.

        The period is the last twelve months unless it is given, and five years at most.
        """
        if not (form := CountsForm(request.query_params)).is_valid():
            raise ValidationError(form.errors.as_data())
        return Response(TestCountSerializer(counts.tallies(*form.asked()), many=True).data)


urlpatterns = [path("test-counts/", TestCounts.as_view(), name="test-counts")]
