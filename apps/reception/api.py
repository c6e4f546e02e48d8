from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Prefetch
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.roles import Permission
from apps.reception.filters import SampleFilter
from apps.reception.forms import PaperForm
from apps.reception.models import TestSet
from apps.reception.receipts import minute_response, receipt_response
from apps.reception.services import Arrival, cancel_sample, receive, save_test_set
from apps.samples import services
from apps.samples.models import Sample
from apps.sheets.api.serializers import KindField
from apps.sheets.models import Sheet
from apps.web.api.serializers import IdField, ReasonSerializer, RecordSerializer, StrictFields
from apps.web.api.views import IDEMPOTENCY_KEY, RecordViewSet, create_once, user_of, valid

MAX_TESTS_ON_ARRIVAL = 20

_a_paper = extend_schema(
    parameters=[OpenApiParameter("sample", int, many=True, required=True)],
    responses={(200, "application/pdf"): OpenApiTypes.BINARY},
)


class SampleSerializer(RecordSerializer):
    place = serializers.CharField(read_only=True)
    origins = serializers.DictField(
        child=serializers.IntegerField(),
        read_only=True,
        help_text="By index property, the approved sheet that gave it. The others were typed.",
    )
    sheets = serializers.PrimaryKeyRelatedField[Sheet](many=True, read_only=True)

    class Meta:
        model = Sample
        exclude = ["search_text", "is_layers_own", "is_nominal"]


class ArrivalSerializer(SampleSerializer):
    version = reason = None  # type: ignore[assignment]
    tests = serializers.ListField(child=KindField(), default=list, write_only=True, max_length=MAX_TESTS_ON_ARRIVAL)
    test_set = IdField(
        queryset=TestSet.objects.all(), required=False, write_only=True, help_text="Its tests are added to `tests`."
    )

    def validate(self, given: dict[str, Any]) -> Any:
        tests = given.pop("tests")
        if test_set := given.pop("test_set", None):
            tests = [*tests, *(kind for kind in test_set.requested if kind not in tests)]
        sample = Sample(**given)
        sample.clean()  # here already, so that a batch's error says which sample it is about
        return {"sample": sample, "tests": tests}


class DeliverySerializer(StrictFields):
    samples = serializers.ListField(child=ArrivalSerializer(), max_length=services.MAX_SAMPLES_AT_ONCE)


class SampleViewSet(RecordViewSet):
    reading, writing = Permission.VIEW, Permission.REGISTER
    queryset = Sample.objects.prefetch_related(
        Prefetch("sheets", Sheet.objects.without_repeats().only("sample").order_by("pk"))
    )
    serializer_class = SampleSerializer
    filterset_class = SampleFilter
    service = staticmethod(services.update_sample)

    def filter_queryset(self, queryset: Any) -> Any:
        return super().filter_queryset(queryset.filter(is_nominal=False) if self.action == "list" else queryset)

    def _receive(self, given: list[dict[str, Any]]) -> Any:
        arrivals = [Arrival(**each) for each in given]
        receive(user_of(self.request), arrivals)
        stored = self.get_queryset().filter(pk__in=[arrival.sample.pk for arrival in arrivals]).order_by("pk")
        return SampleSerializer(stored, many=True).data

    @extend_schema(request=ArrivalSerializer, responses={201: SampleSerializer}, parameters=[IDEMPOTENCY_KEY])
    def create(self, request: Request) -> Response:
        """Register a sample, and open a sheet for each of its `tests`."""
        given = valid(ArrivalSerializer, request)
        return create_once(request, lambda: self._receive([given])[0])

    @extend_schema(
        request=DeliverySerializer,
        responses={201: SampleSerializer(many=True)},
        parameters=[IDEMPOTENCY_KEY],
        filters=False,
    )
    @action(detail=False, methods=["post"], pagination_class=None)
    def batch(self, request: Request) -> Response:
        """Register many samples: all of them, or none."""
        given = valid(DeliverySerializer, request)["samples"]
        return create_once(request, lambda: self._receive(given))

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: int) -> Response:
        """Cancel a sample that was registered by mistake. Its sheets are voided."""
        cancel_sample(user_of(request), self.get_object(), **valid(ReasonSerializer, request))
        return Response(SampleSerializer(self.get_object()).data)

    def _listed(self) -> Any:
        if not (form := PaperForm(self.request.query_params)).is_valid():
            raise ValidationError(form.errors.as_data())
        return form.cleaned_data["sample"]

    @_a_paper
    @action(detail=False)
    def receipt(self, request: Request) -> HttpResponse:
        """The samples' receipt, for the client to sign. Give `sample` once for each."""
        return receipt_response(self._listed())

    @_a_paper
    @action(detail=False)
    def minute(self, request: Request) -> HttpResponse:
        """The witnessed sampling minute, for the parties to sign. Give `sample` once for each."""
        return minute_response(self._listed())


class TestSetSerializer(RecordSerializer):
    tests = serializers.ListField(
        child=serializers.CharField(max_length=40), min_length=1, max_length=MAX_TESTS_ON_ARRIVAL
    )

    class Meta:
        model = TestSet
        exclude = ["search_text"]


class TestSetViewSet(RecordViewSet):
    reading, writing = Permission.VIEW, Permission.MAINTAIN
    queryset = TestSet.objects.all()
    serializer_class = TestSetSerializer
    service = staticmethod(save_test_set)
