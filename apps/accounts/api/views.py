from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, status, viewsets
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts import services, stations, tokens, two_step
from apps.accounts.api import serializers
from apps.accounts.filters import StationListFilter, UserFilter
from apps.accounts.logo import keep_logo
from apps.accounts.models import Laboratory, Station, Token, User
from apps.accounts.roles import Permission
from apps.web.api.serializers import RecordSerializer
from apps.web.api.views import RecordViewSet, user_of, valid


class UserViewSet(RecordViewSet):
    reading = writing = Permission.MANAGE
    queryset = User.objects.prefetch_related("projects")
    serializer_class = serializers.UserSerializer
    filterset_class = UserFilter

    def save(self, serializer: RecordSerializer) -> None:
        projects = serializer.validated_data.pop("projects", None)
        services.save_user(user_of(self.request), *serializer.edited(), projects)


class StationViewSet(RecordViewSet):
    """Site stations. A record whose `station` is null belongs to the main office. `is_open: false` closes one."""

    reading, writing = Permission.VIEW, Permission.MANAGE
    queryset = Station.objects.all()
    serializer_class = serializers.StationSerializer
    filterset_class = StationListFilter
    service = staticmethod(stations.save_station)


class Me(APIView):
    reading = Permission.ACCOUNT

    @extend_schema(responses=serializers.UserSerializer)
    def get(self, request: Request) -> Response:
        return Response(serializers.UserSerializer(request.user).data)


class MyPassword(APIView):
    writing = Permission.ACCOUNT

    @extend_schema(request=serializers.PasswordChangeSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        services.change_password(request, user_of(request), **valid(serializers.PasswordChangeSerializer, request))
        return Response(status=status.HTTP_204_NO_CONTENT)


class MyTwoStep(APIView):
    reading = writing = Permission.ACCOUNT

    @extend_schema(responses=serializers.TwoStepKeySerializer)
    def get(self, request: Request) -> Response:
        is_on = two_step.is_on(user := user_of(request))
        return Response({"is_on": is_on, "url": "" if is_on else two_step.begin(user)[0]})

    @extend_schema(request=serializers.TwoStepChangeSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        user, given = user_of(request), valid(serializers.TwoStepChangeSerializer, request)
        services.check_own_password(request, user, given["current"])
        if given["code"]:
            two_step.turn_on(user, given["code"])
        else:
            two_step.turn_off(user, user)
        return Response(status=status.HTTP_204_NO_CONTENT)


class TokenViewSet(mixins.ListModelMixin, mixins.DestroyModelMixin, viewsets.GenericViewSet[Token]):
    """The caller's own tokens."""

    reading = writing = Permission.ACCOUNT
    queryset = Token.objects.filter(revoked_at=None)
    serializer_class = serializers.TokenSerializer
    lookup_value_converter = "int"

    def get_queryset(self) -> QuerySet[Token]:
        return super().get_queryset().filter(user_id=self.request.user.pk or 0)

    @extend_schema(responses={201: serializers.NewTokenSerializer})
    def create(self, request: Request) -> Response:
        token, secret = tokens.create_token(user_of(request), valid(serializers.TokenSerializer, request)["name"])
        return Response({**serializers.TokenSerializer(token).data, "secret": secret}, status.HTTP_201_CREATED)

    def perform_destroy(self, instance: Any) -> None:
        tokens.revoke_token(user_of(self.request), instance)


class Profile(APIView):
    reading, writing = Permission.VIEW, Permission.MANAGE
    serializer_class = serializers.LaboratorySerializer

    def get(self, request: Request) -> Response:
        return Response(self.serializer_class(Laboratory.current()).data)

    def patch(self, request: Request) -> Response:
        serializer = self.serializer_class(Laboratory.current(), data=request.data, partial=True)
        serializer.is_valid(raise_exception=True)
        services.save_laboratory(user_of(request), *serializer.edited())
        return Response(serializer.data)


class Logo(APIView):
    writing = Permission.MANAGE
    parser_classes = [MultiPartParser]

    @extend_schema(request=serializers.LogoSerializer, responses={204: None})
    def put(self, request: Request) -> Response:
        return self._set(request, keep_logo(valid(serializers.LogoSerializer, request)["logo_file"]))

    @extend_schema(responses={204: None})
    def delete(self, request: Request) -> Response:
        return self._set(request, "")

    def _set(self, request: Request, name: str) -> Response:
        laboratory = Laboratory.current()
        laboratory.logo = name
        services.save_laboratory(user_of(request), laboratory)
        return Response(status=status.HTTP_204_NO_CONTENT)
