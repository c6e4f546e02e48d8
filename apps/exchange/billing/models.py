from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.audit.models import Record
from apps.core.i18n import display
from apps.samples.models import Project


class Billing(Record):
    """A mark that a project's tests are billed: those made up to `last_day`, and approved by `as_of`."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="billings", verbose_name=_("project"))
    last_day = models.DateField(_("billed up to"))
    as_of = models.DateTimeField(_("tests approved by"), default=timezone.now)
    reference = models.CharField(_("invoice or note"), max_length=100, blank=True)
    is_withdrawn = models.BooleanField(_("taken back"), default=False, editable=False)

    class Meta:
        verbose_name = _("billing")
        ordering = ["-id"]

    def __str__(self) -> str:
        return display(self.last_day)

    def get_absolute_url(self) -> str:
        return reverse("exchange:billing", args=[self.project_id])
