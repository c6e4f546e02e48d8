"""The kinds, and the calculation contract for each."""

from typing import Any

from django.http import Http404
from django.urls import URLPattern, path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.roles import Permission
from apps.core import registry
from apps.core.documents import json_schema
from apps.core.kinds import Kind
from apps.sheets import calculating
from apps.sheets.api.serializers import OWN_READINGS, AnswerSerializer, KindSerializer

MAX_INPUTS = 1000


class Kinds(APIView):
    reading = Permission.VIEW

    @extend_schema(responses=KindSerializer(many=True))
    def get(self, request: Request) -> Response:
        return Response(KindSerializer(registry.kinds(), many=True).data)


def _calculated(kind: Kind, given: Any) -> Response:
    if isinstance(given, list) and len(given) > MAX_INPUTS:
        raise ValidationError({"input": [_("Expected a list of %(most)s entries at most.") % {"most": MAX_INPUTS}]})
    answer, accepted = calculating.answer_all(kind, given)
    return Response(answer, status=200 if accepted else 400)


class CalculateOwn(APIView):
    reading = writing = Permission.VIEW  # a POST, but it writes nothing

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        try:
            self.kind = registry.get_test(kwargs["kind"])
        except KeyError as error:
            raise Http404 from error

    @extend_schema(request={"application/json": OWN_READINGS}, responses=AnswerSerializer)
    def post(self, request: Request, kind: str) -> Response:
        """Calculate one input, or a list of them, by the latest version of an own method. Nothing is stored."""
        return _calculated(self.kind, request.data)


def calculate_route(kind: Kind) -> URLPattern:
    """Return a built-in kind's route, so that OpenAPI can describe its input."""

    class Calculate(APIView):
        writing = Permission.VIEW  # a POST, but it writes nothing

        @extend_schema(request={"application/json": json_schema(kind.schema)}, responses=AnswerSerializer)
        def post(self, request: Request) -> Response:
            """Validate and calculate one input, or a list of them. Nothing is stored."""
            return _calculated(kind, request.data)

    return path(f"calculate/{kind.slug}/", Calculate.as_view(), name=f"calculate-{kind.slug}")
