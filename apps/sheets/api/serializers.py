from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.accounts.api.serializers import password_field
from apps.accounts.models import ReportLanguage, Station, User
from apps.audit.models import MAX_REASON_LENGTH
from apps.core import evaluation, registry
from apps.core.cells import nest
from apps.core.checks import State
from apps.core.documents import json_schema
from apps.core.findings import Severity
from apps.core.i18n import display, in_active_language
from apps.core.kinds import Kind
from apps.equipment.models import Equipment
from apps.samples.models import Sample
from apps.sheets.comparing.changes import resubmission_of, with_previous_revision
from apps.sheets.comparing.repeats import repeats_of
from apps.sheets.issued import issued_reports
from apps.sheets.models import Sheet
from apps.sheets.origins import by_cell
from apps.sheets.services.cells import is_outdated
from apps.sheets.services.late_values import unanswered
from apps.sheets.uncertainty import Omission, statement_of
from apps.sheets.worksheet import Worksheet
from apps.web.api.serializers import IdField, StrictFields

# The description of the API is public, so it names no method of the laboratory's own.
_BUILT_IN = registry.built_in()
OWN_READINGS = {"type": "object", "title": "own method", "description": "See its `readings_schema` in `kinds/`."}
_SLUGS = [{"enum": [kind.slug for kind in _BUILT_IN]}, {"pattern": f"^{registry.OWN_PREFIX}"}]
CHECK_STATES = [state.value for state in State]


@extend_schema_field({"type": "string", "anyOf": _SLUGS})
class KindField(serializers.Field[Kind, Any, str, Any]):
    """A slug from `kinds/`, which stands for that kind's latest version."""

    default_error_messages = serializers.ChoiceField.default_error_messages

    def to_internal_value(self, data: Any) -> Kind:
        try:
            return registry.get_test(str(data))
        except KeyError:
            self.fail("invalid_choice", input=data)


@extend_schema_field(
    {"anyOf": [*(json_schema(kind.schema) | {"title": kind.slug} for kind in _BUILT_IN), OWN_READINGS]}
)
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
    suggestion = serializers.CharField(required=False, help_text="What may have been meant in that cell.")


class CheckSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    title = serializers.CharField()
    state = serializers.ChoiceField(CHECK_STATES)
    cells = serializers.ListField(child=serializers.CharField(), help_text="The blanks that kept it from being made.")
    evidence = serializers.CharField(allow_blank=True, help_text="What shows that it does not apply.")


class AnswerSerializer(serializers.Serializer[Any]):
    results = serializers.DictField(help_text="Unrounded.")
    reported = serializers.DictField(help_text="The results as printed, with a decimal point.")
    findings = FindingSerializer(many=True)
    guidance = serializers.ListField(child=serializers.CharField())
    checks = CheckSerializer(many=True, help_text="Those that the standard requires.")


class SheetSerializer(serializers.ModelSerializer[Sheet]):
    kind = serializers.CharField(source="kind_slug", max_length=40)
    kind_version = serializers.IntegerField(
        source="kind.version", allow_null=True, help_text="The version of an own method that it was opened with."
    )
    pending = serializers.BooleanField(source="is_pending", help_text="The results are older than the readings.")

    class Meta:
        model = Sheet
        fields = [
            *("id", "kind", "kind_version", "sample", "calibrates", "station", "status", "status_reason"),
            *("revision", "amends", "amendment_reason", "repeat_of"),
            *("version", "pending", "tested_on", "created_at", "updated_at"),
            *("assignee", "submitted_by", "submitted_at", "approved_by", "approved_at"),
        ]


class AgreementSerializer(serializers.Serializer[Any]):
    sheet = serializers.IntegerField()
    within = serializers.BooleanField()
    clause = serializers.CharField()
    message = serializers.CharField()


class ChangeSinceReturnSerializer(serializers.Serializer[Any]):
    cell = serializers.CharField(help_text="Blank for a file, or a detail of the sample.")
    label = serializers.CharField()  # type: ignore[assignment]
    old = serializers.CharField()
    new = serializers.CharField()


