from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import Laboratory
from apps.accounts.signers import OF_A_PROJECT
from apps.audit.models import Record
from apps.core.findings import StoredGuardBand


class Client(Record):
    name = models.CharField(_("name"), max_length=200)
    address = models.CharField(_("address"), max_length=250, blank=True)
    contact = models.CharField(_("contact person"), max_length=100, blank=True)
    phone = models.CharField(_("telephone"), max_length=40, blank=True)
    email = models.EmailField(_("email"), max_length=100, blank=True)
    tax_code = models.CharField(_("tax code"), max_length=20, blank=True)

    searched = ("name", "address", "contact", "phone", "email", "tax_code")

    class Meta:
        verbose_name = _("client")
        ordering = ["search_text", "id"]  # by name, with Đ among the Ds on any database

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("samples:client", args=[self.pk])


class Project(Record):
    client = models.ForeignKey(Client, models.PROTECT, related_name="projects", verbose_name=_("client"))
    name = models.CharField(_("name"), max_length=250)
    code = models.CharField(_("short code"), max_length=30, blank=True)
    contract = models.CharField(_("contract"), max_length=100, blank=True)
    location = models.CharField(_("location"), max_length=250, blank=True)
    owner = models.CharField(_("project owner"), max_length=200, blank=True)
    contractor = models.CharField(_("contractor"), max_length=200, blank=True)
    consultant = models.CharField(_("supervising consultant"), max_length=200, blank=True)
    co_signers = models.JSONField(_("further signature boxes"), default=list, blank=True)
    standards = models.JSONField(_("default standards"), default=dict, blank=True)  # see `accounts/standards.py`
    reports_uncertainty = models.BooleanField(_("its reports state uncertainty"), default=False)
    # Only a supervisor sets these two, in `quality/guard_bands`.
    guard_band_multiple = models.DecimalField(
        _("guard band, as a multiple of U"), max_digits=3, decimal_places=2, null=True, blank=True, editable=False
    )
    guard_band_agreement = models.CharField(
        _("agreement on the guard band"), max_length=200, blank=True, editable=False
    )
    is_open = models.BooleanField(_("takes new samples"), default=True)

    searched = ("name", "code", "contract", "location")

    class Meta:
        verbose_name = _("project")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("samples:project", args=[self.pk])

    def clean(self) -> None:
        self.co_signers = [each.value for each in OF_A_PROJECT if each in (self.co_signers or ())]
        if self.guard_band and not self.reports_uncertainty:
            raise ValidationError({"reports_uncertainty": _("The project has a guard band, so its reports state U.")})

    @property
    def guard_band(self) -> StoredGuardBand | None:
        if self.guard_band_multiple is None:
            return None
        return {"multiple": f"{self.guard_band_multiple.normalize():f}", "agreement": self.guard_band_agreement}

    def standards_in(self, laboratory: Laboratory) -> dict[str, str]:
        """Return the standards that new sheets start with: the project's choices, or else the laboratory's."""
        return {**laboratory.standards, **self.standards}
