from datetime import date

from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.roles import Permission
from apps.core import files
from apps.exchange.exports import services, tables
from apps.exchange.exports.listings import LISTINGS
from apps.exchange.exports.models import Bundle, Content
from apps.exchange.exports.result_tables import TABLES
from apps.exchange.exports.services import MAX_PRICE, MAX_TO_PRINT
from apps.exchange.exports.stretches import MAX_CHAINAGE_M
from apps.exchange.exports.views import bundle_response
from apps.exchange.shared.api import A_FILE, SUFFIX, JobViewSet
from apps.reports.models import Report
from apps.samples.models import Project, WorkItem
from apps.samples.models.placed import MAX_PLACE_LENGTH
from apps.sheets.models import Sheet
from apps.web.api.serializers import IdField, StrictFields
from apps.web.api.views import user_of, valid


def _chainage() -> serializers.DecimalField:
    return serializers.DecimalField(
        max_digits=9, decimal_places=2, min_value=0, max_value=MAX_CHAINAGE_M, required=False, allow_null=True
    )


class NewBundleSerializer(StrictFields):
    content = serializers.ChoiceField(Content.choices)
    project = IdField(queryset=Project.objects.all(), required=False)
    first_day = serializers.DateField(
        required=False, help_text="The first day of receipt, of issue or, for a statement, of testing."
    )
    last_day = serializers.DateField(required=False)
    work_item = IdField(queryset=WorkItem.objects.all(), required=False)
    place = serializers.CharField(
        max_length=MAX_PLACE_LENGTH,
        required=False,
        allow_blank=True,
        help_text="A ramp or a named place. Without it, `from_m` and `to_m` are the main line's.",
    )
    from_m = _chainage()
    to_m = _chainage()
    reports = serializers.ListField(
        child=IdField(queryset=Report.objects.only("pk")),
        max_length=MAX_TO_PRINT,
        required=False,
        help_text="Those to `print`, or the one of a `trail`.",
    )
    prices = serializers.DictField(
        child=serializers.IntegerField(min_value=0, max_value=MAX_PRICE),
        required=False,
        help_text="A statement's prices in đồng, by kind: of a point for a field test, and else of a test.",
    )


class BundleSerializer(serializers.ModelSerializer[Bundle]):
    ready = serializers.SerializerMethodField()

    class Meta:
        model = Bundle
        fields = ["id", "content", "project", "first_day", "last_day", "by", "at", "ready", "progress_pct", "fault"]
        fields += ["work_item", "place", "from_m", "to_m", "reports", "prices", "is_outdated"]

    def get_ready(self, bundle: Bundle) -> bool:
        return bool(bundle.file) and files.path_of(bundle.file).exists()


class BundleViewSet(JobViewSet):
    reading = writing = Permission.VIEW
    queryset = Bundle.objects.all()
    serializer_class = BundleSerializer

    @extend_schema(request=NewBundleSerializer, responses={201: BundleSerializer})
    def create(self, request: Request) -> Response:
        """Have a large download built. Ask again until it is `ready`."""
        return self.answer(services.request_bundle(user_of(request), **valid(NewBundleSerializer, request)), 201)

    @extend_schema(responses=A_FILE)
    @action(detail=True)
    def file(self, request: Request, pk: int) -> HttpResponseBase:
        return bundle_response(self.get_object())


_FILTERS_OF_RESULTS = [
    *(OpenApiParameter(name, int) for name in ("project", "work_item")),
    OpenApiParameter("station", description="A station's id, or `main` for the main office."),
    OpenApiParameter("source", description="A source of material. Case and diacritics do not matter."),
    OpenApiParameter("place", description="A ramp or a named place. Without it, chainages are the main line's."),
    *(OpenApiParameter(name, description="In metres, or as `Km74+400`.") for name in ("from_m", "to_m")),
    *(OpenApiParameter(name, date) for name in ("tested_from", "tested_to")),
    OpenApiParameter("status", description="`all` adds what is not in force, and a column with each row's status."),
]


class ListExport(APIView):
    reading = Permission.VIEW

    @extend_schema(
        responses=A_FILE,
        parameters=[
            OpenApiParameter("name", location=OpenApiParameter.PATH, enum=[*LISTINGS, *TABLES]),
            SUFFIX,
            *_FILTERS_OF_RESULTS,
        ],
    )
    def get(self, request: Request, name: str, suffix: str) -> HttpResponseBase:
        """A list or results as a table.

        `points`, `layers` and `results` take the filters below, and refuse any other. A list takes its own filters.
        """
        return tables.export_list(user_of(request), name, suffix, request.query_params)


class SheetExport(APIView):
    reading = Permission.VIEW

    @extend_schema(responses=A_FILE, parameters=[SUFFIX])
    def get(self, request: Request, pk: int, suffix: str) -> HttpResponseBase:
        return tables.export_sheet(get_object_or_404(Sheet, pk=pk), suffix)
