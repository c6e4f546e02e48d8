from typing import Any

from django.db.models import BigIntegerField
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from apps.accounts.roles import Permission
from apps.audit.models import MAX_REASON_LENGTH
from apps.quality.nonconforming import affected, services, wording
from apps.quality.nonconforming.filters import NonconformityFilter
from apps.quality.nonconforming.models import MAX_REPORTS_AT_ONCE, SCOPE, TRIGGERS, Nonconformity, Outcome
from apps.quality.nonconforming.printing import record_response
from apps.reports.models import Report
from apps.web.api.serializers import ReasonSerializer, RecordSerializer, StrictFields
from apps.web.api.views import RecordViewSet, user_of, valid


class ReportsField(serializers.ListField):
    """Reports by their ids, found in one query."""

    def __init__(self, **options: Any) -> None:
        ids = serializers.IntegerField(min_value=1, max_value=BigIntegerField.MAX_BIGINT)
        super().__init__(child=ids, max_length=MAX_REPORTS_AT_ONCE, **options)

    def to_internal_value(self, data: Any) -> list[Report]:
        found = Report.objects.only("number").in_bulk(ids := super().to_internal_value(data))
        if unknown := [each for each in ids if each not in found]:
            raise serializers.ValidationError(_("No report has the id %(id)s.") % {"id": unknown[0]})
        return [found[each] for each in ids]


class NonconformitySerializer(RecordSerializer):
    reports = ReportsField(write_only=True, required=False, help_text="Reports to add to those that it lists.")
    needs_attention = serializers.BooleanField(
        read_only=True, help_text="It is open, or a report approved since it was closed may be affected."
    )

    class Meta:
        model = Nonconformity
        fields = [
            *("id", "number", "status", "needs_attention", "origin", "description", "found_on", *TRIGGERS),
            *(*SCOPE, "reports", "cause", "action", "opened_by", "opened_at", "closed_by", "closed_at"),
            *("version", "reason"),
        ]


class NonconformityDetailSerializer(NonconformitySerializer):
    rules = serializers.SerializerMethodField(help_text="Why it lists the reports that it does.")
    later_news = serializers.SerializerMethodField(help_text="That its cause was withdrawn or amended, or blank.")
    undecided = serializers.SerializerMethodField(help_text="How many reports lack a decision.")

    class Meta(NonconformitySerializer.Meta):
        fields = [*NonconformitySerializer.Meta.fields, "rules", "later_news", "undecided"]

    def get_rules(self, record: Nonconformity) -> list[str]:
        return list(wording.rules(record))

    def get_later_news(self, record: Nonconformity) -> str:
        return wording.later_news(record)

    def get_undecided(self, record: Nonconformity) -> int:
        return affected.undecided(record).count()


class AffectedReportSerializer(serializers.ModelSerializer[Report]):
    decision = serializers.ChoiceField(Outcome.choices, read_only=True, allow_null=True)
    note = serializers.CharField(read_only=True, allow_null=True)

    class Meta:
        model = Report
        fields = read_only_fields = ["id", "number", "revision", "project", "status", "decision", "note"]


class AddedReportsSerializer(StrictFields):
    reports = ReportsField()


class ReportDecisionSerializer(AddedReportsSerializer):
    decision = serializers.ChoiceField(Outcome.choices)
    note = serializers.CharField(
        max_length=MAX_REASON_LENGTH, required=False, allow_blank=True, help_text="`stands` and `told` need one."
    )
    version = serializers.IntegerField(min_value=1, required=False)


class RecordClosingSerializer(StrictFields):
    version = serializers.IntegerField(min_value=1, help_text="The record's version, as you saw it.")


class NonconformityViewSet(RecordViewSet):
    """Records of non-conforming work. A technician may open one and add reports, and a supervisor does the rest."""

    reading, writing = Permission.VIEW, Permission.ENTER
    queryset = Nonconformity.objects.all()
    filterset_class = NonconformityFilter

    def get_serializer_class(self) -> type[NonconformitySerializer]:
        return NonconformitySerializer if self.action == "list" else NonconformityDetailSerializer

    def save(self, serializer: RecordSerializer) -> None:
        reports = serializer.validated_data.pop("reports", ())
        services.save_record(user_of(self.request), *serializer.edited(), reports)

    def _shown(self) -> Response:
        return Response(self.get_serializer(self.get_object()).data)

    @extend_schema(
        responses=AffectedReportSerializer(many=True),
        parameters=[OpenApiParameter("undecided", bool, description="Only those that lack a decision.")],
        filters=False,
    )
    @action(detail=True)
    def reports(self, request: Request, pk: int) -> Response:
        """The reports that may be affected, each in its latest revision, with its decision."""
        is_narrowed = request.query_params.get("undecided") in serializers.BooleanField.TRUE_VALUES
        page = self.paginate_queryset((affected.undecided if is_narrowed else affected.listed)(self.get_object()))
        return self.get_paginated_response(AffectedReportSerializer(page, many=True).data)

    @extend_schema(request=AddedReportsSerializer)
    @reports.mapping.post
    def add_reports(self, request: Request, pk: int) -> Response:
        """Add reports to those that it lists."""
        services.add_reports(user_of(request), self.get_object(), **valid(AddedReportsSerializer, request))
        return self._shown()

    @extend_schema(request=ReportDecisionSerializer)
    @action(detail=True, methods=["post"], writing=Permission.APPROVE)
    def decide(self, request: Request, pk: int) -> Response:
        """Give reports one decision: all of them, or none. `amended` and `voided` must already be so."""
        services.decide(user_of(request), self.get_object(), **valid(ReportDecisionSerializer, request))
        return self._shown()

    @extend_schema(request=RecordClosingSerializer)
    @action(detail=True, methods=["post"], writing=Permission.APPROVE)
    def close(self, request: Request, pk: int) -> Response:
        """Close it, once each report has a decision, and `cause` and `action` are written."""
        services.close(user_of(request), self.get_object(), **valid(RecordClosingSerializer, request))
        return self._shown()

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], writing=Permission.APPROVE)
    def reopen(self, request: Request, pk: int) -> Response:
        services.reopen(user_of(request), self.get_object(), **valid(ReasonSerializer, request))
        return self._shown()

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True)
    def pdf(self, request: Request, pk: int) -> HttpResponse:
        """The printed record."""
        return record_response(self.get_object())


router = SimpleRouter(use_regex_path=False)
router.register("nonconformities", NonconformityViewSet)

urlpatterns = router.urls
