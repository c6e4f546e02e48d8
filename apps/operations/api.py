from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.models import Restoration
from apps.accounts.roles import Permission
from apps.operations import daily, gaps, pending, status
from apps.operations.models import BackupPlan
from apps.web.api.serializers import RecordSerializer, StrictFields
from apps.web.api.views import user_of


class FactSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    title = serializers.CharField()
    is_good = serializers.BooleanField()
    text = serializers.CharField()


class BacklogSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    waiting = serializers.IntegerField()


class FailedWorkSerializer(serializers.Serializer[Any]):
    title = serializers.CharField()
    url = serializers.CharField()
    cause = serializers.CharField()


class InstallationSerializer(serializers.Serializer[Any]):
    facts = FactSerializer(many=True)
    pending = BacklogSerializer(many=True)
    failed = FailedWorkSerializer(many=True)


class Status(APIView):
    reading = Permission.MANAGE

    @extend_schema(responses=InstallationSerializer)
    def get(self, request: Request) -> Response:
        """The last backup, the workers, and the work that is pending or has failed."""
        return Response(InstallationSerializer(status.whole()).data)


class Retry(APIView):
    writing = Permission.MANAGE

    @extend_schema(request=None, responses={204: None})
    def post(self, request: Request) -> Response:
        """Try again all the work that has failed three times."""
        pending.retry_all(user_of(request))
        return Response(status=204)


class BackupPlanSerializer(RecordSerializer):
    class Meta:
        model = BackupPlan
        fields = ["folder", "is_on_another_disk", "fault", "fault_detail", "failed_at", "version", "reason"]


class Backups(APIView):
    reading = writing = Permission.MANAGE
    serializer_class = BackupPlanSerializer

    def get(self, request: Request) -> Response:
        """The folder chosen for the daily backups, and why the last try failed, if it did."""
        return Response(BackupPlanSerializer(BackupPlan.current()).data)

    def patch(self, request: Request) -> Response:
        """Choose the folder, which is tried at once by writing to it."""
        serializer = BackupPlanSerializer(BackupPlan.current(), request.data, partial=True)
        serializer.is_valid(raise_exception=True)
        daily.save_plan(user_of(request), *serializer.edited())
        return self.get(request)


class StationNumbersSerializer(StrictFields):
    last_sample = serializers.IntegerField(max_value=999_999_999)
    last_report = serializers.IntegerField(max_value=999_999_999)
    last_sample_in_backup = serializers.IntegerField(read_only=True)
    last_report_in_backup = serializers.IntegerField(read_only=True)


class RestorationSerializer(RecordSerializer):
    stations = serializers.DictField(child=StationNumbersSerializer(), required=False, help_text="By a station's id.")

    def validate_stations(self, given: dict[str, Any]) -> dict[str, Any]:
        held = getattr(self.instance, "stations", {})
        if given.keys() - held.keys():
            raise serializers.ValidationError(_("There is no such field."))
        return {pk: own | given.get(pk, {}) for pk, own in held.items()}

    class Meta:
        model = Restoration
        fields = [
            *("backed_up_at", "restored_at", "year", "last_sample_in_backup", "last_report_in_backup"),
            *("last_sample", "last_report", "stations", "skipped_revisions"),
            *("is_checked", "is_confirmed", "version", "reason"),
        ]


class Numbers(APIView):
    reading = writing = Permission.MANAGE
    serializer_class = RestorationSerializer

    def _latest(self) -> Restoration:
        return get_object_or_404(Restoration.objects.order_by("-pk")[:1])

    def get(self, request: Request) -> Response:
        """The running numbers that the last restore skipped to. 404 if there has been no restore."""
        return Response(RestorationSerializer(self._latest()).data)

    def patch(self, request: Request) -> Response:
        """Give the last running numbers really used, which closes the gap unless a later one has been given.

        Send `is_confirmed` once the voids, revocations and deactivations since the backup have been redone.
        Until then, older links are suspended, and `verify/` gives `as_of`.
        """
        serializer = RestorationSerializer(self._latest(), request.data, partial=True)
        serializer.is_valid(raise_exception=True)
        gaps.close(user_of(request), *serializer.edited())
        return self.get(request)
