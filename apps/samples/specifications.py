"""The limits that a material must meet. `apps.methods.material` validates them, edits them and judges by them."""

from collections.abc import Mapping

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.audit.models import Record
from apps.core.columns import ReadingField, between, refuse_grouped
from apps.core.conditions import with_conditions
from apps.web import slots

MAX_BANDS, MAX_REQUIREMENTS = 20, 40
STRESSES = ("confining_kpa", "max_stress_kpa")  # which a limit on the resilient modulus states


def result_limited_by(requirement: Mapping[str, str]) -> str:
    """Return the name of a requirement's result, with the stresses at which it is read."""
    return with_conditions(requirement["result"], [requirement[name] for name in STRESSES if name in requirement])


class Specification(Record):
    name = models.CharField(_("name"), max_length=150, unique=True)
    reference = models.CharField(
        _("taken from"), max_length=200, blank=True, help_text=_("The contract or the standard, with its clause.")
    )
    groups = models.CharField(
        _("AASHTO groups allowed"),
        max_length=100,
        blank=True,
        help_text=_("For example: A-1, A-2-4, A-3. Blank allows any."),
    )
    # Numbers are text, so that they keep their digits.
    # A requirement has `result`, `least`, `most`, and perhaps `STRESSES`.
    # A band has `size_mm`, `least_pct` and `most_pct`.
    requirements = models.JSONField(_("limits on results"), default=list, blank=True)
    envelope = models.JSONField(_("grading envelope"), default=list, blank=True)
    one_set_per_m3 = ReadingField(
        _("one set of tests for each (m³)"),
        validators=[*between(10, 10_000_000), refuse_grouped],
        help_text=_("Placed from one source. Blank counts no sets."),
    )

    searched = ("name", "reference")

    class Meta:
        verbose_name = _("specification")
        ordering = ["search_text", "id"]

    def __str__(self) -> str:
        return self.name

    @property
    def citation(self) -> str:
        return f"{self.name} ({self.reference})" if self.reference else self.name

    @property
    def built_in_requirements(self) -> list[dict[str, str]]:
        return [each for each in self.requirements if "." not in each["result"]]

    @property
    def other_requirements(self) -> list[dict[str, str]]:
        """The limits on results that are named `KIND.RESULT`, as a summary's rows hold them."""
        return [
            {name: text for name, text in each.items() if name not in STRESSES} | {"result": result_limited_by(each)}
            for each in self.requirements
            if "." in each["result"]
        ]

    def get_absolute_url(self) -> str:
        return slots.url("specification", self.pk)
