from copy import copy
from functools import cached_property

from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.accounts.models.station import Station
from apps.accounts.patterns import validate_pattern
from apps.accounts.site_address import opens_elsewhere, why_unserved
from apps.audit.models import Record
from apps.core import registry
from apps.core.standards import Standard

MAX_FORM_CODE_LENGTH = 40


class ReportLanguage(models.TextChoices):
    VIETNAMESE = "vi", _("Vietnamese")
    BILINGUAL = "vi-en", _("Vietnamese with English")


class Typeface(models.TextChoices):
    SERIF = "serif", _("With serifs, as Times New Roman")
    SANS = "sans", _("Without serifs, as Arial")


class Laboratory(Record):
    """The one laboratory that this installation serves."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    organisation = models.CharField(_("organisation"), max_length=200)
    name = models.CharField(_("laboratory's name"), max_length=200)
    code = models.CharField(_("LAS-XD code"), max_length=30, help_text=_("For example: LAS-XD 123"))
    address = models.CharField(_("address"), max_length=250)
    phone = models.CharField(_("telephone"), max_length=40, blank=True)
    email = models.EmailField(_("email"), max_length=100, blank=True)
    place = models.CharField(
        _("place of issue"),
        max_length=60,
        blank=True,
        help_text=_("Printed before the date, above the signatures."),
    )
    head = models.CharField(_("head of laboratory"), max_length=100, blank=True)
    director = models.CharField(_("director"), max_length=100, blank=True)
    signature_boxes = models.JSONField(_("signature boxes"), default=list, blank=True)  # see `signers.py`
    form_code = models.CharField(
        _("form code"),
        max_length=MAX_FORM_CODE_LENGTH,
        blank=True,
        help_text=_("Of your quality system, such as BM-7.8-01."),
    )
    form_codes = models.JSONField(_("form codes of methods"), default=dict, blank=True)  # by the kind's slug
    footer = models.CharField(_("footer of reports"), max_length=150, blank=True)
    typeface = models.CharField(
        _("typeface of reports"), max_length=5, choices=Typeface, default=Typeface.SERIF, blank=True
    )
    site_url = models.CharField(
        _("address of LabDat"),
        max_length=120,
        blank=True,
        validators=[RegexValidator(r"^https?://[A-Za-z0-9.:\[\]-]+/?\Z", _("Give it as in https://lab.example.vn"))],
        help_text=_("QR codes on labels and reports lead here, so give the address that their readers can reach."),
    )
    logo = models.CharField(_("logo"), max_length=100, blank=True, editable=False)
    report_language = models.CharField(
        _("report language"), max_length=5, choices=ReportLanguage, default=ReportLanguage.VIETNAMESE
    )
    sample_pattern = models.CharField(
        _("pattern of sample numbers"), max_length=40, default="M{yy}-{seq:4}", validators=[validate_pattern]
    )
    report_pattern = models.CharField(
        _("pattern of report numbers"),
        max_length=40,
        default="{seq:4}/{year}/{lab}",
        validators=[validate_pattern],
        help_text=_(
            "{seq:4} is the running number in four digits, {year} or {yy} the year, and {lab} the LAS-XD code. "
            "With a year in the pattern, numbering starts again each January."
        ),
    )
    designations = models.JSONField(_("editions of standards"), default=dict, blank=True)
    standards = models.JSONField(_("default standards"), default=dict, blank=True)  # see `standards.py`
    tolerances = models.JSONField(_("limits of checks"), default=dict, blank=True)
    is_demo = models.BooleanField(_("simulated"), default=False, editable=False)

    station: Station | None = None  # see `at`

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="accounts_one_laboratory")]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("accounts:laboratory")

    @classmethod
    def current(cls) -> "Laboratory":
        return cls.objects.get()

    def at(self, station: Station | None) -> "Laboratory":
        """Return the profile as a station's papers print it. It is a copy, and not for saving."""
        if station is None:
            return self
        profile = copy(self)
        profile.station, profile.address, profile.place = station, station.address, station.place
        profile.phone, profile.head = station.phone or self.phone, station.head or self.head
        return profile

    @cached_property
    def public_url(self) -> str:
        """The address to print and send, or "" if others could not open it. The demo is tried on its server."""
        if self.is_demo:
            return self.site_url.rstrip("/") or "http://localhost:8000"
        return self.site_url.rstrip("/") if opens_elsewhere(self.site_url) and not why_unserved(self.site_url) else ""

    def url_of(self, path: str) -> str:
        """Return the whole address of `path`, or "" if the laboratory has no public address."""
        return self.public_url and self.public_url + path

    def form_code_of(self, kind: str) -> str:
        return str(self.form_codes.get(kind) or self.form_code)

    @staticmethod
    def form_codes_in_words(codes: dict[str, str]) -> str:
        titles = dict(registry.choices())
        return "; ".join(f"{titles.get(kind, kind)}: {code}" for kind, code in codes.items())

    def designation_of(self, standard: Standard) -> str:
        return str(self.designations.get(standard.key) or standard.designation)
