from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from apps.accounts import services, signers
from apps.accounts.models import MAX_FORM_CODE_LENGTH, Laboratory, Station, Token, User
from apps.accounts.roles import Role
from apps.web.api.serializers import RecordSerializer, StrictFields


def password_field(**options: Any) -> serializers.CharField:
    return serializers.CharField(
        write_only=True, trim_whitespace=False, max_length=services.MAX_PASSWORD_LENGTH, **options
    )


def _kinds_field() -> serializers.ListField:
    child, told = serializers.CharField(max_length=40), "Kinds of test. Null stands for them all."
    return serializers.ListField(child=child, max_length=1000, required=False, allow_null=True, help_text=told)


class UserSerializer(RecordSerializer):
    password = password_field()
    role = serializers.ChoiceField(Role.choices, required=False)
    roles = serializers.ListField(
        child=serializers.ChoiceField(Role.choices),
        min_length=1,
        max_length=len(Role),
        required=False,
        help_text="`role` is the highest of them. Changing `role` leaves the person with that one alone.",
    )
    may_test, may_approve = _kinds_field(), _kinds_field()
    expiries = serializers.DictField(
        child=serializers.DictField(child=serializers.DateField()),
        read_only=True,
        help_text="Under `enter` and `approve`, the last day of each kind that expires. `competences/` sets them.",
    )

    class Meta:
        model = User
        fields = [
            "id",
            "username",
            "full_name",
            *("role", "roles", "may_test", "may_approve", "expiries", "projects", "station"),
            "is_active",
            "password",
            "must_change_password",
            "last_login",
            "version",
            "reason",
        ]
        read_only_fields = ["last_login"]

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        """Reconcile `role` and `roles`. A program may send back all that it read, with only one of them changed."""
        if "role" in given and "roles" in given:
            if self.instance and set(given["roles"]) == set(self.instance.roles):
                del given["roles"]
            elif given.pop("role") not in [*given["roles"], self.instance and self.instance.role]:
                raise serializers.ValidationError({"role": _("This is not among the roles given.")})
        return given

    def edited(self) -> tuple[Any, str]:
        user, reason = super().edited()
        if "password" in self.validated_data:
            services.give_password(user, self.validated_data["password"])
        return user, reason


class PasswordChangeSerializer(StrictFields):
    current = password_field()
    password = password_field()


class TwoStepKeySerializer(serializers.Serializer[Any]):
    is_on = serializers.BooleanField()
    url = serializers.CharField(help_text="The address for an authenticator app. Blank once two-step login is on.")


class TwoStepChangeSerializer(StrictFields):
    current = password_field()
    code = serializers.CharField(max_length=10, default="", help_text="The app's code turns it on, and a blank off.")


class BoxSerializer(StrictFields):
    signer = serializers.ChoiceField(signers.Signer.choices)
    title = serializers.CharField(max_length=signers.MAX_TITLE_LENGTH, allow_blank=True, required=False)

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        if "signer" not in given:  # within a PATCH, nothing is required
            raise serializers.ValidationError({"signer": _("This value is needed.")})
        return given


def standards_field() -> serializers.DictField:
    return serializers.DictField(
        child=serializers.CharField(max_length=30, allow_blank=True),
        required=False,
        help_text="The standard that new sheets start with, by the key of their kind's own: `22-tcn-333: tcvn-12790`.",
    )


class LaboratorySerializer(RecordSerializer):
    standards = standards_field()
    signature_boxes = serializers.ListField(
        child=BoxSerializer(),
        max_length=signers.MAX_BOXES,
        required=False,
        help_text="The signature boxes, from left to right. None stands for the tester, the checker and the head.",
    )
    form_codes = serializers.DictField(
        child=serializers.CharField(max_length=MAX_FORM_CODE_LENGTH, allow_blank=True),
        required=False,
        help_text="The form code that a kind's reports print in place of `form_code`, by a kind such as `compaction`.",
    )
    designations = serializers.DictField(
        child=serializers.CharField(max_length=services.MAX_DESIGNATION_LENGTH, allow_blank=True),
        required=False,
        help_text="The edition that reports print for a standard, by its key. Another standard is refused.",
    )
    tolerances = serializers.DictField(
        child=serializers.CharField(max_length=30, allow_blank=True),
        required=False,
        help_text="The limit of a check, by a key such as `grading.sieving_loss_pct`, where it is not LabDat's own.",
    )

    class Meta:
        model = Laboratory
        exclude = ["id", "search_text"]


class StationSerializer(RecordSerializer):
    class Meta:
        model = Station
        exclude = ["search_text"]


class LogoSerializer(serializers.Serializer[Any]):
    logo_file = serializers.FileField()


class TokenSerializer(StrictFields, serializers.ModelSerializer[Any]):
    class Meta:
        model = Token
        fields = ["id", "name", "created_at", "last_used_at"]


class NewTokenSerializer(TokenSerializer):
    secret = serializers.CharField(read_only=True, help_text="Shown this once.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "secret"]
