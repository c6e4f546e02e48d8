"""The budgets' routes under /api/v1/."""

from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from apps.accounts.roles import Permission
from apps.core import registry
from apps.core.i18n import display
from apps.core.kinds import Kind
from apps.core.numbers import plain
from apps.quality.uncertainty import services
from apps.quality.uncertainty.doubts import doubts_about
from apps.quality.uncertainty.models import Budget
from apps.quality.uncertainty.scatter import Meaning
from apps.quality.uncertainty.worked import Table, worked
from apps.sheets.api.serializers import KindField, VersionSerializer
from apps.web.api.serializers import ExactNumberField, ReasonSerializer, RecordSerializer, StrictFields
from apps.web.api.views import RecordViewSet, user_of, valid


class FigureValueField(ExactNumberField):
    """A number that is stored as its text."""

    def to_internal_value(self, data: Any) -> Any:
        return plain(super().to_internal_value(data))

    def to_representation(self, value: Any) -> str:
        return str(value)


class BudgetFigureSerializer(StrictFields):
    quantity = serializers.CharField(max_length=100, help_text="A result or a reading, such as `points.*.k_pct`.")
    value = FigureValueField()
    meaning = serializers.ChoiceField(Meaning.choices)
    is_relative = serializers.BooleanField(default=False, help_text="`value` is a percentage of the quantity.")
    source = serializers.CharField(max_length=services.MOST_SOURCE_LENGTH)  # type: ignore[assignment]


class FiguresField(serializers.ListField):
    """A list whose figures are whole, even in a PATCH."""

    child = BudgetFigureSerializer()

    def run_child_validation(self, data: Any) -> Any:
        (checked := BudgetFigureSerializer(data=data, many=True)).is_valid(raise_exception=True)
        return [dict(each) for each in checked.validated_data]


class BudgetRepeatsSerializer(serializers.Serializer[Any]):
    result = serializers.CharField()
    conditions = serializers.DictField(child=serializers.CharField(), help_text="The cells that make the method.")
    pairs = serializers.IntegerField()
    standard_deviation = serializers.CharField()
    is_relative = serializers.BooleanField()
    is_between_technicians = serializers.BooleanField()
    is_enough = serializers.BooleanField()
    low = serializers.CharField()
    high = serializers.CharField()
    sheets = serializers.ListField(child=serializers.ListField(child=serializers.IntegerField()))


class BudgetKindField(KindField):
    def to_representation(self, kind: Kind) -> str:
        return kind.slug


class BudgetSerializer(RecordSerializer):
    kind = BudgetKindField()
    figures = FiguresField(required=False, max_length=100, help_text="For the scatter of results.")
    inputs = FiguresField(required=False, max_length=100, help_text="For typed values that no instrument read.")
    repeats = BudgetRepeatsSerializer(source="scatters", many=True, read_only=True)

    class Meta:
        model = Budget
        read_only_fields = ["status", "approved_by", "approved_at", "ended_at", "withdrawn_because"]
        fields = ["id", "kind", "version", "reason", "figures", "inputs", "repeats", *read_only_fields]

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        if kind := given.pop("kind", None):
            given["kind_slug"] = kind.slug
        return given


class BudgetLineSerializer(serializers.Serializer[Any]):
    input = serializers.CharField()
    part = serializers.CharField()
    standard = ExactNumberField()
    share_pct = ExactNumberField(allow_null=True, help_text="Null if it is not counted, as another line holds it.")


class BudgetTableSerializer(serializers.Serializer[Any]):
    result = serializers.CharField()
    reported = serializers.CharField()
    standard = ExactNumberField(allow_null=True)
    expanded = serializers.CharField(source="estimate.expanded", allow_blank=True)
    reason = serializers.SerializerMethodField(help_text="Why it has no uncertainty.")
    lines = BudgetLineSerializer(many=True, help_text="The one that matters most comes first.")

    def get_reason(self, table: Table) -> str:
        return display(table.estimate.reason or "")


class WorkedBudgetSerializer(serializers.Serializer[Any]):
    sheet = serializers.IntegerField(source="sheet.pk")
    results = BudgetTableSerializer(source="tables", many=True)


class WholeBudgetSerializer(BudgetSerializer):
    worked = serializers.SerializerMethodField(help_text="On the latest approved sheet.")
    warnings = serializers.SerializerMethodField(help_text="What to know before approving it, or relying on it.")

    class Meta(BudgetSerializer.Meta):
        fields = [*BudgetSerializer.Meta.fields, "worked", "warnings"]

    def get_warnings(self, budget: Budget) -> list[str]:
        return doubts_about(budget, worked(budget))

    @extend_schema_field(WorkedBudgetSerializer(allow_null=True))
    def get_worked(self, budget: Budget) -> Any:
        return (found := worked(budget)) and WorkedBudgetSerializer(found).data


class BudgetFilter(django_filters.FilterSet):
    kind = django_filters.ChoiceFilter("kind_slug", choices=registry.choices)

    class Meta:
        model = Budget
        fields = ["status"]


class BudgetViewSet(RecordViewSet):
    """Budgets of uncertainty. A test has one draft and one in force at most, and only a draft can be changed."""

    reading, writing = Permission.VIEW, Permission.APPROVE
    queryset = Budget.objects.all()
    filterset_class = BudgetFilter
    service = staticmethod(services.save_budget)

    def get_serializer_class(self) -> type[BudgetSerializer]:
        return BudgetSerializer if self.action == "list" else WholeBudgetSerializer

    def partial_update(self, request: Request, pk: int) -> Response:
        super().partial_update(request, pk)
        return self.retrieve(request)  # with the repeats as they are now, so that this version can be approved

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        services.follow_repeats(budget := self.get_object())
        return Response(self.get_serializer(budget).data)

    @extend_schema(request=VersionSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: int) -> Response:
        """Put the draft in force, at the version that you saw."""
        services.approve(user_of(request), budget := self.get_object(), **valid(VersionSerializer, request))
        return Response(self.get_serializer(budget).data)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: int) -> Response:
        services.withdraw(user_of(request), budget := self.get_object(), **valid(ReasonSerializer, request))
        return Response(self.get_serializer(budget).data)


router = SimpleRouter(use_regex_path=False)
router.register("budgets", BudgetViewSet)

urlpatterns = router.urls
