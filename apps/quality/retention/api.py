"""The routes of samples kept under /api/v1/."""

from collections.abc import Iterable
from typing import Any

from django.db.models import BigIntegerField, Model, QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.audit.models import MAX_REASON_LENGTH
from apps.quality.retention import papers, services, store
from apps.quality.retention.filters import KeptFilter
from apps.quality.retention.models import MAX_HOW_LENGTH, MAX_PLACE_LENGTH, Disposal, Keeping, Outcome, Period
from apps.samples.models import Sample
from apps.web.api.serializers import IdField, RecordSerializer, StrictFields
from apps.web.api.views import IDEMPOTENCY_KEY, HistoryViewSet, create_once, user_of, valid

_PDF = {(200, "application/pdf"): OpenApiTypes.BINARY}


class KeptSampleSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="sample.pk", help_text="The sample's id.")
    number = serializers.CharField(source="sample.number")
    station = serializers.IntegerField(source="sample.station_id", allow_null=True)
    state = serializers.ChoiceField(store.State.choices)
    place = serializers.CharField(source="keeping.place")
    keep_until = serializers.DateField(source="keeping.keep_until", allow_null=True, help_text="Its own date, if any.")
    until = serializers.DateField(allow_null=True, help_text="Its own date, or else that of the usual period.")
    shortened_because = serializers.CharField(source="keeping.shortened_because")
    has_open_tests = serializers.BooleanField(source="sample.has_open_tests")
    disposal = serializers.IntegerField(source="keeping.disposal_id", allow_null=True)


class ManySamplesSerializer(StrictFields):
    samples = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=BigIntegerField.MAX_BIGINT),
        max_length=services.MOST_AT_ONCE,
    )
    reason = serializers.CharField(max_length=MAX_REASON_LENGTH, allow_blank=True, default="")


class KeepSerializer(ManySamplesSerializer):
    place = serializers.CharField(max_length=MAX_PLACE_LENGTH, required=False)
    keep_until = serializers.DateField(required=False, allow_null=True, help_text="Null for the usual period.")


class DisposeSerializer(ManySamplesSerializer):
    how = serializers.CharField(max_length=MAX_HOW_LENGTH, help_text="Or to whom, for a return.")
    outcome = serializers.ChoiceField(Outcome.choices, default=Outcome.DISPOSED)
    done_on = serializers.DateField(required=False)
    by = IdField(queryset=User.objects.all(), required=False)


class DisposalSerializer(serializers.ModelSerializer[Disposal]):
    samples: Any = serializers.SerializerMethodField()

    class Meta:
        model = Disposal
        exclude = ["search_text", "version"]

    def get_samples(self, disposal: Disposal) -> list[int]:
        return sorted(each.sample_id for each in disposal.keepings.all())


class DuePlaceSerializer(serializers.Serializer[Any]):
    station = serializers.IntegerField(allow_null=True)
    place = serializers.CharField()
    count = serializers.IntegerField()


class KeepingPeriodSerializer(RecordSerializer):
    class Meta:
        model = Period
        fields = ["days", "version", "reason"]


class KeptSampleViewSet(HistoryViewSet):
    """Where each sample is, until when, and how it left."""

    reading, writing = Permission.VIEW, Permission.REGISTER
    queryset = Sample.objects.none()
    serializer_class = KeptSampleSerializer
    filterset_class = KeptFilter

    def get_queryset(self) -> QuerySet[Any]:
        return store.real_samples()

    def paginate_queryset(self, queryset: Any) -> Any:
        page: Any = super().paginate_queryset(queryset)
        return store.lines_of(page) if self.action == "list" else page

    def subjects(self) -> Iterable[Model]:
        return Keeping.objects.filter(sample=self.get_object())

    def _lines(self, ids: list[int]) -> Response:
        lines = store.lines_of(store.real_samples().filter(pk__in=ids).order_by("pk"))
        return Response(KeptSampleSerializer(lines, many=True).data)

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return Response(KeptSampleSerializer(store.lines_of([self.get_object()])[0]).data)

    @extend_schema(request=KeepSerializer, responses=KeptSampleSerializer(many=True), filters=False)
    @action(detail=False, methods=["post"], pagination_class=None)
    def keep(self, request: Request) -> Response:
        """Put samples in store, move them, or change their date. What is not sent stays as it is.

        It needs a `reason` to bring a date forward.
        """
        services.keep(user_of(request), **(given := valid(KeepSerializer, request)))
        return self._lines(given["samples"])

    @extend_schema(request=ManySamplesSerializer, responses=KeptSampleSerializer(many=True), filters=False)
    @action(detail=False, methods=["post"], url_path="take-back", pagination_class=None)
    def take_back(self, request: Request) -> Response:
        """Undo a disposal or return that was recorded by mistake. It needs a `reason`."""
        services.take_back(user_of(request), **(given := valid(ManySamplesSerializer, request)))
        return self._lines(given["samples"])

    @extend_schema(responses=DuePlaceSerializer(many=True))
    @action(detail=False, pagination_class=None)
    def due(self, request: Request) -> Response:
        """How many are due to go, by station and place."""
        return Response(
            DuePlaceSerializer(store.due_by_place(self.filter_queryset(self.get_queryset())), many=True).data
        )

    @extend_schema(responses=_PDF, filters=True)
    @action(detail=False)
    def pdf(self, request: Request) -> HttpResponse:
        """The printed register."""
        return papers.register(self.filter_queryset(self.get_queryset()))

    @extend_schema(responses=KeepingPeriodSerializer)
    @action(detail=False, writing=Permission.APPROVE)
    def period(self, request: Request) -> Response:
        """How many days a sample is kept after its last report."""
        return Response(KeepingPeriodSerializer(Period.current()).data)

    @extend_schema(request=KeepingPeriodSerializer, responses=KeepingPeriodSerializer)
    @period.mapping.patch
    def set_period(self, request: Request) -> Response:
        given = KeepingPeriodSerializer(Period.current(), data=request.data, partial=True)
        given.is_valid(raise_exception=True)
        services.save_period(user_of(request), *given.edited())
        return Response(given.data)


class DisposalViewSet(HistoryViewSet):
    """Samples that were disposed of or returned together."""

    reading, writing = Permission.VIEW, Permission.REGISTER
    queryset = Disposal.objects.prefetch_related("keepings")
    serializer_class = DisposalSerializer

    @extend_schema(request=DisposeSerializer, responses={201: DisposalSerializer}, parameters=[IDEMPOTENCY_KEY])
    def create(self, request: Request) -> Response:
        """It needs a `reason` if the date of any of the samples has not passed."""

        def dispose() -> Any:
            return DisposalSerializer(services.dispose(user_of(request), **valid(DisposeSerializer, request))).data

        return create_once(request, dispose)

    @extend_schema(responses=_PDF)
    @action(detail=True)
    def pdf(self, request: Request, pk: int) -> HttpResponse:
        """The record to sign."""
        return papers.record(self.get_object())


router = SimpleRouter(use_regex_path=False)
router.register("kept-samples", KeptSampleViewSet, basename="kept-sample")
router.register("disposals", DisposalViewSet)
urlpatterns = router.urls
