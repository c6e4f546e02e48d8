from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.models import Station
from apps.accounts.roles import Permission
from apps.reports.models import own_report
from apps.samples.models import Side
from apps.samples.models.placed import MAX_PLACE_LENGTH
from apps.samples.placing import PlacedSerializer
from apps.sheets.models import Sheet, Status
from apps.sheets.services import review
from apps.stretches import services
from apps.stretches.filters import StretchFilter
from apps.stretches.kind import CAUSES, STATES, VERDICTS
from apps.stretches.models import MAX_PLACES, Stretch, stretches_for_lists
from apps.web.api.serializers import IdField
from apps.web.api.views import IDEMPOTENCY_KEY, HistoryViewSet, create_once, user_of, valid

VERDICT_CODES, STATE_CODES = list(VERDICTS), list(STATES)


def _number(text: str = "") -> serializers.DecimalField:
    return serializers.DecimalField(None, None, allow_null=True, help_text=text or None)


class StatisticsSerializer(serializers.Serializer[Any]):
    points = serializers.IntegerField(help_text="The places tested within the stretch, each by its last test.")
    lowest_k_pct = _number()
    mean_k_pct = _number()
    standard_deviation_pct = _number("Of the sample, with n − 1. Null for fewer than two points.")


class StretchPartSerializer(serializers.Serializer[Any]):
    place = serializers.CharField(allow_blank=True)
    from_m = _number()
    to_m = _number()


class StretchTestSerializer(serializers.Serializer[Any]):
    tested_on = serializers.DateField()
    k_pct = _number()
    report = serializers.CharField()


class StretchFailureSerializer(serializers.Serializer[Any]):
    chainage_m = _number()
    offset = serializers.CharField(allow_blank=True)
    tests = StretchTestSerializer(many=True, help_text="The test that failed, and then its retests.")
    is_made_good = serializers.BooleanField()
    is_allowed = serializers.BooleanField(help_text="It falls short within the contract's allowance.")
    conditional = serializers.CharField(default="", help_text="The verdict of its last test, if within a guard band.")
    is_outside = serializers.BooleanField(help_text="It lies in the layer, but not in the stretch.")


class CitedSheetSerializer(serializers.Serializer[Any]):
    sheet = serializers.IntegerField()
    report = serializers.CharField(allow_blank=True, help_text="Its number. Blank for an imported result.")
    has_deviations = serializers.SerializerMethodField()
    is_flagged = serializers.BooleanField()

    def get_has_deviations(self, cited: dict[str, Any]) -> bool:
        return bool(cited["deviations"])


class LayerDeviationSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    vi = serializers.CharField()
    en = serializers.CharField()


class VoidedFailureSerializer(StretchPartSerializer):
    number = serializers.IntegerField()
    side = serializers.ChoiceField(Side.choices)
    lowest_k_pct = _number()
    report = serializers.CharField()
    reason = serializers.CharField(help_text="Why it was voided.")


class StretchLayerSerializer(StretchPartSerializer, StatisticsSerializer):
    id = serializers.IntegerField()
    number = serializers.IntegerField()
    side = serializers.ChoiceField(Side.choices)
    state = serializers.ChoiceField(STATE_CODES)
    counted_k_pct = serializers.ListField(child=_number(), help_text="K as printed, at each point that counts.")
    runs_past = serializers.BooleanField(help_text="Part of it lies outside the stretch.")
    failures = StretchFailureSerializer(many=True)
    sheets = CitedSheetSerializer(many=True)
    deviations = LayerDeviationSerializer(many=True, required=False, help_text="Those that no report explains.")


class GapSerializer(StretchPartSerializer):
    first_number = serializers.IntegerField()
    last_number = serializers.IntegerField()
    side = serializers.ChoiceField(Side.choices)
    cause = serializers.ChoiceField(list(CAUSES))


class FiguresSerializer(StatisticsSerializer):
    verdict = serializers.ChoiceField(VERDICT_CODES, help_text="Only `pass` accepts the whole stretch.")
    parts = StretchPartSerializer(many=True, help_text="What it covers.")
    not_covered = serializers.ListField(
        child=serializers.CharField(allow_blank=True), help_text="The work item's other places. Blank is the main line."
    )
    layers = StretchLayerSerializer(many=True)
    gaps = GapSerializer(many=True)
    voided_failures = VoidedFailureSerializer(many=True, required=False, help_text="They do not count.")


class StretchSummarySerializer(PlacedSerializer):
    version = reason = None  # type: ignore[assignment]
    places = serializers.ListField(
        child=serializers.CharField(max_length=MAX_PLACE_LENGTH),
        required=False,
        max_length=MAX_PLACES,
        help_text="Further ramps and places, each covered whole. With none and no stretch, it is the whole work item.",
    )
    station = IdField(queryset=Station.objects.all(), source="sample.station", required=False, allow_null=True)
    sheet = serializers.IntegerField(source="sheet.pk", read_only=True, help_text="Its latest revision.")
    status = serializers.ChoiceField(Status.choices, source="sheet.status", read_only=True)
    report = serializers.SerializerMethodField(help_text="That revision's report, once it is approved.")
    is_flagged = serializers.BooleanField(
        source="sheet.is_flagged", read_only=True, help_text="Something under it has changed since its approval."
    )

    class Meta:
        model = Stretch
        fields = ["id", "work_item", "place", "from_m", "to_m", "side", "places", "station"]
        fields += ["sheet", "status", "report", "is_flagged"]

    def get_report(self, stretch: Stretch) -> int | None:
        return report.pk if (report := own_report(stretch.sheet)) else None


class WholeStretchSummarySerializer(FiguresSerializer, StretchSummarySerializer):
    """A summary with its figures: those of now while it is open, and after that those approved."""

    class Meta(StretchSummarySerializer.Meta):
        fields = [*StretchSummarySerializer.Meta.fields, *FiguresSerializer().fields]


def _whole(pk: int) -> Any:
    stretch = stretches_for_lists().get(pk=pk)
    review.show(sheet := Sheet.objects.get(pk=stretch.sheet.pk))
    results, reported = sheet.outcome["results"], sheet.outcome["reported"]
    figures = FiguresSerializer(results | reported).data if results else {}
    return {**StretchSummarySerializer(stretch).data, **figures}


class StretchViewSet(HistoryViewSet):
    reading, writing = Permission.VIEW, Permission.ENTER
    queryset = Stretch.objects.all()
    serializer_class = StretchSummarySerializer
    filterset_class = StretchFilter

    def get_queryset(self) -> Any:
        return stretches_for_lists() if self.action == "list" else Stretch.objects.all()

    @extend_schema(responses=WholeStretchSummarySerializer)
    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return Response(_whole(self.get_object().pk))

    @extend_schema(responses={201: WholeStretchSummarySerializer}, parameters=[IDEMPOTENCY_KEY])
    def create(self, request: Request) -> Response:
        """Make a stretch summary. Submit and approve its `sheet` as any other, which issues its `report`."""
        given = valid(StretchSummarySerializer, request)
        of_sample, stretch = given.pop("sample", {}), Stretch(**given)
        return create_once(
            request, lambda: services.open_summary(user_of(request), stretch, **of_sample) and _whole(stretch.pk)
        )
