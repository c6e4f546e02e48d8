"""Precision and proficiency tests under /api/v1/."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from apps.accounts.roles import Permission
from apps.quality.precision import figures, forms, serializers, services
from apps.quality.precision.models import Control, ProficiencyTest
from apps.web.api.serializers import ReasonSerializer
from apps.web.api.views import RecordViewSet, user_of, valid

_SELECTION = [
    OpenApiParameter("kind", description="A slug from `kinds/`. Without it, every kind that has repeats."),
    OpenApiParameter("result", description="Keeps one result, such as `moisture_pct`."),
    *(OpenApiParameter(name, OpenApiTypes.DATE) for name in ("first_day", "last_day")),
]


@extend_schema(parameters=_SELECTION)
class PrecisionList(ListAPIView[Any]):
    """The standard deviation of each numeric headline result, from approved repeats."""

    reading = Permission.VIEW
    serializer_class: Any = serializers.PrecisionSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        if not (form := forms.SelectionForm(self.request.query_params)).is_valid():
            raise ValidationError(form.errors.as_data())
        found = figures.selected(**form.cleaned_data, unseen=user_of(self.request).unseen)
        return [each for each in found if self.request.query_params.get("result", "") in ("", each.result)]


class PairList(PrecisionList):
    """Each pair against its limit, as the control chart shows them: by result, and then oldest first."""

    serializer_class = serializers.JudgedPairSerializer

    def get_queryset(self) -> Any:
        return [each for precision in super().get_queryset() for each in precision.judged]


class PrecisionLimitViewSet(RecordViewSet):
    """The laboratory's own limit on the repeats of a result, and whether an own method's scatter is relative."""

    reading, writing = Permission.VIEW, Permission.APPROVE
    queryset = Control.objects.order_by("pk")
    serializer_class = serializers.PrecisionLimitSerializer
    service = staticmethod(services.save_control)


class ProficiencyTestViewSet(RecordViewSet):
    """Proficiency tests. Give the laboratory's `value`, or the approved `sheet` that has it."""

    reading, writing = Permission.VIEW, Permission.APPROVE
    queryset = ProficiencyTest.objects.select_related("sheet")
    serializer_class = serializers.ProficiencyTestSerializer
    filterset_class = forms.ProficiencyFilters
    service = staticmethod(services.save_proficiency_test)

    def get_queryset(self) -> QuerySet[ProficiencyTest]:
        return super().get_queryset().exclude(sheet__in=getattr(self.request.user, "unseen", ()))

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: int) -> Response:
        test = self.get_object()
        services.withdraw_proficiency_test(user_of(request), test, **valid(ReasonSerializer, request))
        return Response(self.get_serializer(test).data)


router = SimpleRouter(use_regex_path=False)
router.register("precision-limits", PrecisionLimitViewSet, "precision-limit")
router.register("proficiency-tests", ProficiencyTestViewSet, "proficiency-test")

urlpatterns = [
    *router.urls,
    path("precision/", PrecisionList.as_view(), name="precision"),
    path("precision/pairs/", PairList.as_view(), name="precision-pairs"),
]
