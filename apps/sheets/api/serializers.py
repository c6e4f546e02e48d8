from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.accounts.models import ReportLanguage
from apps.audit.models import MAX_REASON_LENGTH
from apps.core import evaluation, registry
from apps.core.cells import nest
from apps.core.documents import json_schema
from apps.core.findings import Severity
from apps.samples.models import Sample
from apps.sheets.models import Sheet
from apps.sheets.worksheet import Worksheet
from apps.web.api.serializers import IdField, StrictFields

KIND_SLUGS = [kind.slug for kind in registry.kinds()]


class KindField(serializers.ChoiceField):
    def __init__(self, **options: Any) -> None:
        super().__init__(KIND_SLUGS, **options)

    def to_internal_value(self, data: Any) -> Any:
        return registry.get(super().to_internal_value(data))


@extend_schema_field({"anyOf": [json_schema(kind.schema) | {"title": kind.slug} for kind in registry.kinds()]})
class ReadingsField(serializers.Field[Any, Any, Any, Any]):
    """A document of readings. The services judge it, cell by cell."""

    def to_internal_value(self, data: Any) -> Any:
        return data


class FindingSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    severity = serializers.ChoiceField([severity.value for severity in Severity])
    clause = serializers.CharField()
    cell = serializers.CharField(allow_blank=True)
    message = serializers.CharField()


class AnswerSerializer(serializers.Serializer[Any]):
    results = serializers.DictField(help_text="Unrounded.")
    reported = serializers.DictField(help_text="As printed, with a decimal point.")
    findings = FindingSerializer(many=True)
    guidance = serializers.ListField(child=serializers.CharField())


class SheetSerializer(serializers.ModelSerializer[Sheet]):
    pending = serializers.BooleanField(source="is_pending", help_text="The results are older than the readings.")

    class Meta:
        model = Sheet
        fields = [
            *("id", "kind", "sample", "status", "status_reason", "revision", "amends", "amendment_reason"),
            *("version", "pending", "tested_on", "created_at", "updated_at"),
            *("submitted_by", "submitted_at", "approved_by", "approved_at"),
        ]


class SheetDetailSerializer(SheetSerializer):
    class Meta(SheetSerializer.Meta):
        fields = [*SheetSerializer.Meta.fields, "contributors", "calculation_error", "reports"]

    def to_representation(self, sheet: Sheet) -> dict[str, Any]:
        worksheet = Worksheet(sheet)
        return {
            **super().to_representation(sheet),
            "readings": nest(worksheet.cells),
            "errors": evaluation.error_texts(worksheet.problems),
            **evaluation.published(sheet.outcome),
        }


class WholeSheetSerializer(AnswerSerializer, SheetDetailSerializer):
    """A sheet with its readings and results."""

    readings = ReadingsField()
    errors = serializers.DictField(  # type: ignore[assignment]
        child=serializers.ListField(child=serializers.CharField()), help_text="Refused and missing cells."
    )

    class Meta(SheetDetailSerializer.Meta):
        fields = [*SheetDetailSerializer.Meta.fields, "readings", "errors", *AnswerSerializer().fields]


class NewSheetSerializer(StrictFields):
    sample = IdField(queryset=Sample.objects.all())
    kind = KindField()


class VersionSerializer(StrictFields):
    version = serializers.IntegerField(help_text="The version that you saw. Any other is refused with 409.")


class ReasonSerializer(StrictFields):
    reason = serializers.CharField(max_length=MAX_REASON_LENGTH)


class EditSerializer(VersionSerializer):
    reason = serializers.CharField(max_length=MAX_REASON_LENGTH, default="", allow_blank=True)


class CellsSerializer(EditSerializer):
    cells = serializers.DictField(source="edits", help_text='By path, as in {"points.0.mould_g": "4387"}. Null clears.')


class DocumentSerializer(EditSerializer):
    readings = ReadingsField(source="document")


class ApprovalSerializer(VersionSerializer):
    language = serializers.ChoiceField(ReportLanguage.choices, required=False, help_text="Of the report.")


class KindSerializer(serializers.Serializer[Any]):
    slug = serializers.CharField()
    title = serializers.CharField()
    standard = serializers.CharField(source="standard.designation")
    standard_key = serializers.CharField(source="standard.key")
    charts = serializers.SerializerMethodField()
    combinable = serializers.BooleanField()
    readings_schema = serializers.SerializerMethodField()

    def get_charts(self, kind: registry.Kind) -> list[str]:
        return [chart.name for chart in kind.charts]

    def get_readings_schema(self, kind: registry.Kind) -> dict[str, Any]:
        return json_schema(kind.schema)
