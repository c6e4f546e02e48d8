from django.db import models

from apps.core.columns import ReadingField
from apps.sheets.columns import PerSheet, Row, Specimen, not_negative


class SpecificGravityTest(PerSheet):
    tolerances_spread = ReadingField()


class Flask(Specimen):
    parent = models.ForeignKey(SpecificGravityTest, models.CASCADE, related_name="determinations")
    flask_no = models.CharField(max_length=20, blank=True)
    dry_g = ReadingField()
    flask_water_g = ReadingField()
    flask_soil_water_g = ReadingField()
    temperature_c = ReadingField()

    class Meta(Row.Meta):
        constraints = [*Row.Meta.constraints, not_negative("dry_g", "flask_water_g", "flask_soil_water_g")]


class SpecificGravityResult(PerSheet):
    specific_gravity = models.FloatField(null=True)
