from typing import Any, cast

from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.api.authentication import confirmed
from apps.accounts.api.serializers import password_field
from apps.accounts.models import ReportLanguage, User
from apps.accounts.roles import Permission
from apps.core.errors import ConflictError
from apps.reports import reissuing, services
from apps.reports.filters import ReportFilter
from apps.reports.models import Report, ReportQuerySet
from apps.reports.printing.blank import blank_response
from apps.reports.tasks import hurry
from apps.reports.views import pages
from apps.sheets.models import Sheet
from apps.web.api.serializers import IdField, ReasonSerializer, StrictFields
from apps.web.api.views import IDEMPOTENCY_KEY, HistoryViewSet, create_once, user_of, valid

_PDF_OR_WAIT: dict[Any, Any] = {
    (200, "application/pdf"): OpenApiTypes.BINARY,
    202: OpenApiResponse(description="A worker is still rendering it. Ask again after Retry-After seconds."),
}


def _not_yet() -> Response:
    return Response({"code": "pending", "detail": _("The PDF is being made.")}, 202, headers={"Retry-After": "1"})


def _fault_for(request: Request, report: Report) -> str:
    """Return why rendering failed, but not to a client, since it tells of the server's insides."""
    return report.fault if user_of(request).can(Permission.VIEW) else ""


class BriefSerializer(serializers.Serializer[Any]):
    sheet = serializers.IntegerField()
    subject = serializers.CharField(help_text="The sample's number, or the code of the equipment.")
    place = serializers.CharField()
    work_item = serializers.CharField()
    reported = serializers.DictField(child=serializers.CharField(), help_text="The headline results, as printed.")
    verdict = serializers.CharField(source="verdict.code", allow_null=True, help_text="On a layer, the layer's.")


class ReportSerializer(serializers.ModelSerializer[Report]):
    kind = serializers.CharField(source="kind_slug", max_length=40)
    fault = serializers.SerializerMethodField()
    verification_url = serializers.SerializerMethodField(
        help_text="The address in its QR code. Where that holds text, the same page at the address that you called."
    )
    sha256 = serializers.CharField(help_text="The PDF's hash. Blank until it is rendered.")
    basis_withdrawn = serializers.BooleanField(help_text="A test that it rests on was voided or changed.")
    place = serializers.CharField()
    work_item = serializers.CharField(help_text="Its name, as printed.")
    verdict = serializers.CharField(
        source="verdict.code", allow_null=True, help_text="The worst that it prints. Null if it is not current."
    )
    results = BriefSerializer(source="briefs", many=True)

    class Meta:
        model = Report
        fields = [
            *("id", "number", "revision", "kind", "project", "station", "sheets", "language", "status", "supersedes"),
            *("revision_reason", "issued_by", "issued_at", "sha256", "sealed_by", "verification_url", "fault"),
            *("basis_withdrawn", "place", "work_item", "verdict", "results"),
        ]

    def get_fault(self, report: Report) -> str:
        return _fault_for(self.context["request"], report)

    def get_verification_url(self, report: Report) -> str:
        return report.verification_url or str(self.context["request"].build_absolute_uri(report.verification_path))


class OutdatedSerializer(serializers.Serializer[Any]):
    report = serializers.IntegerField(source="report_id")
    printed = serializers.DictField()
    now = serializers.DictField()
    digest = serializers.CharField(help_text="Send it in `seen`, to be refused if the details change meanwhile.")


class ReissueSerializer(ReasonSerializer):
    reports = serializers.ListField(child=IdField(queryset=Report.objects.all()), max_length=reissuing.MAX_AT_ONCE)
    seen = serializers.ListField(child=serializers.CharField(max_length=16), max_length=1000, required=False)
    password = password_field(default="", help_text="Needed unless you approved within the last ten minutes.")


class CombinedReportSerializer(StrictFields):
    sheets = serializers.ListField(
        child=IdField(queryset=Sheet.objects.all()), max_length=services.MAX_SHEETS_IN_REPORT
    )
    language = serializers.ChoiceField(ReportLanguage.choices, required=False)


class ReportViewSet(HistoryViewSet):
    reading, writing = Permission.VIEW, Permission.APPROVE
    opened_to_clients = ("list", "retrieve", "pdf")
    queryset = Report.objects.for_lists()
    serializer_class = ReportSerializer
    filterset_class = ReportFilter

    def get_queryset(self) -> ReportQuerySet:
        reports, user = Report.objects.for_lists(), getattr(self.request, "user", None)
        return reports.visible_to(user) if isinstance(user, User) else reports.none()

    @extend_schema(responses=OutdatedSerializer(many=True))
    @action(detail=False)
    def outdated(self, request: Request) -> Response:
        """The reports in force that print other details than their client and project now have."""
        found: Any = list(reissuing.outdated(cast(ReportQuerySet, self.filter_queryset(Report.objects.all()))).values())
        return self.get_paginated_response(OutdatedSerializer(self.paginate_queryset(found), many=True).data)

    @extend_schema(request=ReissueSerializer, responses={201: ReportSerializer(many=True)}, filters=False)
    @action(detail=False, methods=["post"], pagination_class=None)
    def reissue(self, request: Request) -> Response:
        """Give outdated reports a new revision with the present details: all of them, or none."""
        given = valid(ReissueSerializer, request)
        with confirmed(request, given.pop("password")):
            revisions = reissuing.reissue(user_of(request), **given)
        return Response(self.get_serializer(revisions, many=True).data, 201)

    @extend_schema(request=CombinedReportSerializer, responses={201: ReportSerializer}, parameters=[IDEMPOTENCY_KEY])
    def create(self, request: Request) -> Response:
        """Issue one report for several approved sheets. A single sheet gets its report on approval."""
        given = valid(CombinedReportSerializer, request)
        return create_once(request, lambda: self.get_serializer(services.combine(user_of(request), **given)).data)

    @extend_schema(responses=_PDF_OR_WAIT)
    @action(detail=True)
    def pdf(self, request: Request, pk: int) -> HttpResponseBase:
        report = get_object_or_404(Report.objects.readable_by(user_of(request)), pk=pk)
        if report.has_failed:
            raise ConflictError(f"{_('The PDF could not be made.')} {_fault_for(request, report)}".rstrip())
        hurry(report)
        return pages.pdf_response(report) if report.file else _not_yet()

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def retry(self, request: Request, pk: int) -> Response:
        """Try again to render a PDF that failed."""
        services.retry(user_of(request), self.get_object())
        return Response(self.get_serializer(self.get_object()).data)


class DraftReport(APIView):
    reading = Permission.VIEW

    @extend_schema(responses=_PDF_OR_WAIT, parameters=[OpenApiParameter("language", enum=ReportLanguage.values)])
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        """The sheet's report as it would be now, watermarked as a draft.

        The header `Unprintable-Characters` lists any that no installed font has, which stop the approval.
        The header `QR-Code` is `text` if the report's code will hold its results in place of an address.
        """
        sheet = get_object_or_404(Sheet.objects.without_repeats(), pk=pk)
        content = pages.draft_content(sheet, request.query_params.get("language", ""))
        return pages.draft_response(sheet, content) if content else _not_yet()


class BlankForm(APIView):
    reading = Permission.VIEW

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        """The sheet as a form to fill in by hand, with a QR code that leads back to it."""
        return blank_response(get_object_or_404(Sheet.objects.exclude(sample__is_nominal=True), pk=pk))
