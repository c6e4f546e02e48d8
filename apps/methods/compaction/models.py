from django.db import models
from django.db.models.functions import Cast

from apps.core.columns import ReadingField
from apps.methods.compaction.calculation.methods import TCVN_METHODS
from apps.sheets.columns import PerSheet, Row, Specimen, not_negative, one_of


class CompactionTest(PerSheet):
    standard = models.CharField(max_length=20, blank=True)
    method = models.CharField(max_length=4, blank=True)
    curve = models.CharField(max_length=20, blank=True)
    particle_density_g_cm3 = ReadingField()

    oversize_percent = ReadingField()
    oversize_bulk_gravity = ReadingField()
    oversize_source = models.BigIntegerField(null=True)
    oversize_moisture_pct = ReadingField()
    oversize_wet_g = ReadingField()
    oversize_fine_wet_g = ReadingField()
    oversize_fine_moisture_pct = ReadingField()
    oversize_max_size_mm = ReadingField()
    graded_over_4_75_mm_pct = ReadingField()
    graded_over_19_mm_pct = ReadingField()

    peak_moisture_pct = ReadingField()
    peak_dry_density_g_cm3 = ReadingField()
    peak_reason = models.TextField(blank=True)

    preparation_soil = models.CharField(max_length=20, blank=True)
    preparation_use = models.CharField(max_length=20, blank=True)
    preparation_max_size_mm = ReadingField()
    preparation_over_4_75_mm_pct = ReadingField()
    preparation_over_19_mm_pct = ReadingField()
    preparation_present_moisture_pct = ReadingField()
    preparation_portion_g = ReadingField()
    preparation_first_moisture_pct = ReadingField()
    preparation_step_pct = ReadingField()

    class Meta:
        constraints = [
            one_of("method", *TCVN_METHODS),
            one_of("curve", "makima", "spline", "cubic", "manual"),
            not_negative("oversize_percent", "oversize_bulk_gravity", "oversize_wet_g", "oversize_fine_wet_g"),
        ]


class CompactionPoint(Specimen):
    parent = models.ForeignKey(CompactionTest, models.CASCADE, related_name="points")
    mould_no = models.CharField(max_length=20, blank=True)
    mould_g = ReadingField()
    mould_cm3 = ReadingField()
    mould_soil_g = ReadingField()
    tin_no = models.CharField(max_length=20, blank=True)
    tin_g = ReadingField()
    wet_g = ReadingField()
    dry_g = ReadingField()
    second_tin_no = models.CharField(max_length=20, blank=True)
    second_tin_g = ReadingField()
    second_wet_g = ReadingField()
    second_dry_g = ReadingField()
    moisture_pct = ReadingField()
    dry_density_g_cm3 = ReadingField()

    class Meta(Row.Meta):
        constraints = [
            *Row.Meta.constraints,
            not_negative(
                *("mould_g", "mould_cm3", "mould_soil_g", "tin_g", "wet_g", "dry_g", "moisture_pct"),
                *("second_tin_g", "second_wet_g", "second_dry_g"),
            ),
        ]


class CompactionResult(PerSheet):
    optimum_moisture_pct = models.FloatField(null=True)
    max_dry_density_g_cm3 = models.FloatField(null=True)
    oversize_pct = models.FloatField(null=True)
    corrected_optimum_moisture_pct = models.FloatField(null=True)
    corrected_max_dry_density_g_cm3 = models.FloatField(null=True)


class BulkGravityTest(PerSheet):
    standard = models.CharField(max_length=20, blank=True)
    sieve_mm = models.CharField(max_length=4, blank=True)
    max_size_mm = ReadingField()
    made_by = models.CharField(max_length=20, blank=True)

    class Meta:
        constraints = [one_of("sieve_mm", "4.75", "19"), one_of("made_by", "one-technician", "two-laboratories")]


