from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("samples", "0008_stretches_and_quality"),
        ("sheets", "0012_stretches_and_quality"),
    ]

    operations = [
        migrations.CreateModel(
            name="Summary",
            fields=[
                (
                    "sheet",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="%(class)s",
                        serialize=False,
                        to="sheets.sheet",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Stretch",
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
                (
                    "side",
                    models.CharField(
                        choices=[("whole", "Whole width"), ("left", "Left side"), ("right", "Right side")],
                        default="whole",
                        max_length=5,
                        verbose_name="side",
                    ),
                ),
                ("places", models.JSONField(blank=True, default=list, verbose_name="further places")),
                ("basis", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "sample",
                    models.OneToOneField(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stretch",
                        to="samples.sample",
                    ),
                ),
                (
                    "work_item",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stretches",
                        to="samples.workitem",
                        verbose_name="work item",
                    ),
                ),
            ],
            options={
                "verbose_name": "stretch summary",
                "ordering": ["-id"],
            },
        ),
    ]
