from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import apps.core.columns


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0009_stretches_and_quality"),
        ("samples", "0008_stretches_and_quality"),
        ("sheets", "0012_stretches_and_quality"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="LabRequest",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                ("place", models.CharField(blank=True, max_length=100, verbose_name="place")),
                ("place_key", models.CharField(blank=True, editable=False, max_length=300)),
                (
                    "from_m",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=9,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("9999999")),
                        ],
                        verbose_name="from chainage",
                    ),
                ),
                (
                    "to_m",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=9,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("9999999")),
                        ],
                        verbose_name="to chainage",
                    ),
                ),
                ("number", models.CharField(editable=False, max_length=30, unique=True, verbose_name="request number")),
                ("requested_by", models.CharField(blank=True, max_length=100, verbose_name="person asking")),
                ("phone", models.CharField(blank=True, max_length=40, verbose_name="telephone")),
                ("reference", models.CharField(blank=True, max_length=60, verbose_name="their own reference")),
                ("wanted_on", models.DateField(blank=True, null=True, verbose_name="day wanted")),
                ("wanted_time", models.TimeField(blank=True, null=True, verbose_name="time wanted")),
                (
                    "notes",
                    models.TextField(
                        blank=True,
                        max_length=1000,
                        validators=[django.core.validators.MaxLengthValidator(1000)],
                        verbose_name="notes",
                    ),
                ),
                ("tests", models.JSONField(blank=True, default=list, verbose_name="tests")),
                ("source", models.CharField(blank=True, max_length=150, verbose_name="source of material")),
                (
                    "witness",
                    models.CharField(
                        blank=True, help_text="Name and organisation.", max_length=150, verbose_name="witnessed by"
                    ),
                ),
                (
                    "layer_number",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(300),
                        ],
                        verbose_name="layer number",
                    ),
                ),
                (
                    "side",
                    models.CharField(
                        choices=[("whole", "Whole width"), ("left", "Left side"), ("right", "Right side")],
                        default="whole",
                        max_length=5,
                        verbose_name="side",
                    ),
                ),
                (
                    "thickness_cm",
                    models.DecimalField(
                        blank=True,
                        decimal_places=1,
                        max_digits=8,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("2")),
                            django.core.validators.MaxValueValidator(Decimal("200")),
                        ],
                        verbose_name="thickness (cm)",
                    ),
                ),
                (
                    "width_m",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=9,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.2")),
                            django.core.validators.MaxValueValidator(Decimal("500")),
                        ],
                        verbose_name="width (m)",
                    ),
                ),
                ("material", models.CharField(blank=True, max_length=150, verbose_name="material")),
                (
                    "sample_count",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="number of samples",
                    ),
                ),
                (
                    "sampled_by",
                    models.CharField(
                        choices=[("client", "The client"), ("laboratory", "The laboratory")],
                        default="client",
                        max_length=20,
                        verbose_name="sampled by",
                    ),
                ),
                (
                    "mass_kg",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.01")),
                            django.core.validators.MaxValueValidator(Decimal("5000")),
                        ],
                        verbose_name="mass of each sample (kg)",
                    ),
                ),
                (
                    "stands_for_m3",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("1")),
                            django.core.validators.MaxValueValidator(Decimal("10000000")),
                        ],
                        verbose_name="quantity that each stands for (m³)",
                    ),
                ),
                ("scheduled_on", models.DateField(blank=True, db_index=True, null=True, verbose_name="day scheduled")),
                ("scheduled_time", models.TimeField(blank=True, null=True, verbose_name="time scheduled")),
                ("assigned_at", models.DateTimeField(blank=True, db_index=True, editable=False, null=True)),
                ("keeps_station", models.BooleanField(default=False, editable=False)),
                (
                    "compaction_test",
                    models.PositiveBigIntegerField(blank=True, null=True, verbose_name="compaction test"),
                ),
                (
                    "staff_notes",
                    models.TextField(
                        blank=True,
                        help_text="The client does not see these.",
                        max_length=1000,
                        validators=[django.core.validators.MaxLengthValidator(1000)],
                        verbose_name="laboratory's own notes",
                    ),
                ),
                ("is_opened", models.BooleanField(default=False, editable=False)),
                (
                    "closed_as",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("new", "New"),
                            ("scheduled", "Scheduled"),
                            ("testing", "Being tested"),
                            ("submitted", "Awaiting approval"),
                            ("reported", "Report issued"),
                            ("delivered", "Report delivered"),
                            ("declined", "Declined"),
                            ("cancelled", "Cancelled"),
                        ],
                        editable=False,
                        max_length=9,
                        verbose_name="status",
                    ),
                ),
                ("closed_because", models.TextField(blank=True, editable=False, verbose_name="reason")),
                (
                    "created_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, editable=False, verbose_name="date of the request"
                    ),
                ),
                (
                    "client",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="samples.client",
                        verbose_name="client",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="requests",
                        to="samples.project",
                        verbose_name="project",
                    ),
                ),
                (
                    "retest_of",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="samples.layer",
                        verbose_name="failed layer to retest",
                    ),
                ),
                (
                    "sheets",
                    models.ManyToManyField(
                        editable=False, related_name="requests", to="sheets.sheet", verbose_name="data sheets"
                    ),
                ),
                (
                    "station",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="requests",
                        to="accounts.station",
                        verbose_name="station",
                    ),
                ),
                (
                    "technician",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="technician",
                    ),
                ),
                (
                    "work_item",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="requests",
                        to="samples.workitem",
                        verbose_name="work item",
                    ),
                ),
            ],
            options={
                "verbose_name": "request",
                "ordering": ["-id"],
                "indexes": [
                    models.Index(
                        condition=models.Q(("closed_as", ""), ("is_opened", False)),
                        fields=["id"],
                        name="requests_unopened",
                    )
                ],
            },
        ),
    ]
