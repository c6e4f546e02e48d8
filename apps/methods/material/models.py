from django.db import models

from apps.core.columns import ReadingField
from apps.methods.grading.models import BandRow
from apps.sheets.columns import PerSheet, Row


class MaterialSummary(PerSheet):
    specification = models.TextField(blank=True)
    groups = models.TextField(blank=True)
    required_k_pct = ReadingField()
    chosen_because = models.TextField(blank=True)
    typed_from = models.TextField(blank=True)

    grading_source = models.BigIntegerField(null=True)
    passing_75_mm_pct = ReadingField()
    passing_50_mm_pct = ReadingField()
    passing_37_5_mm_pct = ReadingField()
    passing_25_mm_pct = ReadingField()
    passing_19_mm_pct = ReadingField()
    passing_10_mm_pct = ReadingField()
    passing_9_5_mm_pct = ReadingField()
    passing_4_75_mm_pct = ReadingField()
    passing_2_mm_pct = ReadingField()
    passing_0_5_mm_pct = ReadingField()
    passing_0_425_mm_pct = ReadingField()
    passing_0_25_mm_pct = ReadingField()
    passing_0_1_mm_pct = ReadingField()
    passing_0_075_mm_pct = ReadingField()
    max_size_mm = ReadingField()
    uniformity = ReadingField()
    curvature = ReadingField()

    limits_source = models.BigIntegerField(null=True)
    liquid_limit_pct = ReadingField()
    plastic_limit_pct = ReadingField()
    plasticity_index = ReadingField()

    cone_source = models.BigIntegerField(null=True)
    cone_liquid_limit_pct = ReadingField()
    cone_plastic_limit_pct = ReadingField()
    cone_plasticity_index = ReadingField()

    gravity_source = models.BigIntegerField(null=True)
    specific_gravity = ReadingField()

    compaction_source = models.BigIntegerField(null=True)
    compaction_method = models.CharField(max_length=20, blank=True)
    optimum_moisture_pct = ReadingField()
    max_dry_density_g_cm3 = ReadingField()
    corrected_optimum_moisture_pct = ReadingField()
    corrected_max_dry_density_g_cm3 = ReadingField()

    cbr_source = models.BigIntegerField(null=True)
    cbr_at_95_pct = ReadingField()
    cbr_at_98_pct = ReadingField()
    cbr_at_100_pct = ReadingField()
    cbr_at_required_pct = ReadingField()
    swell_pct = ReadingField()
    cbr_k_pct = ReadingField()
    cbr_density_g_cm3 = ReadingField()


class CurvePoint(Row):
    parent = models.ForeignKey(MaterialSummary, models.CASCADE, related_name="curve")
    size_mm = ReadingField()
    passing_pct = ReadingField()


class Requirement(Row):
    parent = models.ForeignKey(MaterialSummary, models.CASCADE, related_name="requirements")
    result = models.CharField(max_length=40, blank=True)
    least = ReadingField()
    most = ReadingField()


class OtherResult(Row):
    parent = models.ForeignKey(MaterialSummary, models.CASCADE, related_name="others")
    result = models.CharField(max_length=120, blank=True)
    least = ReadingField()
    most = ReadingField()
    source = models.BigIntegerField(null=True)
    found = ReadingField()
    measured = ReadingField()
    poor_fit = ReadingField()


class Band(BandRow):
    parent = models.ForeignKey(MaterialSummary, models.CASCADE, related_name="envelope")


class MaterialResult(PerSheet):
    """A summary's main results. One that is withheld is null, so these text columns allow null."""

    aashto_group = models.CharField(max_length=10, null=True)  # noqa: DJ001
    group_index = models.FloatField(null=True)
    uscs_symbol = models.CharField(max_length=10, null=True)  # noqa: DJ001
    verdict = models.CharField(max_length=16, null=True)  # noqa: DJ001
