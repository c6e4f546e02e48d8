from functools import cached_property
from typing import Any

from django.db.models import Prefetch
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.roles import Permission
from apps.layers import field_sheets, grounds, services, state
from apps.layers.along_road import stretches_of
from apps.layers.compaction import Compaction, compaction_of
from apps.layers.filters import LayerFilter
from apps.samples.models import Layer, Project
from apps.samples.placing import PlacedSerializer
from apps.sheets.api.serializers import KindField
from apps.sheets.models import Sheet, Status
from apps.web.api.serializers import ExactNumberField, IdField, ReasonSerializer, StrictFields
from apps.web.api.views import IDEMPOTENCY_KEY, RecordViewSet, create_once, user_of, valid

_SHEETS = (
    Sheet.objects.without_repeats().filter(kind_slug=field_sheets.KIND).exclude(status=Status.SUPERSEDED).only("sample")
)


class SpotSerializer(serializers.Serializer[Any]):
    sheet = serializers.IntegerField()
    sample = serializers.CharField()
    tested_on = serializers.DateField()
    chainage_m = ExactNumberField(allow_null=True)
    layer = serializers.CharField()
    offset = serializers.CharField()
    k_pct = ExactNumberField()
    passed = serializers.BooleanField()
    conditional = serializers.CharField(help_text="Its verdict if it lies within a guard band, or else blank.")


class FailureSerializer(serializers.Serializer[Any]):
    spot = SpotSerializer()
    retests = SpotSerializer(many=True)
    is_made_good = serializers.BooleanField()
    is_allowed = serializers.BooleanField(help_text="It falls short, but within the contract's allowance.")


class StretchSerializer(serializers.Serializer[Any]):
    work_item = serializers.CharField()
    place = serializers.CharField(help_text="A ramp or a named place. It is blank for the main line.")
    spots = SpotSerializer(many=True)
    failures = FailureSerializer(many=True)


class LayerSerializer(PlacedSerializer):
    sheets = serializers.SerializerMethodField(help_text="Its field sheets, oldest first, but for superseded ones.")

    class Meta:
        model = Layer
        exclude = ["search_text", "place_key"]

    def get_sheets(self, layer: Layer) -> list[int]:
        return sorted(sheet.pk for sample in layer.samples.all() for sheet in sample.sheets.all())


class CompactionSerializer(serializers.Serializer[Any]):
    lowest_k_pct = ExactNumberField(allow_null=True)
    points = serializers.IntegerField()
    tested_on = serializers.DateField(allow_null=True, help_text="The day of the last of them.")


class ListedLayerSerializer(LayerSerializer):
    compaction = serializers.SerializerMethodField(help_text="Of its approved points: the last test of each place.")

    @extend_schema_field(CompactionSerializer)
    def get_compaction(self, layer: Layer) -> Any:
        return CompactionSerializer(self._of_page[layer]).data

    @cached_property
    def _of_page(self) -> dict[Layer, Compaction]:
        page: Any = self.parent.instance
        return compaction_of(page, user_of(self.context["request"]))


class WholeLayerSerializer(LayerSerializer):
    failures = serializers.SerializerMethodField()
    report = serializers.SerializerMethodField(help_text="The report that gives the layer's present verdict.")
    unaccepted_below = serializers.SerializerMethodField()
    late_deviations = serializers.SerializerMethodField(help_text="The codes of those that arose after its approval.")
    other_sheets = serializers.SerializerMethodField(help_text="Its tests that have no part in its density verdict.")

    def get_other_sheets(self, layer: Layer) -> list[int]:
        return list(field_sheets.other_sheets_of(layer).exclude(status=Status.SUPERSEDED).values_list("pk", flat=True))

    def get_sheets(self, layer: Layer) -> list[int]:
        return sorted(_SHEETS.filter(sample__layer=layer).values_list("pk", flat=True))

    @extend_schema_field(FailureSerializer(many=True))
    def get_failures(self, layer: Layer) -> Any:
        return FailureSerializer(field_sheets.failures_of(layer), many=True).data

    def get_late_deviations(self, layer: Layer) -> list[str]:
        return [each.code for each in grounds.late_findings([layer])[layer]]

    def get_report(self, layer: Layer) -> int | None:
        return report.pk if (report := state.report_of(layer)) else None

    def get_unaccepted_below(self, layer: Layer) -> list[int]:
        return sorted(layer.unaccepted_below().values_list("pk", flat=True))


