from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.audit.models import Record
from apps.core import registry
from apps.core.i18n import display
from apps.core.kinds import Kind
from apps.quality.uncertainty.scatter import Figure, Repeats
from apps.sheets.models import Sheet, Status


class State(models.TextChoices):
    DRAFT = "draft", _("Draft")
    APPROVED = "approved", _("Approved")
    SUPERSEDED = "superseded", _("Superseded")
    WITHDRAWN = "withdrawn", pgettext_lazy("budget", "Withdrawn")


class Budget(Record):
    """What a kind's uncertainty takes from outside a sheet. The instruments' part is worked out for each sheet."""

    kind_slug = models.CharField(_("Test"), max_length=40, db_column="kind")
    kind_key = models.CharField(_("Version of the method"), max_length=64, blank=True)
    status = models.CharField(_("Status"), max_length=12, choices=State, default=State.DRAFT)
    # Lists of `Figure`: for the scatter of results, and for readings that no instrument or approved test accounts for.
    figures = models.JSONField(_("Figures for results"), default=list, blank=True)
    inputs = models.JSONField(_("Figures for typed values"), default=list, blank=True)
    repeats = models.JSONField(default=list, blank=True)  # a list of `Repeats`, which follows the sheets until approval
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Approved by")
    )
    approved_at = models.DateTimeField(_("Time of approval"), null=True, blank=True)
    ended_at = models.DateTimeField(_("In force until"), null=True, blank=True)
    withdrawn_because = models.TextField(_("Reason for withdrawing"), blank=True)

    derived = ("kind_key", "repeats")

    class Meta:
        ordering = ["-id"]
        verbose_name = _("budget of uncertainty")
        constraints = [
            models.UniqueConstraint(
                fields=["kind_slug", "status"],
                condition=Q(status__in=[State.DRAFT, State.APPROVED]),
                name="uncertainty_budget_one_of_a_kind",
                violation_error_message=_("This test already has a draft budget."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.kind.title} · {_('Budget no.')} {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("uncertainty:budget", args=[self.pk])

    @property
    def kind(self) -> Kind:
        return registry.get(self.kind_slug, self.kind_key)

    @property
    def is_draft(self) -> bool:
        return self.status == State.DRAFT

    @property
    def result_figures(self) -> dict[str, Figure]:
        return {each["quantity"]: Figure(**each) for each in self.figures}

    @property
    def input_figures(self) -> dict[str, Figure]:
        return {each["quantity"]: Figure(**each) for each in self.inputs}

    @property
    def scatters(self) -> list[Repeats]:
        return [Repeats(**each) for each in self.repeats]

    @staticmethod
    def kind_slug_in_words(slug: str) -> str:
        return str(dict(registry.choices()).get(slug, slug))

    @staticmethod
    def figures_in_words(figures: list[dict[str, Any]]) -> str:
        """Word figures for the history, which knows no kind. A quantity takes the first built-in label of its name."""
        schemas = [kind.schema for kind in registry.built_in()]

        def worded(each: Figure) -> str:
            fields = (one.results.get(each.quantity) or one.inputs.get(each.quantity) for one in schemas)
            label = next((field.label for field in fields if field), each.quantity)
            return f"{label}: {display(Decimal(each.value))}{' %' * each.is_relative} ({each.wording}, {each.source})"

        return "; ".join(worded(Figure(**each)) for each in figures)

    inputs_in_words = figures_in_words

    def suits(self, kind: Kind) -> bool:
        """Whether this version of its kind calculates as the one that it was made for."""
        return kind.comparing.calculation == self.kind.comparing.calculation

    @property
    def is_outdated(self) -> bool:
        return not self.suits(registry.get(self.kind_slug))


def standing_sheets(budgets: Iterable[Budget]) -> set[int]:
    """Return the ids of sheets whose tests are still approved, as they were or amended, among these budgets' pairs."""
    used = {pk for budget in budgets for each in budget.scatters for pair in each.sheets for pk in pair}
    related = Sheet.objects.filter(sample__in=Sheet.objects.filter(pk__in=used).values("sample"))
    rows = related.filter(sample__cancelled_because="").order_by("-pk").values_list("pk", "amends", "status")
    standing: set[int] = set()
    for pk, amends, status in rows:  # an amendment comes before what it amends
        if status == Status.APPROVED or pk in standing:
            standing |= {pk, amends or pk}
    return standing
