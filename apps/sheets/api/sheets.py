from collections.abc import Callable, Iterable
from typing import Any

from django.db.models import Model
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers as drf
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.api.authentication import confirmed
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.sheets.api import serializers
from apps.sheets.api.serializers import WholeSheetSerializer
from apps.sheets.filters import SheetFilter
from apps.sheets.models import Sheet
from apps.sheets.services import entry, lifecycle, moving, review
from apps.web.api.serializers import ReasonSerializer
from apps.web.api.views import IDEMPOTENCY_KEY, HistoryViewSet, create_once, user_of, valid


def _whole(sheet: Sheet) -> Any:
    return serializers.SheetDetailSerializer(Sheet.objects.get(pk=sheet.pk)).data


class SheetViewSet(HistoryViewSet):
    reading, writing = Permission.VIEW, Permission.ENTER
    queryset = Sheet.objects.defer("snapshot")
    serializer_class = serializers.SheetSerializer
    filterset_class = SheetFilter

    def subjects(self) -> Iterable[Model]:
        sheet: Sheet = self.get_object()
        return sheet.lineage()

    def _apply(self, service: Callable[..., object], body: type[drf.Serializer[Any]]) -> Response:
        sheet = self.get_object()
        service(user_of(self.request), sheet, **valid(body, self.request))
        return Response(_whole(sheet))

    @extend_schema(responses=WholeSheetSerializer)
    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        review.show(sheet := self.get_object())
        return Response(_whole(sheet))

    @extend_schema(
        request=serializers.NewSheetSerializer,
        responses={201: WholeSheetSerializer},
        parameters=[IDEMPOTENCY_KEY],
    )
    def create(self, request: Request) -> Response:
        """Request a test on a sample, or a calibration of equipment, which opens a blank sheet."""
        given = valid(serializers.NewSheetSerializer, request)
        service: Callable[..., Sheet] = entry.request_test if "sample" in given else entry.request_calibration
        return create_once(request, lambda: _whole(service(user_of(request), **given)))

    @extend_schema(request=serializers.CellsSerializer, responses=WholeSheetSerializer)
    @action(detail=True, methods=["post"])
    def cells(self, request: Request, pk: int) -> Response:
        """Type into cells, as the grid does. A refused value stays in the draft, and is named in `errors`."""
        return self._apply(entry.edit_cells, serializers.CellsSerializer)

    @extend_schema(request=serializers.DocumentSerializer, responses=WholeSheetSerializer)
    @action(detail=True, methods=["put"])
    def readings(self, request: Request, pk: int) -> Response:
        """Replace all the readings. One refused value answers 400, and changes nothing."""
        return self._apply(entry.replace_readings, serializers.DocumentSerializer)

    @extend_schema(request=serializers.AssigneeSerializer, responses=WholeSheetSerializer)
    @action(detail=True, methods=["post"], writing=Permission.REGISTER)
    def assign(self, request: Request, pk: int) -> Response:
        sheet = self.get_object()
        entry.assign(user_of(request), [sheet], **valid(serializers.AssigneeSerializer, request))
        return Response(_whole(sheet))

    @extend_schema(request=serializers.PlaceOfTestSerializer, responses=WholeSheetSerializer)
    @action(detail=True, methods=["post"])
    def station(self, request: Request, pk: int) -> Response:
        """Say where an open test is made, if not at its sample's station. Tares from the register follow."""
        return self._apply(moving.set_station, serializers.PlaceOfTestSerializer)

    @extend_schema(request=serializers.VersionSerializer, responses=WholeSheetSerializer)
    @action(detail=True, methods=["post"])
    def submit(self, request: Request, pk: int) -> Response:
        return self._apply(lifecycle.submit, serializers.VersionSerializer)

    @extend_schema(request=serializers.WithdrawalSerializer, responses=WholeSheetSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: int) -> Response:
        """Take back a submission of your own, which makes it a draft again."""
        return self._apply(lifecycle.withdraw, serializers.WithdrawalSerializer)

    @extend_schema(request=serializers.ApprovalSerializer, responses=WholeSheetSerializer)
    @action(detail=True, methods=["post"], writing=Permission.APPROVE)
    def approve(self, request: Request, pk: int) -> Response:
        """Approve the sheet, which issues its report."""
        sheet, given, user = self.get_object(), valid(serializers.ApprovalSerializer, request), user_of(request)
        with confirmed(request, given.pop("password")):
            lifecycle.approve(user, sheet, **given)
        return Response(_whole(sheet))

    @extend_schema(request=ReasonSerializer, responses=WholeSheetSerializer)
    @action(detail=True, methods=["post"], url_path="return", url_name="return", writing=Permission.APPROVE)
    def send_back(self, request: Request, pk: int) -> Response:
        return self._apply(lifecycle.send_back, ReasonSerializer)

    @extend_schema(request=ReasonSerializer, responses=WholeSheetSerializer)
    @action(detail=True, methods=["post"])
    def void(self, request: Request, pk: int) -> Response:
        return self._apply(lifecycle.void, ReasonSerializer)

    @extend_schema(request=ReasonSerializer, responses=WholeSheetSerializer)
    @action(detail=True, methods=["post"], writing=Permission.APPROVE)
    def confirm(self, request: Request, pk: int) -> Response:
        """Say that the result stands although a source or the calculation has changed, which clears the flag."""
        return self._apply(lifecycle.confirm, ReasonSerializer)

    @extend_schema(request=ReasonSerializer, responses={201: WholeSheetSerializer})
    @action(detail=True, methods=["post"])
    def amend(self, request: Request, pk: int) -> Response:
        """Open a new revision of an approved sheet, and answer with it."""
        draft = lifecycle.amend(user_of(request), self.get_object(), **valid(ReasonSerializer, request))
        return Response(_whole(draft), status=201)

    @extend_schema(responses={(200, "image/svg+xml"): OpenApiTypes.BINARY})
    @action(detail=True, url_path="charts/<slug:name>")
    def chart(self, request: Request, pk: int, name: str) -> HttpResponse:
        sheet = self.get_object()
        for chart in sheet.kind.charts:
            if chart.name == name and chart.is_ready(sheet.outcome):
                svg = chart.svg(sheet.kind.schema, sheet.outcome)
                policy = "default-src 'none'; style-src 'unsafe-inline'"
                return HttpResponse(svg, content_type="image/svg+xml", headers={"Content-Security-Policy": policy})
        raise Http404


class HandOn(APIView):
    reading = writing = Permission.MANAGE

    @extend_schema(responses=serializers.SheetSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """The person's open work."""
        sheets = entry.open_work_of(get_object_or_404(User, pk=pk)).defer("snapshot")
        return Response(serializers.SheetSerializer(sheets, many=True).data)

    @extend_schema(request=serializers.SuccessorSerializer, responses=serializers.SheetSerializer(many=True))
    def post(self, request: Request, pk: int) -> Response:
        """Assign the person's open work to `successor`, as far as they are authorised. Answers with those sheets."""
        person = get_object_or_404(User, pk=pk)
        sheets = entry.hand_on(user_of(request), person, **valid(serializers.SuccessorSerializer, request))
        return Response(serializers.SheetSerializer(sheets, many=True).data)