class LayerSheetSerializer(StrictFields):
    sheet = IdField(queryset=Sheet.objects.all())


class OtherTestSerializer(StrictFields):
    kind = KindField()


class DetachingSerializer(LayerSheetSerializer, ReasonSerializer):
    pass


class LayerViewSet(RecordViewSet):
    reading, writing = Permission.VIEW, Permission.ENTER
    queryset = Layer.objects.all()
    filterset_class = LayerFilter
    service = staticmethod(services.save_layer)

    def get_serializer_class(self) -> type[LayerSerializer]:
        return ListedLayerSerializer if self.action == "list" else WholeLayerSerializer

    def get_queryset(self) -> Any:
        listed = Layer.objects.laid().prefetch_related(Prefetch("samples__sheets", _SHEETS))
        return listed if self.action == "list" else Layer.objects.all()

    def _whole(self, layer: Layer | None = None) -> Any:
        return WholeLayerSerializer(layer or self.get_object()).data

    @extend_schema(request=None, parameters=[IDEMPOTENCY_KEY], responses={201: WholeLayerSerializer})
    @action(detail=True, methods=["post"], url_path="next")
    def next_layer(self, request: Request, pk: int) -> Response:
        """Open the layer above, with the same compaction test and cone. The answer is the new layer."""
        return create_once(request, lambda: self._whole(services.open_next(user_of(request), self.get_object())))

    @extend_schema(request=None, parameters=[IDEMPOTENCY_KEY], responses={201: WholeLayerSerializer})
    @action(detail=True, methods=["post"])
    def retest(self, request: Request, pk: int) -> Response:
        """Open a sheet with the failed points in place. The answer is this layer, with the new sheet last."""
        return create_once(request, lambda: services.retest(user_of(request), self.get_object()) and self._whole())

    @extend_schema(request=None, parameters=[IDEMPOTENCY_KEY], responses={201: WholeLayerSerializer})
    @action(detail=True, methods=["post"], url_path="sheets")
    def add_sheet(self, request: Request, pk: int) -> Response:
        """Open a further blank sheet, set up as the last one was."""
        return create_once(request, lambda: services.add_sheet(user_of(request), self.get_object()) and self._whole())

    @extend_schema(request=OtherTestSerializer, parameters=[IDEMPOTENCY_KEY], responses={201: WholeLayerSerializer})
    @action(detail=True, methods=["post"], url_path="other-tests")
    def add_other_test(self, request: Request, pk: int) -> Response:
        """Open a sheet of an own method that is made in place. It comes last in `other_sheets`."""
        layer, given = self.get_object(), valid(OtherTestSerializer, request)
        return create_once(request, lambda: services.add_other_test(user_of(request), layer, **given) and self._whole())

    @extend_schema(request=LayerSheetSerializer)
    @action(detail=True, methods=["post"])
    def attach(self, request: Request, pk: int) -> Response:
        """Make a field sheet that was opened on a sample one of this layer's."""
        services.attach(user_of(request), self.get_object(), **valid(LayerSheetSerializer, request))
        return Response(self._whole())

    @extend_schema(request=DetachingSerializer)
    @action(detail=True, methods=["post"], writing=Permission.APPROVE)
    def detach(self, request: Request, pk: int) -> Response:
        services.detach(user_of(request), self.get_object(), **valid(DetachingSerializer, request))
        return Response(self._whole())

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], url_path="strike-out")
    def strike_out(self, request: Request, pk: int) -> Response:
        """Strike out a layer that was opened by mistake, or dug up. Its sheets are voided."""
        services.strike_out(user_of(request), self.get_object(), **valid(ReasonSerializer, request))
        return Response(self._whole())


class AlongRoad(APIView):
    reading = Permission.VIEW

    @extend_schema(responses=StretchSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """K at each point, by work item, with the failures and their retests."""
        return Response(StretchSerializer(stretches_of(get_object_or_404(Project, pk=pk)), many=True).data)
