from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.roles import Permission
from apps.exchange.billing import services, unbilled
from apps.exchange.billing.models import Billing
from apps.web.api.serializers import RecordSerializer
from apps.web.api.views import EventViewSet, user_of
from apps.web.filters import FilterSet, IdFilter


class BillingSerializer(RecordSerializer):
    class Meta:
        model = Billing
        fields = ["id", "project", "last_day", "as_of", "reference", "is_withdrawn", "version", "reason"]


class OwingSerializer(serializers.Serializer[Any]):
    project = serializers.IntegerField(source="project.pk")
    tests = serializers.IntegerField()
    first_day = serializers.DateField(allow_null=True, help_text="The date of its oldest unbilled test.")
    billed_up_to = serializers.DateField(allow_null=True)


class BillingFilter(FilterSet):
    project = IdFilter()


class BillingViewSet(EventViewSet):
    """Marks that a project's tests are billed: those made up to `last_day`, and approved by `as_of`, or else by now."""

    reading = writing = Permission.OVERSEE
    queryset = Billing.objects.all()
    serializer_class = BillingSerializer
    filterset_class = BillingFilter
    service = staticmethod(services.mark_billed)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: int) -> Response:
        """Take a project's last mark back. The one before it then holds."""
        services.withdraw(user_of(request), mark := self.get_object())
        return Response(BillingSerializer(mark).data)

    @extend_schema(responses=OwingSerializer(many=True), filters=False)
    @action(detail=False)
    def owing(self, request: Request) -> Response:
        """The projects that have tests not yet billed, those with the oldest first."""
        owing: Any = unbilled.by_project()
        return self.get_paginated_response(OwingSerializer(self.paginate_queryset(owing), many=True).data)
