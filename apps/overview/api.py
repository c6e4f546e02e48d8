from typing import Any

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.roles import Permission
from apps.accounts.scope import Scope
from apps.overview import day, month, notices, progress
from apps.overview.forms import MonthForm
from apps.overview.search import search
from apps.overview.work import queues_for
from apps.samples.models import Project
from apps.sheets.api.serializers import SheetSerializer
from apps.web.api.views import user_of

STATION = OpenApiParameter("station", description="A station's id, `main` for the main office, or `all`.")


class HitSerializer(serializers.Serializer[Any]):
    type = serializers.CharField()
    id = serializers.IntegerField()
    title = serializers.CharField()


class TileSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    title = serializers.CharField()
    count = serializers.IntegerField()


class QueueSerializer(TileSerializer):
    first = SheetSerializer(many=True)


class Search(APIView):
    reading = Permission.VIEW

    @extend_schema(parameters=[OpenApiParameter("q", required=True)], responses=HitSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Find requests, samples, reports, projects, work items, clients and equipment, with or without diacritics.

        A chainage, such as `Km76+100`, `76100` or `Km 76+100 layer 2`, also finds the layers, samples and reports that
        cover it, and the sheets with a point within 10 m.
        """
        found = search(request.query_params.get("q", ""))
        return Response(
            [{"type": name, "id": row.pk, "title": str(row)} for name, rows in found.items() for row in rows]
        )


class Work(APIView):
    reading = Permission.VIEW

    @extend_schema(parameters=[STATION], responses=QueueSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The caller's queues, as on the home page."""
        return Response(QueueSerializer(queues_for(user_of(request), Scope.asked(request)), many=True).data)


class Day(APIView):
    reading = Permission.VIEW

    @extend_schema(parameters=[STATION], responses=TileSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Counts of the waiting work, as on the caller's home page."""
        return Response(TileSerializer(day.tiles(user_of(request), Scope.asked(request)), many=True).data)


class FiguresSerializer(serializers.Serializer[Any]):
    done = serializers.IntegerField(help_text="Tests first reported in the month.")
    median_days = serializers.FloatField(allow_null=True, help_text="From receipt to report. Field tests have none.")
    late = serializers.SerializerMethodField(help_text="How many were reported after their due date.")

    def get_late(self, figures: month.Figures) -> int:
        return len(figures.late)


class MonthSerializer(serializers.Serializer[Any]):
    month = serializers.DateField(help_text="Its first day.")
    whole = FiguresSerializer()
    by_station = serializers.DictField(child=FiguresSerializer(), help_text="By a station's id, or `main`.")
    by_kind = serializers.DictField(child=FiguresSerializer())
    overdue = serializers.IntegerField(help_text="Open sheets that are past their due date now.")
    unbilled = serializers.IntegerField(allow_null=True, help_text="Of any month. Null if billing is not kept here.")


class MonthFigures(APIView):
    reading = Permission.OVERSEE

    @extend_schema(
        parameters=[OpenApiParameter("month", description="Such as `2026-03`. It is this one by default."), STATION],
        responses=MonthSerializer,
    )
    def get(self, request: Request) -> Response:
        """The head's figures. Each test counts once, in the month of its first report."""
        if not (form := MonthForm(request.query_params)).is_valid():
            raise ValidationError(form.errors.as_data())
        first, scope = form.cleaned_data["month"], Scope.asked(request)
        whole = month.figures_of(first, scope)
        found = {
            "month": first,
            "whole": whole,
            "by_station": {key: figures for key, _name, figures in whole.by_station()},
            "by_kind": {slug: figures for slug, _title, figures in whole.by_kind()},
            "overdue": month.count_overdue(scope),
            "unbilled": month.count_unbilled(scope),
        }
        return Response(MonthSerializer(found).data)


class NoticeSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    title = serializers.CharField()
    sheet = serializers.IntegerField(source="ids.sheet", allow_null=True)
    request = serializers.IntegerField(source="ids.labrequest", allow_null=True)
    competence = serializers.IntegerField(source="ids.competence", allow_null=True)
    nonconformity = serializers.IntegerField(source="ids.nonconformity", allow_null=True)
    at = serializers.DateTimeField()
    is_unread = serializers.BooleanField()


class Notices(APIView):
    reading = writing = Permission.VIEW

    @extend_schema(parameters=[STATION], responses=NoticeSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Work that was returned, assigned or scheduled to the caller, or awaits their approval."""
        return Response(NoticeSerializer(notices.notices_for(user_of(request), Scope.asked(request)), many=True).data)

    @extend_schema(request=None, responses={204: None})
    def post(self, request: Request) -> Response:
        """Mark all the caller's notices as read."""
        notices.mark_read(user_of(request))
        return Response(status=204)


class ProgressSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(source="kind.slug")
    total = serializers.IntegerField()
    in_hand = serializers.IntegerField()
    submitted = serializers.IntegerField()
    done = serializers.IntegerField()
    overdue = serializers.IntegerField()


class Progress(APIView):
    reading = Permission.VIEW

    @extend_schema(responses=ProgressSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        return Response(ProgressSerializer(progress.of_project(get_object_or_404(Project, pk=pk)), many=True).data)
