"""The guard bands' routes under /api/v1/."""

from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.roles import Permission
from apps.audit.models import MAX_REASON_LENGTH
from apps.quality.guard_bands import services
from apps.samples.models import Project
from apps.web.api.serializers import ExactNumberField, ReasonSerializer, StrictFields
from apps.web.api.views import user_of, valid


class AgreementSerializer(StrictFields):
    agreement = serializers.CharField(max_length=200, help_text="Where the client agreed to it. Reports print this.")
    multiple = ExactNumberField(required=False, help_text="Of U, from 0.1 to 3. It is 1 unless given.")
    reason = serializers.CharField(required=False, allow_blank=True, max_length=MAX_REASON_LENGTH)


class GuardBandSerializer(serializers.Serializer[object]):
    agreement = serializers.CharField(allow_blank=True)
    multiple = ExactNumberField(allow_null=True, help_text="Of U. Null if the project has no guard band.")


def _rule_of(project: Project) -> Response:
    return Response(project.guard_band or {"agreement": "", "multiple": None})


class GuardBand(APIView):
    reading, writing = Permission.VIEW, Permission.APPROVE

    @extend_schema(responses=GuardBandSerializer)
    def get(self, request: Request, pk: int) -> Response:
        return _rule_of(get_object_or_404(Project, pk=pk))

    @extend_schema(request=AgreementSerializer, responses=GuardBandSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Agree on a guard band, or change it. Open sheets are judged again, and approved ones stay as they are."""
        project = get_object_or_404(Project, pk=pk)
        services.agree(user_of(request), project, **valid(AgreementSerializer, request))
        return _rule_of(project)


class EndGuardBand(APIView):
    writing = Permission.APPROVE

    @extend_schema(request=ReasonSerializer, responses=GuardBandSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Go back to the standards' verdicts."""
        project = get_object_or_404(Project, pk=pk)
        services.end(user_of(request), project, valid(ReasonSerializer, request)["reason"])
        return _rule_of(project)


urlpatterns = [
    path("projects/<int:pk>/guard-band/", GuardBand.as_view(), name="project-guard-band"),
    path("projects/<int:pk>/guard-band/end/", EndGuardBand.as_view(), name="project-guard-band-end"),
]
