from typing import Any

from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_serializer
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.roles import Permission
from apps.equipment import fitness, services
from apps.equipment.filters import EquipmentFilter, EventFilter
from apps.equipment.models import Calibration, Equipment, ServiceChange
from apps.equipment.points import FIELDS, MOST_POINTS, Point
from apps.equipment.views import certificate_response
from apps.web.api.serializers import ExactNumberField, FileSerializer, ReasonSerializer, RecordSerializer, StrictFields
from apps.web.api.views import EventViewSet, RecordViewSet, user_of, valid


@extend_schema_serializer(component_name="Standing")
class FitnessSerializer(serializers.Serializer[Any]):
    status = serializers.ChoiceField(fitness.Status.choices)
    due_on = serializers.DateField(allow_null=True)
    tests_left = serializers.IntegerField(allow_null=True)


class EquipmentSerializer(RecordSerializer):
    standing = serializers.SerializerMethodField(help_text="Whether the item is fit for use today.")

    class Meta:
        model = Equipment
        exclude = ["search_text", "key"]

    @extend_schema_field(FitnessSerializer)
    def get_standing(self, item: Equipment) -> Any:
        today = timezone.localdate()
        if not hasattr(item, "last_on"):
            item = Equipment.objects.as_on(today).get(pk=item.pk)
        return FitnessSerializer(fitness.of(item, today)).data


@extend_schema_serializer(component_name="CheckPoint")
class PointSerializer(StrictFields):
    nominal = ExactNumberField(validators=FIELDS["nominal"].validators)
    measured = ExactNumberField(validators=FIELDS["measured"].validators)
    tolerance = ExactNumberField(validators=FIELDS["tolerance"].validators, help_text="The error allowed, each way.")

    def to_internal_value(self, data: Any) -> dict[str, str]:
        return Point(**super().to_internal_value(data)).stored

    def to_representation(self, instance: Any) -> Any:
        return instance


class CalibrationSerializer(RecordSerializer):
    passed = serializers.BooleanField(required=False, help_text="Needed unless there are `points`, which decide it.")
    points = serializers.ListField(
        child=PointSerializer(), required=False, max_length=MOST_POINTS, help_text="In the item's unit."
    )

    class Meta:
        model = Calibration
        exclude = ["search_text"]


class ServiceChangeSerializer(RecordSerializer):
    class Meta:
        model = ServiceChange
        exclude = ["search_text"]


class EquipmentViewSet(RecordViewSet):
    reading, writing = Permission.VIEW, Permission.MAINTAIN
    queryset = Equipment.objects.all()
    serializer_class = EquipmentSerializer
    filterset_class = EquipmentFilter
    service = staticmethod(services.save_equipment)

    def get_queryset(self) -> QuerySet[Equipment]:
        return Equipment.objects.as_on(timezone.localdate())


class ServiceChangeViewSet(EventViewSet):
    reading, writing = Permission.VIEW, Permission.ENTER
    queryset = ServiceChange.objects.all()
    serializer_class = ServiceChangeSerializer
    filterset_class = EventFilter
    service = staticmethod(services.change_state)


class CalibrationViewSet(EventViewSet):
    """Calibrations and checks. `sheets/?failed_check=ID` lists the tests that a failed one puts in doubt."""

    reading, writing = Permission.VIEW, Permission.ENTER
    queryset = Calibration.objects.all()
    serializer_class = CalibrationSerializer
    filterset_class = EventFilter
    service = staticmethod(services.record_calibration)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True, parser_classes=[MultiPartParser])
    def certificate(self, request: Request, pk: int) -> HttpResponseBase:
        return certificate_response(self.get_object())

    @extend_schema(request=FileSerializer)
    @certificate.mapping.put
    def attach(self, request: Request, pk: int) -> Response:
        """Attach a PDF or a picture of 20 MB at most."""
        calibration = self.get_object()
        services.attach_certificate(user_of(request), calibration, valid(FileSerializer, request)["file"])
        return Response(CalibrationSerializer(calibration).data)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], writing=Permission.MAINTAIN)
    def withdraw(self, request: Request, pk: int) -> Response:
        calibration = self.get_object()
        services.withdraw(user_of(request), calibration, **valid(ReasonSerializer, request))
        return Response(CalibrationSerializer(calibration).data)
