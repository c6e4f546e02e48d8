from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.roles import Permission
from apps.overview.search import search
from apps.overview.work import queues_for
from apps.sheets.api.serializers import SheetSerializer
from apps.web.api.views import user_of


class HitSerializer(serializers.Serializer[Any]):
    type = serializers.CharField()
    id = serializers.IntegerField()
    title = serializers.CharField()


class QueueSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    title = serializers.CharField()
    count = serializers.IntegerField()
    first = SheetSerializer(many=True)


class Search(APIView):
    reading = Permission.VIEW

    @extend_schema(parameters=[OpenApiParameter("q", required=True)], responses=HitSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Find samples, reports, projects, work items, clients and equipment, with or without diacritics."""
        found = search(request.query_params.get("q", ""))
        return Response(
            [{"type": name, "id": row.pk, "title": str(row)} for name, rows in found.items() for row in rows]
        )


class Work(APIView):
    reading = Permission.VIEW

    @extend_schema(responses=QueueSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The caller's queues, as on the home page."""
        return Response(QueueSerializer(queues_for(user_of(request)), many=True).data)
