from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.quality.repeats import services
from apps.quality.repeats.filters import RepeatFilter
from apps.quality.repeats.models import Plan
from apps.sheets.api.serializers import SheetSerializer
from apps.sheets.models import Sheet
from apps.sheets.services import lifecycle
from apps.web.api.serializers import IdField, ReasonSerializer, RecordSerializer, StrictFields
from apps.web.api.views import IDEMPOTENCY_KEY, RecordViewSet, create_once, user_of, valid


class RepeatPlanSerializer(RecordSerializer):
    class Meta:
        model = Plan
        fields = ["id", "kind", "every", "is_active", "version", "reason"]


class NewRepeatSerializer(StrictFields):
    sheet = IdField(queryset=Sheet.objects.all(), help_text="The submitted or approved test to repeat.")
    assignee = IdField(queryset=User.objects.all(), required=False, help_text="By default, another technician.")


class RepeatPlanViewSet(RecordViewSet):
    reading, writing = Permission.VIEW, Permission.APPROVE
    queryset = Plan.objects.all()
    serializer_class = RepeatPlanSerializer
    service = staticmethod(services.save_plan)


class RepeatViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet[Any]):
    """The repeats that the laboratory makes to check itself. Each is a sheet, and is filled in under `sheets/`."""

    reading, writing = Permission.VIEW, Permission.APPROVE
    lookup_value_converter = "int"
    queryset = services.all_repeats().defer("snapshot")
    serializer_class = SheetSerializer
    filterset_class = RepeatFilter

    @extend_schema(request=NewRepeatSerializer, parameters=[IDEMPOTENCY_KEY])
    def create(self, request: Request) -> Response:
        """Ask for one test's repeat, over and above the plan."""
        given = valid(NewRepeatSerializer, request)
        return create_once(request, lambda: SheetSerializer(services.open_repeat(user_of(request), **given)).data)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def drop(self, request: Request, pk: int) -> Response:
        """Void a repeat, as when no material is left."""
        lifecycle.void(user_of(request), repeat := self.get_object(), **valid(ReasonSerializer, request))
        return Response(SheetSerializer(repeat).data)


router = SimpleRouter(use_regex_path=False)
router.register("repeat-plans", RepeatPlanViewSet, basename="repeatplan")
router.register("repeats", RepeatViewSet, basename="repeat")

urlpatterns = router.urls
