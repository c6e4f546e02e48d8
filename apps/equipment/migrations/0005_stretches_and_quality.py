from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import apps.core.columns


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0009_stretches_and_quality"),
        ("equipment", "0004_categories_from_a_function"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="equipment",
            name="equipment_tin_code",
        ),
        migrations.AddField(
            model_name="calibration",
            name="coverage_factor",
            field=apps.core.columns.ReadingField(
                help_text="2 if left blank.",
                validators=[
                    django.core.validators.MinValueValidator(Decimal("1")),
                    django.core.validators.MaxValueValidator(Decimal("15")),
                ],
                verbose_name="coverage factor k",
            ),
        ),
        migrations.AddField(
            model_name="calibration",
            name="points",
            field=models.JSONField(blank=True, default=list, verbose_name="measured points"),
        ),
        migrations.AddField(
            model_name="calibration",
            name="uncertainty",
            field=apps.core.columns.ReadingField(
                validators=[
                    django.core.validators.MinValueValidator(Decimal("0.000001")),
                    django.core.validators.MaxValueValidator(Decimal("10000")),
                ],
                verbose_name="expanded uncertainty U",
            ),
        ),
        migrations.AddField(
            model_name="calibration",
            name="uncertainty_pct",
            field=apps.core.columns.ReadingField(
                help_text="Of the reading. If the certificate gives both, they are added.",
                validators=[
                    django.core.validators.MinValueValidator(Decimal("0.00001")),
                    django.core.validators.MaxValueValidator(Decimal("20")),
                ],
                verbose_name="relative expanded uncertainty (%)",
            ),
        ),
        migrations.AddField(
            model_name="calibration",
            name="unit",
            field=models.CharField(blank=True, editable=False, max_length=10, verbose_name="unit"),
        ),
        migrations.AddField(
            model_name="equipment",
            name="station",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="equipment",
                to="accounts.station",
                verbose_name="station",
            ),
        ),
        migrations.AlterField(
            model_name="calibration",
            name="passed",
            field=models.BooleanField(blank=True, choices=[(True, "Pass"), (False, "Fail")], verbose_name="outcome"),
        ),
        migrations.AddConstraint(
            model_name="equipment",
            constraint=models.UniqueConstraint(
                condition=models.Q(("category", "tin"), ("station", None)), fields=("key",), name="equipment_tin_code"
            ),
        ),
        migrations.AddConstraint(
            model_name="equipment",
            constraint=models.UniqueConstraint(
                condition=models.Q(("category", "tin")), fields=("key", "station"), name="equipment_station_tin_code"
            ),
        ),
    ]