class ComparisonSerializer(serializers.Serializer[Any]):
    """How a sheet that awaits approval differs from an earlier state of itself."""

    changes = ChangeSinceReturnSerializer(many=True)
    results = ChangeSinceReturnSerializer(many=True, help_text="The results and verdicts that have moved.")


class ResubmissionSerializer(ComparisonSerializer):
    """Why a sheet that awaits approval was last returned, and what has changed since."""

    returned_at = serializers.DateTimeField(source="returned.at")
    returned_by = serializers.IntegerField(source="returned.actor_id")
    reason = serializers.CharField(source="returned.reason")


class LateValueSerializer(serializers.Serializer[Any]):
    cell = serializers.CharField(source="field")
    value = serializers.CharField(source="new")
    by = serializers.IntegerField(source="actor_id")
    at = serializers.DateTimeField()


class OmissionSerializer(serializers.Serializer[Any]):
    results = serializers.ListField(child=serializers.CharField(), help_text="Their paths.")
    reason = serializers.SerializerMethodField()

    def get_reason(self, omission: Omission) -> str:
        return in_active_language(omission["reason"])


class StatementSerializer(serializers.Serializer[Any]):
    coverage_factor = serializers.IntegerField()
    budget = serializers.IntegerField(allow_null=True)
    expanded = serializers.DictField(child=serializers.CharField(), help_text="U as printed, by its result's path.")
    not_evaluated = OmissionSerializer(many=True)


