from typing import Any

from django.db.models import Prefetch
from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.reports.models import Report
from apps.requests import services
from apps.requests.filters import RequestFilter, filters_for
from apps.requests.models import ASKED, MAX_TESTS, PLAN, LabRequest
from apps.requests.opening import open_request
from apps.requests.printing import request_response
from apps.requests.states import State
from apps.samples.models import Layer, LayerState, WorkItem
from apps.samples.placing import PlacedSerializer
from apps.sheets.models import Status
from apps.web.api.serializers import EntrySerializer, IdField, ReasonSerializer, RecordSerializer
from apps.web.api.views import RecordViewSet, user_of, valid

_CLOCK = {"error_messages": {"invalid": _("Give a time of day, as in 08:30.")}}  # copy it: DRF adds to it


class ClientRequestSerializer(PlacedSerializer):
    """A request as its client sees and sets it."""

    tests = serializers.ListField(
        child=serializers.CharField(max_length=40),
        max_length=MAX_TESTS,
        help_text="Slugs from `kinds/`. `field-density` asks for a layer, and tests that are not in place for samples.",
    )
    state = serializers.ChoiceField(State.choices, read_only=True, help_text="How far it has come. It is no verdict.")
    is_overdue = serializers.BooleanField(read_only=True)
    technician_name = serializers.CharField(source="technician", read_only=True, allow_null=True)
    layer_state = serializers.ChoiceField(LayerState.choices, read_only=True, allow_null=True)
    is_layer_moved = serializers.BooleanField(
        read_only=True, help_text="Its layer no longer covers what was asked for, so `layer_state` is null."
    )
    reports = serializers.SerializerMethodField(help_text="Its reports in force.")

    class Meta:
        model = LabRequest
        fields = [
            *("id", "number", "state", "is_overdue", "created_at", *ASKED, "technician_name", "scheduled_on"),
            *("scheduled_time", "layer_state", "is_layer_moved", "reports", "closed_because", "version", "reason"),
        ]
        read_only_fields = ["scheduled_on", "scheduled_time"]
        extra_kwargs = {"wanted_time": {**_CLOCK}, "scheduled_time": {**_CLOCK}}

    def get_fields(self) -> dict[str, Any]:
        """Offer only the caller's projects, so that another's id is refused just as an unknown one is."""
        fields = super().get_fields()
        if isinstance(user := getattr(self.context.get("request"), "user", None), User):
            projects = fields["project"].queryset = user.visible_projects()
            fields["work_item"].queryset = WorkItem.objects.filter(project__in=projects)
            fields["retest_of"].queryset = Layer.objects.filter(work_item__project__in=projects)
        return fields

    def get_reports(self, request: LabRequest) -> list[int]:
        return sorted({report.pk for sheet in request.sheets.all() for report in sheet.reports.all()})


class RequestSerializer(ClientRequestSerializer):
    """A request. A client's lacks `layer`, `samples`, `sheets` and what `schedule/` takes, but for the appointment."""

    layer = serializers.IntegerField(source="layer.pk", read_only=True, allow_null=True)
    samples = serializers.SerializerMethodField()
    sheets = serializers.SerializerMethodField(help_text="Oldest first, but for superseded ones.")

    class Meta(ClientRequestSerializer.Meta):
        fields = list(dict.fromkeys([*ClientRequestSerializer.Meta.fields, *PLAN, "layer", "samples", "sheets"]))
        read_only_fields: list[str] = []

    def get_samples(self, request: LabRequest) -> list[int]:
        return sorted({sheet.sample_id for sheet in request.sheets.all() if sheet.sample_id})

    def get_sheets(self, request: LabRequest) -> list[int]:
        return sorted(sheet.pk for sheet in request.sheets.all() if sheet.status != Status.SUPERSEDED)


class SchedulingSerializer(RecordSerializer):
    technician = IdField(queryset=User.objects.all(), allow_null=True, help_text="Null takes it off the schedule.")

    class Meta:
        model = LabRequest
        fields = [*PLAN, "version", "reason"]
        extra_kwargs = {
            "scheduled_on": {"help_text": "At first the day wanted, or else today."},
            "scheduled_time": {**_CLOCK},
        }


class RequestViewSet(RecordViewSet):
    """Requests for tests. A client's login has those of its own projects, without the laboratory's own fields."""

    reading, writing = Permission.RECEIVE, Permission.REQUEST
    queryset = LabRequest.objects.none()

    @property
    def is_for_client(self) -> bool:
        return not getattr(self, "swagger_fake_view", False) and not user_of(self.request).can(Permission.VIEW)

    @property
    def filterset_class(self) -> Any:
        return filters_for(user_of(self.request)) if self.is_for_client else RequestFilter

    def get_serializer_class(self) -> type[ClientRequestSerializer]:
        return ClientRequestSerializer if self.is_for_client else RequestSerializer

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return self.queryset
        user = user_of(self.request)
        reports = Report.objects.visible_to(user).current().only("pk")
        return LabRequest.objects.visible_to(user).for_lists().prefetch_related(Prefetch("sheets__reports", reports))

    def save(self, serializer: RecordSerializer) -> None:
        request, reason = serializer.edited()
        services.save_request(user_of(self.request), request, reason)
        serializer.instance = self.get_queryset().get(pk=request.pk)

    def _shown(self) -> Response:
        return Response(self.get_serializer(self.get_object()).data)

    @extend_schema(responses=EntrySerializer(many=True), filters=False)
    @action(detail=True, reading=Permission.VIEW)
    def history(self, request: Request, pk: int) -> Response:  # type: ignore[override]
        """Every change, newest first: old, new, who, when and why. It is not for clients."""
        return RecordViewSet.history(self, request, pk)

    @extend_schema(request=SchedulingSerializer)
    @action(detail=True, methods=["post"], writing=Permission.REGISTER)
    def schedule(self, request: Request, pk: int) -> Response:
        """Say who goes, and when. They get a notice, and the request's open sheets."""
        (given := SchedulingSerializer(self.get_object(), data=request.data)).is_valid(raise_exception=True)
        self.save(given)
        return self._shown()

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], writing=Permission.ENTER, url_path="open")
    def open_sheets(self, request: Request, pk: int) -> Response:
        """Open or join its layer, and register its samples. Sent again, it opens only a test that was voided."""
        open_request(user_of(request), self.get_object())
        return self._shown()

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: int) -> Response:
        """Cancel what is left of it. A client can, until it is scheduled or begun."""
        services.close(user_of(request), self.get_object(), **valid(ReasonSerializer, request))
        return self._shown()

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], writing=Permission.REGISTER)
    def decline(self, request: Request, pk: int) -> Response:
        """Decline it, with a reason that the client sees."""
        services.close(user_of(request), self.get_object(), state=State.DECLINED, **valid(ReasonSerializer, request))
        return self._shown()

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True)
    def pdf(self, request: Request, pk: int) -> HttpResponse:
        """The request as a paper to sign."""
        return request_response(self.get_object())
