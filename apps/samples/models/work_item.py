from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.audit.models import Record
from apps.core.columns import ReadingField, between
from apps.samples.models.project import Project
from apps.samples.specifications import Specification

COMPACTION_METHODS = [
    ("standard", _("Standard effort (any method I)")),
    ("modified", _("Modified effort (any method II)")),
    *((f"{numeral}-{mould}",) * 2 for numeral in ("I", "II") for mould in "ABCD"),
]


class WorkItem(Record):
    """A part of the works, such as a layer of the pavement."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="work_items", verbose_name=_("project"))
    name = models.CharField(_("name"), max_length=200)
    required_k_pct = ReadingField(
        _("required compaction K (%)"),
        validators=between(50, 110),
        help_text=_("95 for K95. Field density sheets are judged against it."),
    )
    points_wanted = models.PositiveSmallIntegerField(
        _("field points wanted"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(60)],
        help_text=_("For each area or length below. With neither, for each layer."),
    )
    per_area_m2 = ReadingField(_("for each area of (m²)"), validators=between(10, 100_000))
    per_length_m = ReadingField(_("for each length of (m)"), validators=between(5, 10_000))
    most_drier_pct = ReadingField(_("moisture below the optimum, at most (%)"), validators=between(0, 15))
    most_wetter_pct = ReadingField(_("moisture above the optimum, at most (%)"), validators=between(0, 15))
    compaction_method = models.CharField(_("compaction method"), max_length=12, blank=True, choices=COMPACTION_METHODS)
    greatest_lift_cm = ReadingField(_("greatest lift (cm)"), validators=between(2, 200))
    beneath = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="above",
        verbose_name=_("work item beneath it"),
        help_text=_("Its layers must be accepted wherever a layer of this one is tested."),
    )
    short_share_pct = ReadingField(
        _("share of points that may fall short (%)"),
        validators=between(1, 50),
        help_text=_("Only if the contract allows it. Blank means that every point must pass."),
    )
    short_by_pct = ReadingField(
        _("by how much K may fall short (%)"), validators=between(0.1, 5), help_text=_("1 lets K95 go down to 94.0.")
    )
    specification = models.ForeignKey(
        Specification,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="work_items",
        verbose_name=_("specification"),
        help_text=_("The material summaries of its samples are judged against it."),
    )

    searched = ("name",)

    class Meta:
        verbose_name = _("work item")
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["project", "name"], name="samples_work_item_name")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("samples:project", args=[self.project_id])

    def clean(self) -> None:
        if (self.per_area_m2 or self.per_length_m) and not self.points_wanted:
            raise ValidationError({"points_wanted": _("Say how many points that area or length takes.")})
        if (self.short_share_pct is None) != (self.short_by_pct is None):
            blank = "short_by_pct" if self.short_by_pct is None else "short_share_pct"
            raise ValidationError({blank: _("Give both the share of points and the amount, or neither.")})
        if self.beneath and self.beneath.project_id != self.project_id:
            raise ValidationError({"beneath": _("This work item belongs to another project.")})
        if self.pk and self._lies_on_itself():
            raise ValidationError({"beneath": _("A work item cannot lie on itself, or on one that lies on it.")})

    def _lies_on_itself(self) -> bool:
        beneath = dict(WorkItem.objects.filter(project=self.project_id).values_list("pk", "beneath"))
        reached = self.beneath_id
        while reached and reached != self.pk:
            reached = beneath.pop(reached, None)
        return reached == self.pk
