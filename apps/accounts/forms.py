from functools import partial
from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm
from django.http import HttpRequest
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext_lazy as _

from apps.accounts import logo, services, setup, two_step
from apps.accounts.models import MAX_FORM_CODE_LENGTH, Laboratory, Token, Typeface, User
from apps.accounts.roles import Role
from apps.accounts.signers import BoxesField
from apps.accounts.site_address import for_strangers, served_urls, why_unserved
from apps.accounts.standards import check_edition, standard_fields, standards_posted
from apps.accounts.station_forms import StationedForm
from apps.core import registry
from apps.core.fields import Tolerance
from apps.web.forms import RecordForm, SuggestingInput, read

PASSWORD_RULES = _("At least 10 characters, not all digits, not a common password, and not like your name.")


def password_field(label: Any, autocomplete: str = "new-password", **options: Any) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, widget=widget, strip=False, max_length=services.MAX_PASSWORD_LENGTH, **options)


class LoginForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": _("The login name or the password is wrong."),
    }

    def __init__(self, request: HttpRequest | None = None, *args: Any, **kwargs: Any) -> None:
        super().__init__(request, *args, **kwargs)
        if Laboratory.objects.filter(is_demo=True).exists():  # a phone would scroll past the demo's roles
            del self.fields["username"].widget.attrs["autofocus"]


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Code from the app"),
        max_length=10,
        widget=forms.TextInput({"inputmode": "numeric", "autocomplete": "one-time-code", "autofocus": True}),
    )


class CurrentPasswordForm(forms.Form):
    current = password_field(_("Current password"), "current-password")


class TwoStepForm(CurrentPasswordForm, CodeForm):
    pass


class NewPassword(forms.Form):
    password = password_field(_("New password"), help_text=PASSWORD_RULES)
    repeated = password_field(_("The password again"))

    def clean_repeated(self) -> None:
        if self.cleaned_data["repeated"] != self.cleaned_data.get("password", self.cleaned_data["repeated"]):
            raise forms.ValidationError(_("The two passwords differ."))


class ChangePasswordForm(CurrentPasswordForm, NewPassword):
    field_order = ["current"]


