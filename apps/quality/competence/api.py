"""The routes of competence under /api/v1/."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http.response import HttpResponseBase
from django_filters import BooleanFilter, CharFilter
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.accounts.scope import EVERYWHERE, Scope
from apps.overview.api import STATION
from apps.quality.competence import services
from apps.quality.competence.forms import DayForm
from apps.quality.competence.matrix import Matrix, State
from apps.quality.competence.models import MAX_EVIDENCE_LENGTH, Competence, Right
from apps.quality.competence.views import file_response
from apps.web.api.protocol import ExactJSONParser
from apps.web.api.serializers import IdField, ReasonSerializer, StrictFields
from apps.web.api.views import IDEMPOTENCY_KEY, HistoryViewSet, create_once, user_of, valid
from apps.web.filters import FilterSet, IdFilter

_DAY = OpenApiParameter("day", OpenApiTypes.DATE, description="Today, unless given.")


class CompetenceSerializer(serializers.ModelSerializer[Competence]):
    is_self_granted = serializers.BooleanField(read_only=True)

    class Meta:
        model = Competence
        exclude = ["search_text", "expires_at", "version"]
        validators: list[Any] = []


class RightsSerializer(StrictFields):
    person = IdField(queryset=User.objects.all())
    kinds = serializers.ListField(child=serializers.CharField(max_length=40), max_length=1000)
    rights = serializers.ListField(
        child=serializers.ChoiceField(Right.choices),
        max_length=len(Right),
        required=False,
        help_text="Unless given, a grant is of `enter`, and a withdrawal of both.",
    )


class GrantSerializer(RightsSerializer):
    evidence = serializers.CharField(max_length=MAX_EVIDENCE_LENGTH)
    valid_until = serializers.DateField(required=False, allow_null=True)
    file = serializers.FileField(required=False, help_text="A PDF or a picture of 20 MB at most, in a multipart form.")


class CompetenceWithdrawalSerializer(RightsSerializer, ReasonSerializer):
    pass


class MatrixCellSerializer(serializers.Serializer[Any]):
    person = serializers.IntegerField(source="person.pk")
    person_name = serializers.CharField(source="person.full_name")
    station = serializers.IntegerField(source="person.station_id", allow_null=True)
    kind = serializers.CharField()
    right = serializers.ChoiceField(Right.choices)
    state = serializers.ChoiceField(State.choices)
    record = CompetenceSerializer(allow_null=True)


class CompetenceFilter(FilterSet):
    person = IdFilter()
    kind = CharFilter(max_length=40)
    is_latest = BooleanFilter("ended_at", "isnull", help_text="Neither renewed nor withdrawn.")


def _asked(request: Request) -> tuple[Matrix, Scope]:
    if not (form := DayForm(request.query_params)).is_valid():
        raise ValidationError(form.errors.as_data())
    return Matrix(form.cleaned_data["day"]), scope if (scope := Scope.asked(request)).is_asked else EVERYWHERE


class CompetenceViewSet(HistoryViewSet):
    """The evidence for each person's right to do or approve a method, with the records that have ended."""

    reading, writing = Permission.VIEW, Permission.APPROVE
    queryset = Competence.objects.all()
    serializer_class = CompetenceSerializer
    filterset_class = CompetenceFilter
    parser_classes = [ExactJSONParser, MultiPartParser]

    @extend_schema(
        request=GrantSerializer, responses={201: CompetenceSerializer(many=True)}, parameters=[IDEMPOTENCY_KEY]
    )
    def create(self, request: Request) -> Response:
        """Grant or renew. There is one record for each kind and right."""

        def grant() -> Any:
            records = services.grant(user_of(request), **valid(GrantSerializer, request))
            return CompetenceSerializer(records, many=True).data

        return create_once(request, grant)

    @extend_schema(request=CompetenceWithdrawalSerializer, responses={204: None})
    @action(detail=False, methods=["post"])
    def withdraw(self, request: Request) -> Response:
        services.withdraw(user_of(request), **valid(CompetenceWithdrawalSerializer, request))
        return Response(status=204)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True)
    def file(self, request: Request, pk: int) -> HttpResponseBase:
        return file_response(self.get_object())

    @extend_schema(parameters=[_DAY, STATION], responses=MatrixCellSerializer(many=True), filters=False)
    @action(detail=False, pagination_class=None)
    def matrix(self, request: Request) -> Response:
        """The state of every person, method and right at the end of a day."""
        matrix, scope = _asked(request)
        return Response(MatrixCellSerializer(matrix.cells(scope), many=True).data)

    @extend_schema(parameters=[_DAY, STATION], responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=False)
    def pdf(self, request: Request) -> HttpResponseBase:
        """The matrix as a paper."""
        matrix, scope = _asked(request)
        return matrix.paper(scope)


router = SimpleRouter(use_regex_path=False)
router.register("competences", CompetenceViewSet)
urlpatterns = router.urls
