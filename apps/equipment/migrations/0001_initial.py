from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import apps.core.columns
import apps.equipment.models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Equipment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                (
                    "category",
                    models.CharField(
                        choices=[
                            ("balance", "Balance"),
                            ("oven", "Oven"),
                            ("mould", "Mould"),
                            ("rammer", "Rammer"),
                            ("sand-cone", "Sand cone"),
                            ("permeameter", "Permeameter"),
                            ("psychrometer", "Psychrometer"),
                            ("scanner", "Psychrometer scanner"),
                            ("rig", "Triaxial rig"),
                            ("load-cell", "Load cell"),
                            ("lvdt", "LVDT"),
                            ("tin", "Tin"),
                            ("other", "Other"),
                        ],
                        max_length=20,
                        verbose_name="category",
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        help_text="As it is marked on the item, and typed on sheets.",
                        max_length=20,
                        validators=[
                            django.core.validators.RegexValidator(
                                "[,;\\n]", "A code cannot hold a comma or a semicolon.", inverse_match=True
                            )
                        ],
                        verbose_name="code",
                    ),
                ),
                ("key", models.CharField(blank=True, editable=False, max_length=60)),
                ("name", models.CharField(blank=True, max_length=100, verbose_name="name")),
                ("make", models.CharField(blank=True, max_length=100, verbose_name="make and model")),
                ("serial", models.CharField(blank=True, max_length=60, verbose_name="serial number")),
                (
                    "range_from",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("-1000000")),
                            django.core.validators.MaxValueValidator(Decimal("10000000")),
                        ],
                        verbose_name="range from",
                    ),
                ),
                (
                    "range_to",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("-1000000")),
                            django.core.validators.MaxValueValidator(Decimal("10000000")),
                        ],
                        verbose_name="range to",
                    ),
                ),
                (
                    "resolution",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="resolution",
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        blank=True, help_text="Of the range and the resolution.", max_length=10, verbose_name="unit"
                    ),
                ),
                (
                    "tare_g",
                    apps.core.columns.ReadingField(
                        help_text="Of a tin or a mould.",
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("20000")),
                        ],
                        verbose_name="empty mass (g)",
                    ),
                ),
                (
                    "volume_cm3",
                    apps.core.columns.ReadingField(
                        help_text="Of a mould.",
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("10")),
                            django.core.validators.MaxValueValidator(Decimal("20000")),
                        ],
                        verbose_name="volume (cm³)",
                    ),
                ),
                (
                    "calibration_days",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="days between calibrations",
                    ),
                ),
                (
                    "check_days",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="days between checks",
                    ),
                ),
                (
                    "check_tests",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="A calibration counts as a check.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="tests between checks",
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("in-service", "In service"),
                            ("out-of-service", "Out of service"),
                            ("retired", "Retired"),
                        ],
                        default="in-service",
                        editable=False,
                        max_length=20,
                        verbose_name="service state",
                    ),
                ),
            ],
            options={
                "verbose_name": "equipment",
                "ordering": ["category", "key", "id"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("category", "tin")), fields=("key",), name="equipment_tin_code"
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("category", "tin"), _negated=True), fields=("key",), name="equipment_code"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="ServiceChange",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("in-service", "In service"),
                            ("out-of-service", "Out of service"),
                            ("retired", "Retired"),
                        ],
                        max_length=20,
                        verbose_name="service state",
                    ),
                ),
                (
                    "since",
                    models.DateField(
                        default=django.utils.timezone.localdate,
                        validators=[apps.equipment.models._not_in_future],
                        verbose_name="since",
                    ),
                ),
                ("cause", models.CharField(max_length=500, verbose_name="reason")),
                (
                    "equipment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="changes",
                        to="equipment.equipment",
                        verbose_name="equipment",
                    ),
                ),
            ],
            options={
                "ordering": ["-since", "-id"],
            },
        ),
        migrations.CreateModel(
            name="Calibration",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[("calibration", "Calibration"), ("check", "Intermediate check")],
                        default="calibration",
                        max_length=12,
                        verbose_name="kind",
                    ),
                ),
                (
                    "done_on",
                    models.DateField(
                        default=django.utils.timezone.localdate,
                        validators=[apps.equipment.models._not_in_future],
                        verbose_name="date",
                    ),
                ),
                ("passed", models.BooleanField(choices=[(True, "Pass"), (False, "Fail")], verbose_name="outcome")),
                (
                    "valid_until",
                    models.DateField(
                        blank=True,
                        help_text="If the certificate names a date. Else the interval sets it.",
                        null=True,
                        verbose_name="valid until",
                    ),
                ),
                ("done_by", models.CharField(blank=True, max_length=150, verbose_name="done by")),
                ("certificate_no", models.CharField(blank=True, max_length=60, verbose_name="certificate number")),
                (
                    "certificate",
                    models.CharField(blank=True, editable=False, max_length=100, verbose_name="certificate"),
                ),
                ("notes", models.CharField(blank=True, max_length=500, verbose_name="notes")),
                ("withdrawn_because", models.TextField(blank=True, editable=False, verbose_name="withdrawn because")),
                (
                    "equipment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="calibrations",
                        to="equipment.equipment",
                        verbose_name="equipment",
                    ),
                ),
            ],
            options={
                "ordering": ["-done_on", "-id"],
                "indexes": [models.Index(fields=["equipment", "-done_on", "-id"], name="equipment_calibration_latest")],
            },
        ),
    ]
