from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import apps.core.columns


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Client",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("address", models.CharField(blank=True, max_length=250, verbose_name="address")),
                ("contact", models.CharField(blank=True, max_length=100, verbose_name="contact person")),
                ("phone", models.CharField(blank=True, max_length=40, verbose_name="telephone")),
                ("email", models.EmailField(blank=True, max_length=100, verbose_name="email")),
                ("tax_code", models.CharField(blank=True, max_length=20, verbose_name="tax code")),
            ],
            options={
                "verbose_name": "client",
                "ordering": ["search_text", "id"],
            },
        ),
        migrations.CreateModel(
            name="Project",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                ("name", models.CharField(max_length=250, verbose_name="name")),
                ("code", models.CharField(blank=True, max_length=30, verbose_name="short code")),
                ("contract", models.CharField(blank=True, max_length=100, verbose_name="contract")),
                ("location", models.CharField(blank=True, max_length=250, verbose_name="location")),
                ("is_open", models.BooleanField(default=True, verbose_name="takes new samples")),
                (
                    "client",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="projects",
                        to="samples.client",
                        verbose_name="client",
                    ),
                ),
            ],
            options={
                "verbose_name": "project",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="WorkItem",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "required_k_pct",
                    apps.core.columns.ReadingField(
                        help_text="95 for K95. Field density sheets are judged against it.",
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("50")),
                            django.core.validators.MaxValueValidator(Decimal("110")),
                        ],
                        verbose_name="required compaction K (%)",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="work_items",
                        to="samples.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "work item",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Sample",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                (
                    "classification",
                    models.CharField(
                        blank=True, help_text="For example: A-2-4, SM", max_length=60, verbose_name="classification"
                    ),
                ),
                (
                    "specific_gravity",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("1.5")),
                            django.core.validators.MaxValueValidator(Decimal("4")),
                        ],
                        verbose_name="specific gravity",
                    ),
                ),
                (
                    "max_size_mm",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.001")),
                            django.core.validators.MaxValueValidator(Decimal("300")),
                        ],
                        verbose_name="largest grain (mm)",
                    ),
                ),
                (
                    "liquid_limit_pct",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("5")),
                            django.core.validators.MaxValueValidator(Decimal("1000")),
                        ],
                        verbose_name="liquid limit (%)",
                    ),
                ),
                (
                    "plastic_limit_pct",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("1")),
                            django.core.validators.MaxValueValidator(Decimal("500")),
                        ],
                        verbose_name="plastic limit (%)",
                    ),
                ),
                ("is_non_plastic", models.BooleanField(default=False, verbose_name="non-plastic")),
                (
                    "passing_50_mm_pct",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="passing 50 mm (%)",
                    ),
                ),
                (
                    "passing_37_5_mm_pct",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="passing 37.5 mm (%)",
                    ),
                ),
                (
                    "passing_25_mm_pct",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="passing 25 mm (%)",
                    ),
                ),
                (
                    "passing_19_mm_pct",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="passing 19 mm (%)",
                    ),
                ),
                (
                    "passing_9_5_mm_pct",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="passing 9.5 mm (%)",
                    ),
                ),
                (
                    "passing_4_75_mm_pct",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="passing 4.75 mm (%)",
                    ),
                ),
                (
                    "passing_2_mm_pct",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="passing 2 mm (%)",
                    ),
                ),
                (
                    "passing_0_425_mm_pct",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="passing 0.425 mm (%)",
                    ),
                ),
                (
                    "passing_0_075_mm_pct",
                    apps.core.columns.ReadingField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="passing 0.075 mm (%)",
                    ),
                ),
                ("number", models.CharField(editable=False, max_length=250, unique=True, verbose_name="sample number")),
                ("request", models.CharField(blank=True, max_length=60, verbose_name="request number")),
                ("mark", models.CharField(blank=True, max_length=60, verbose_name="client's mark")),
                ("material", models.CharField(max_length=150, verbose_name="material")),
                ("source", models.CharField(blank=True, max_length=150, verbose_name="source of material")),
                (
                    "chainage_m",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=9,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="chainage",
                    ),
                ),
                ("position", models.CharField(blank=True, max_length=100, verbose_name="side or position")),
                ("borehole", models.CharField(blank=True, max_length=40, verbose_name="borehole")),
                (
                    "depth_from_m",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=5,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(500),
                        ],
                        verbose_name="depth from (m)",
                    ),
                ),
                (
                    "depth_to_m",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=5,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(500),
                        ],
                        verbose_name="depth to (m)",
                    ),
                ),
                ("sampled_on", models.DateField(blank=True, null=True, verbose_name="date sampled")),
                (
                    "sampled_by",
                    models.CharField(
                        choices=[("client", "The client"), ("laboratory", "The laboratory")],
                        default="client",
                        max_length=20,
                        verbose_name="sampled by",
                    ),
                ),
                ("sampler_name", models.CharField(blank=True, max_length=100, verbose_name="sampler's name")),
                (
                    "received_on",
                    models.DateField(
                        db_index=True, default=django.utils.timezone.localdate, verbose_name="date received"
                    ),
                ),
                ("condition", models.CharField(blank=True, max_length=150, verbose_name="condition on receipt")),
                ("due_on", models.DateField(blank=True, null=True, verbose_name="due date")),
                (
                    "notes",
                    models.TextField(
                        blank=True,
                        max_length=1000,
                        validators=[django.core.validators.MaxLengthValidator(1000)],
                        verbose_name="notes",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="samples",
                        to="samples.project",
                        verbose_name="project",
                    ),
                ),
                (
                    "work_item",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="samples",
                        to="samples.workitem",
                        verbose_name="work item",
                    ),
                ),
            ],
            options={
                "verbose_name": "sample",
                "ordering": ["-id"],
            },
        ),
        migrations.AddConstraint(
            model_name="workitem",
            constraint=models.UniqueConstraint(fields=("project", "name"), name="samples_work_item_name"),
        ),
        migrations.AddConstraint(
            model_name="sample",
            constraint=models.CheckConstraint(
                condition=models.Q(("depth_to_m__gte", models.F("depth_from_m"))), name="samples_sample_depths"
            ),
        ),
        migrations.AddConstraint(
            model_name="sample",
            constraint=models.CheckConstraint(
                condition=models.Q(("sampled_on__lte", models.F("received_on"))), name="samples_sample_dates"
            ),
        ),
    ]