class SheetDetailSerializer(SheetSerializer):
    uncertainty = serializers.SerializerMethodField(help_text="From submission on, if its project asks for it.")
    late_values = serializers.SerializerMethodField(help_text="Values that arrived after it closed, and are not saved.")
    reports = serializers.SerializerMethodField()
    resubmission = serializers.SerializerMethodField()
    revised = serializers.SerializerMethodField(help_text="Against the revision that this amendment would replace.")
    calculation_error = serializers.CharField(source="fault", required=False, allow_blank=True)
    lacks_contract = serializers.BooleanField(help_text="Its report would name neither a contract nor a request.")
    changed_sources = serializers.SerializerMethodField(help_text="Sources that have been amended or voided since.")
    basis_withdrawn = serializers.BooleanField(
        help_text="A test that it rests on, at any depth, was voided or changed."
    )
    differences = serializers.SerializerMethodField(help_text="What a later release gives otherwise, until reviewed.")
    is_outdated = serializers.SerializerMethodField(
        help_text="Requirements or typed soil properties that it used have changed since."
    )
    origins = serializers.SerializerMethodField(help_text="By cell, the instrument or file that gave it, and when.")
    repeats = serializers.SerializerMethodField(help_text="How it compares with repeat tests on its sample.")

    class Meta(SheetSerializer.Meta):
        fields = [
            *SheetSerializer.Meta.fields,
            *("contributors", "calculation_error", "reports", "instruments", "sources", "changed_sources"),
            *("origins", "repeats", "calculated_with", "differences", "resubmission", "lacks_contract", "is_outdated"),
            *("revised", "basis_withdrawn", "late_values", "uncertainty"),
        ]

    @extend_schema_field(StatementSerializer(allow_null=True))
    def get_uncertainty(self, sheet: Sheet) -> Any:
        return (found := statement_of(sheet)) and StatementSerializer(found).data

    def get_reports(self, sheet: Sheet) -> list[int]:
        return issued.ids if (issued := issued_reports(sheet)) else []

    def get_origins(self, sheet: Sheet) -> dict[str, dict[str, str]]:
        return {path: {"name": each["name"], "at": each["at"]} for path, each in by_cell(sheet.origins).items()}

    def get_differences(self, sheet: Sheet) -> list[str]:
        return list(map(in_active_language, sheet.differences())) if sheet.approved_at else []

    @extend_schema_field(LateValueSerializer(many=True))
    def get_late_values(self, sheet: Sheet) -> Any:
        return LateValueSerializer(unanswered(sheet), many=True).data

    def get_is_outdated(self, sheet: Sheet) -> bool:
        return is_outdated(sheet)

    @extend_schema_field(ResubmissionSerializer(allow_null=True))
    def get_resubmission(self, sheet: Sheet) -> Any:
        return (found := resubmission_of(sheet)) and ResubmissionSerializer(found).data

    @extend_schema_field(ComparisonSerializer(allow_null=True))
    def get_revised(self, sheet: Sheet) -> Any:
        return (found := with_previous_revision(sheet)) and ComparisonSerializer(found).data

    def get_changed_sources(self, sheet: Sheet) -> list[int]:
        return list(sheet.uses.in_doubt().values_list("source", flat=True))

    @extend_schema_field(AgreementSerializer(many=True))
    def get_repeats(self, sheet: Sheet) -> list[dict[str, Any]]:
        return [
            {"sheet": repeat.other.pk, "within": each.within, "clause": each.clause, "message": display(each.message)}
            for repeat in repeats_of(sheet)
            for each in repeat.agreements
        ]

    def to_representation(self, sheet: Sheet) -> dict[str, Any]:
        worksheet = Worksheet(sheet)
        return {
            **super().to_representation(sheet),
            "readings": nest(worksheet.cells),
            "errors": evaluation.error_texts(worksheet.problems),
            **evaluation.published(sheet.kind, sheet.outcome),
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
    sample = IdField(queryset=Sample.objects.all(), required=False)
    calibrates = IdField(queryset=Equipment.objects.all(), required=False, source="equipment")
    kind = KindField()

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        if ("sample" in given) == ("equipment" in given):
            raise serializers.ValidationError({"sample": _("Name a sample, or else the equipment to calibrate.")})
        return given


class AssigneeSerializer(StrictFields):
    assignee = IdField(queryset=User.objects.all(), allow_null=True)


class PlaceOfTestSerializer(StrictFields):
    station = IdField(queryset=Station.objects.all(), allow_null=True, help_text="Null for the main office.")
    version = serializers.IntegerField(required=False)


class SuccessorSerializer(StrictFields):
    successor = IdField(queryset=User.objects.all())


class VersionSerializer(StrictFields):
    version = serializers.IntegerField(help_text="The version that you saw. Any other is refused with 409.")


class EditSerializer(VersionSerializer):
    reason = serializers.CharField(max_length=MAX_REASON_LENGTH, default="", allow_blank=True)


class WithdrawalSerializer(EditSerializer):
    version = serializers.IntegerField(required=False)


class CellsSerializer(EditSerializer):
    cells = serializers.DictField(source="edits", help_text='By path, as in {"points.0.mould_g": "4387"}. Null clears.')


class DocumentSerializer(EditSerializer):
    readings = ReadingsField(source="document")


class ApprovalSerializer(VersionSerializer):
    password = password_field(default="", help_text="Needed unless you approved within the last ten minutes.")
    language = serializers.ChoiceField(ReportLanguage.choices, required=False, help_text="The report's language.")


class KindSerializer(serializers.Serializer[Any]):
    slug = serializers.CharField()
    title = serializers.CharField()
    version = serializers.IntegerField(allow_null=True, help_text="Of an own method: the one that a new sheet takes.")
    is_retired = serializers.BooleanField(help_text="It opens no new sheet.")
    standard = serializers.CharField(source="standards.main.designation")
    standard_key = serializers.CharField(source="standards.main.key")
    charts = serializers.SerializerMethodField()
    combinable = serializers.BooleanField(source="reporting.combinable")
    equipment = serializers.ListField(
        source="instruments.equipment", child=serializers.CharField(), help_text="The categories that it uses."
    )
    calibrates = serializers.CharField(help_text="A category of equipment, or blank for a test on a sample.")
    readings_schema = serializers.SerializerMethodField()

    def get_charts(self, kind: Kind) -> list[str]:
        return [chart.name for chart in kind.charts]

    def get_readings_schema(self, kind: Kind) -> dict[str, Any]:
        return json_schema(kind.schema)