class BulkGravityDetermination(Specimen):
    parent = models.ForeignKey(BulkGravityTest, models.CASCADE, related_name="determinations")
    surface_dry_g = ReadingField()
    in_water_g = ReadingField()
    dry_g = ReadingField()

    class Meta(Row.Meta):
        constraints = [*Row.Meta.constraints, not_negative("surface_dry_g", "in_water_g", "dry_g")]


class BulkGravityResult(PerSheet):
    bulk_gravity = models.FloatField(null=True)


class FieldDensityTest(PerSheet):
    source = models.BigIntegerField(null=True)
    source_note = models.TextField(blank=True)
    standard = models.CharField(max_length=20, blank=True)
    method = models.CharField(max_length=4, blank=True)
    max_dry_density_g_cm3 = ReadingField()
    optimum_moisture_pct = ReadingField()
    bulk_gravity = ReadingField()
    gravity_source = models.BigIntegerField(null=True)
    correction = models.CharField(max_length=10, blank=True)
    required_k_pct = ReadingField()
    sand_density_g_cm3 = ReadingField()
    cone_sand_g = ReadingField()
    laboratory_oversize_pct = ReadingField()
    laboratory_max_size_mm = ReadingField()
    short_share_pct = ReadingField()
    short_by_pct = ReadingField()
    blank_share = models.CharField(max_length=10, blank=True)
    max_size_mm = ReadingField()
    cone_no = models.CharField(max_length=20, blank=True)
    density_method = models.CharField(max_length=100, blank=True)
    ring_g = ReadingField()
    ring_cm3 = ReadingField()

    class Meta:
        constraints = [
            one_of("method", *TCVN_METHODS),
            one_of("correction", "first", "second"),
            one_of("blank_share", "measure", "none", "laboratory"),
            not_negative("max_dry_density_g_cm3", "required_k_pct", "sand_density_g_cm3", "cone_sand_g"),
        ]


class FieldPoint(Specimen):
    parent = models.ForeignKey(FieldDensityTest, models.CASCADE, related_name="points")
    chainage = ReadingField()  # in metres
    offset = models.CharField(max_length=30, blank=True)
    layer = models.CharField(max_length=30, blank=True)
    day = models.DateField(null=True)
    sand_before_g = ReadingField()
    sand_after_g = ReadingField()
    soil_g = ReadingField()
    wet_density_g_cm3 = ReadingField()
    moisture_pct = ReadingField()
    tin_no = models.CharField(max_length=20, blank=True)
    tin_g = ReadingField()
    wet_g = ReadingField()
    dry_g = ReadingField()
    oversize_pct = ReadingField()
    fine_wet_g = ReadingField()
    fine_moisture_pct = ReadingField()
    oversize_wet_g = ReadingField()
    oversize_moisture_pct = ReadingField()
    ring_g = ReadingField()
    ring_cm3 = ReadingField()
    ring_soil_g = ReadingField()

    class Meta(Row.Meta):
        indexes = [models.Index(Cast("chainage", models.FloatField()), name="compaction_point_chainage")]
        constraints = [
            *Row.Meta.constraints,
            not_negative("chainage", "sand_before_g", "sand_after_g", "soil_g", "wet_density_g_cm3", "moisture_pct"),
        ]


class FieldDensityResult(PerSheet):
    lowest_k_pct = models.FloatField(null=True)
    mean_k_pct = models.FloatField(null=True)
    failed_points = models.PositiveSmallIntegerField(null=True)


class ConeCalibration(PerSheet):
    sand = models.CharField(max_length=100, blank=True)
    container_cm3 = ReadingField()


class ConeTrial(Specimen):
    parent = models.ForeignKey(ConeCalibration, models.CASCADE, related_name="trials")
    cone_before_g = ReadingField()
    cone_after_g = ReadingField()
    container_before_g = ReadingField()
    container_after_g = ReadingField()


class ConeResult(PerSheet):
    sand_density_g_cm3 = models.FloatField(null=True)
    cone_sand_g = models.FloatField(null=True)
