from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.quality.precision import wording
from apps.quality.precision.figures import Precision
from apps.quality.precision.limits import Basis
from apps.quality.precision.models import Control, Performance, ProficiencyTest
from apps.quality.precision.technicians import runs_in, shares_of
from apps.sheets.api.serializers import KindField
from apps.web.api.serializers import ExactNumberField, RecordSerializer


class ScatterSerializer(serializers.Serializer[Any]):
    pairs = serializers.IntegerField()
    standard_deviation = serializers.FloatField(allow_null=True, help_text="√(Σd²/2n), unrounded. Null with no pairs.")


class TechnicianShareSerializer(serializers.Serializer[Any]):
    technician = serializers.IntegerField(source="technician.pk")
    name = serializers.CharField(source="technician.name")
    within = ScatterSerializer(help_text="They made both tests.")
    between = ScatterSerializer(help_text="They made one of the two.")
    mean_difference = serializers.FloatField(allow_null=True, help_text="Theirs less the other technician's.")


class PrecisionSerializer(ScatterSerializer):
    kind = serializers.CharField(source="kind.slug")
    result = serializers.CharField()
    title = serializers.CharField(source="field.label")
    is_relative = serializers.BooleanField(help_text="Each d is then a percentage of its pair's mean.")
    unit = serializers.CharField(
        help_text="Of the standard deviations and differences: the result's, or % if relative."
    )
    within = ScatterSerializer(help_text="The pairs that one technician made.")
    between = ScatterSerializer(help_text="The pairs that two technicians made.")
    lowest = serializers.FloatField(allow_null=True, help_text="The lowest result among the pairs, in its own unit.")
    highest = serializers.FloatField(allow_null=True)
    out_of_limits = serializers.IntegerField()
    unpaired = serializers.SerializerMethodField(help_text="Approved repeats that form no pair.")
    technicians = serializers.SerializerMethodField()
    runs = serializers.SerializerMethodField(help_text="A sentence for each technician who stays on one side.")

    @extend_schema_field(TechnicianShareSerializer(many=True))
    def get_technicians(self, precision: Precision) -> Any:
        return TechnicianShareSerializer(shares_of(precision), many=True).data

    def get_unpaired(self, precision: Precision) -> list[int]:
        return list(precision.unpaired)

    def get_runs(self, precision: Precision) -> list[str]:
        return [wording.run_in_words(each, precision) for each in runs_in(precision)]


class PairSideSerializer(serializers.Serializer[Any]):
    sheet = serializers.IntegerField()
    technician = serializers.IntegerField(source="technician.pk")
    value = serializers.FloatField()


class JudgedPairSerializer(serializers.Serializer[Any]):
    result = serializers.CharField(source="pair.result")
    sample = serializers.CharField(source="pair.sample")
    place = serializers.CharField(source="pair.place", help_text="The point, for field density.")
    tested_on = serializers.DateField(source="pair.day", help_text="The later test's day.")
    first = PairSideSerializer(source="pair.first")
    second = PairSideSerializer(source="pair.second")
    difference = serializers.FloatField(help_text="The second less the first.")
    is_relative = serializers.BooleanField(help_text="`difference` and `limit` are percentages of the pair's mean.")
    limit = ExactNumberField(allow_null=True)
    limit_from = serializers.ChoiceField(Basis.choices, source="basis", allow_null=True)
    is_out = serializers.BooleanField(help_text="It is beyond its limit, or `is_reversed`.")
    is_reversed = serializers.BooleanField(source="pair.is_reversed", help_text="One passes a point, and one fails it.")
    is_independent = serializers.BooleanField(source="pair.is_independent", help_text="It counts in s.")


class _SlugField(KindField):
    """A kind that its record keeps as a slug."""

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(data).slug

    def to_representation(self, value: Any) -> str:
        return str(value)


class PrecisionLimitSerializer(RecordSerializer):
    kind = _SlugField(source="kind_slug")

    class Meta:
        model = Control
        fields = ["id", "version", "reason", "kind", "result", "is_relative", "limit"]
        validators: list[Any] = []  # the service says which pair is taken


class ProficiencyTestSerializer(RecordSerializer):
    kind = _SlugField(source="kind_slug")
    z_score = ExactNumberField(read_only=True, help_text="As printed and judged, to two decimals.")
    needs_check = serializers.BooleanField(read_only=True, help_text="Its sheet has since been amended or voided.")
    performance = serializers.ChoiceField(Performance.choices, read_only=True)

    class Meta:
        model = ProficiencyTest
        exclude = ["search_text", "kind_slug"]
        read_only_fields = ["withdrawn_because"]
        extra_kwargs = {
            name: {"required": True, "allow_null": False} for name in ("assigned_value", "standard_deviation")
        }
