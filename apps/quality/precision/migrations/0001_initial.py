from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import apps.core.columns


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("sheets", "0012_stretches_and_quality"),
    ]

    operations = [
        migrations.CreateModel(
            name="Control",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                ("kind_slug", models.CharField(db_column="kind", max_length=40, verbose_name="Test")),
                ("result", models.CharField(max_length=100, verbose_name="Result")),
                (
                    "is_relative",
                    models.BooleanField(
                        default=False,
                        help_text="Differences, the standard deviation and the limit are then percentages of each pair's mean.",
                        verbose_name="Scatter grows with the result",
                    ),
                ),
                (
                    "limit",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("1E-15")),
                            django.core.validators.MaxValueValidator(Decimal("1000000000.0")),
                        ],
                        verbose_name="The laboratory's limit on a difference",
                    ),
                ),
            ],
            options={
                "verbose_name": "limit on repeats",
                "constraints": [
                    models.UniqueConstraint(fields=("kind_slug", "result"), name="precision_control_result")
                ],
            },
        ),
        migrations.CreateModel(
            name="ProficiencyTest",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                ("kind_slug", models.CharField(db_column="kind", max_length=40, verbose_name="Test")),
                ("result", models.CharField(max_length=100, verbose_name="Result")),
                ("scheme", models.CharField(max_length=200, verbose_name="Scheme")),
                ("round", models.CharField(blank=True, max_length=60, verbose_name="Round")),
                ("tested_on", models.DateField(verbose_name="Date")),
                (
                    "assigned_value",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("-1000000000.0")),
                            django.core.validators.MaxValueValidator(Decimal("1000000000.0")),
                        ],
                        verbose_name="Assigned value",
                    ),
                ),
                (
                    "standard_deviation",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("1E-15")),
                            django.core.validators.MaxValueValidator(Decimal("1000000000.0")),
                        ],
                        verbose_name="Standard deviation for assessment",
                    ),
                ),
                (
                    "value",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("-1000000000.0")),
                            django.core.validators.MaxValueValidator(Decimal("1000000000.0")),
                        ],
                        verbose_name="The laboratory's value",
                    ),
                ),
                ("withdrawn_because", models.TextField(blank=True, verbose_name="Reason for withdrawing")),
                (
                    "sheet",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="sheets.sheet",
                        verbose_name="Sheet",
                    ),
                ),
            ],
            options={
                "verbose_name": "proficiency test",
                "ordering": ["-tested_on", "-id"],
            },
        ),
    ]