class AccountForm(NewPassword, RecordForm[User]):
    class Meta(RecordForm.Meta):
        model = User
        fields = ["full_name", "username"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.fields["password"].required = self.fields["repeated"].required = False
            self.fields["password"].help_text = _("Leave it blank to keep the present one.")
            if two_step.is_on(self.instance):
                self.fields["end_two_step"] = forms.BooleanField(
                    label=_("Turn off their two-step login"), required=False
                )

    def clean(self) -> None:
        super().clean()
        if password := self.cleaned_data.get("password"):
            self.instance.username, self.instance.full_name = (
                self.cleaned_data.get(name, "") for name in User.searched
            )
            services.give_password(self.instance, password)


class KindsField(forms.MultipleChoiceField):
    """A choice of kinds of test, retired ones included, whose sheets go on. None stands for them all."""

    widget = forms.CheckboxSelectMultiple

    def __init__(self, label: Any) -> None:
        help_text = _("With every box ticked, methods that are added later are included too.")
        super().__init__(label=label, choices=registry.choices, required=False, help_text=help_text)

    def prepare_value(self, value: Any) -> Any:
        return _every_kind() if value is None else value


def _every_kind() -> list[str]:
    return [slug for slug, _title in registry.choices()]


class UserForm(AccountForm, StationedForm[User]):
    roles = forms.MultipleChoiceField(label=_("Roles"), choices=Role.choices, widget=forms.CheckboxSelectMultiple)
    offered = forms.CharField(widget=forms.HiddenInput, required=False, initial=lambda: " ".join(_every_kind()))
    may_test = KindsField(_("May do these tests"))
    may_approve = KindsField(_("May approve these tests"))

    field_order = ["full_name", "username", "station", "is_active", "password", "repeated", "roles"]

    class Meta(AccountForm.Meta):
        fields = ["full_name", "username", "station", "is_active", "projects", "roles", "may_test", "may_approve"]
        widgets = {"projects": forms.CheckboxSelectMultiple}
        labels = {"projects": _("Sees the issued reports of these projects")}

    def clean_may_test(self) -> list[str] | None:
        return self._kinds_after(self.instance.may_test, self.cleaned_data["may_test"])

    def clean_may_approve(self) -> list[str] | None:
        return self._kinds_after(self.instance.may_approve, self.cleaned_data["may_approve"])

    def _kinds_after(self, before: list[str] | None, ticked: list[str]) -> list[str] | None:
        """Apply the boxes that were changed. A method approved since the page opened keeps its state."""
        every = _every_kind()
        offered, held = self.data.get("offered", "").split() or every, every if before is None else before
        after = [slug for slug in every if slug in ticked or (slug in held and slug not in offered)]
        if set(after) == set(held):
            return before
        return None if after == every else after


class AdministratorForm(AccountForm):
    approves = forms.BooleanField(label=_("I also approve other people's tests"), required=False, initial=True)


class FirstProfileForm(RecordForm[Laboratory]):
    setup_code = forms.CharField(
        label=_("Set-up code"), max_length=40, help_text=_("The server printed it when it started.")
    )

    class Meta(RecordForm.Meta):
        model = Laboratory
        fields = ["organisation", "name", "code", "address", "place", "head"]

    def __init__(self, *args: Any, at_the_server: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if at_the_server:
            del self.fields["setup_code"]

    def clean_setup_code(self) -> None:
        if not constant_time_compare(self.cleaned_data["setup_code"], setup.code()):
            raise forms.ValidationError(_("This is not the code that the server printed."))


def _check(field: Tolerance, text: str) -> None:
    read(field.parse, text)


class LaboratoryForm(RecordForm[Laboratory]):
    template_name = "accounts/laboratory_form.html"

    logo_file = forms.FileField(
        label=_("Logo"),
        required=False,
        widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
        help_text=_("PNG or JPEG, 10 MB at most."),
    )
    remove_logo = forms.BooleanField(label=_("Remove the present logo"), required=False)

    class Meta(RecordForm.Meta):
        model = Laboratory
        fields = [
            *("organisation", "name", "code", "address", "phone", "email", "place", "head"),
            *("director", "site_url", "report_language", "sample_pattern", "report_pattern"),
            *("form_code", "footer", "typeface"),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["typeface"].widget = forms.Select(choices=Typeface.choices)
        if served := served_urls():
            address, hint = self.fields["site_url"], _("On this network it is %(url)s.") % {"url": served[0]}
            address.widget, address.help_text = SuggestingInput(lambda: served), f"{address.help_text} {hint}"
        self.fields["signature_boxes"] = BoxesField(
            self.instance.signature_boxes,
            label=_("Signature boxes, from left to right"),
            help_text=_("A project can add the boxes of its consultant, contractor or owner, or the director's."),
        )
        if not self.instance.logo:
            del self.fields["remove_logo"]
        self.fields |= standard_fields(self.instance.standards)
        for standard in registry.standards():
            self.fields[standard.key] = forms.CharField(
                label=_("Edition of %(standard)s that reports cite") % {"standard": standard.designation},
                initial=self.instance.designation_of(standard),
                max_length=services.MAX_DESIGNATION_LENGTH,
                required=False,
                validators=[partial(check_edition, standard)],
            )
        for key, (kind, field) in registry.tolerances().items():
            self.fields[key] = forms.CharField(
                label=f"{kind.title}: {field.label} ({field.unit})".removesuffix(" ()"),
                initial=field.display(self.instance.tolerances.get(key, field.initial)),
                max_length=30,
                required=False,
                validators=[partial(_check, field)],
            )
        for slug, title in registry.choices():
            self.fields[f"form_codes.{slug}"] = forms.CharField(
                label=title,
                initial=self.instance.form_codes.get(slug, ""),
                max_length=MAX_FORM_CODE_LENGTH,
                required=False,
                widget=forms.TextInput({"placeholder": self.instance.form_code}),
            )

    def get_context(self) -> dict[str, Any]:
        """Fold away the long runs of fields that few laboratories change. A fold with a refused value is open."""
        runs = {
            _("form codes of methods"): [f"form_codes.{kind}" for kind, _title in registry.choices()],
            _("editions of standards"): [each.key for each in registry.standards()],
            _("limits of checks"): list(registry.tolerances()),
        }
        folds = [
            (title, [self[name] for name in names], not self.errors.keys().isdisjoint(names))
            for title, names in runs.items()
        ]
        later = {"reason"}.union(*runs.values())
        shown = [field for field in self.visible_fields() if field.name not in later]
        own = {"organisation", "name", "code", "address", "phone", "email", "place", "head", "director", "site_url"}
        parts = {
            _("Laboratory"): [field for field in shown if field.name in own],
            _("Reports"): [field for field in shown if field.name not in own],
        }
        return super().get_context() | {"parts": parts, "folds": folds}

    def clean_site_url(self) -> str:
        url = for_strangers(self.cleaned_data["site_url"])
        if fault := why_unserved(url):
            raise forms.ValidationError(fault)
        return url

    def clean(self) -> None:
        super().clean()
        given = self.cleaned_data
        self.instance.designations = {each.key: given.get(each.key, "") for each in registry.standards()}
        self.instance.standards |= standards_posted(self)
        self.instance.tolerances |= {key: given.get(key, "") for key in registry.tolerances() if key in self.data}
        codes = {kind: f"form_codes.{kind}" for kind, _title in registry.choices()}
        self.instance.form_codes |= {kind: given.get(name, "") for kind, name in codes.items() if name in self.data}
        if "signature_boxes_0" in self.data and "signature_boxes" in given:
            self.instance.signature_boxes = given["signature_boxes"]
        if given.get("logo_file"):
            self.instance.logo = logo.keep_logo(given["logo_file"])
        elif given.get("remove_logo"):
            self.instance.logo = ""


class TokenForm(forms.ModelForm[Token]):
    class Meta:
        model = Token
        fields = ["name"]
