import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("sheets", "0012_stretches_and_quality"),
    ]

    operations = [
        migrations.CreateModel(
            name="BlindSubmission",
            fields=[
                (
                    "repeat",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="blind_submission",
                        serialize=False,
                        to="sheets.sheet",
                    ),
                ),
                ("cells", models.JSONField()),
                ("outcome", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="Plan",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                ("kind", models.CharField(max_length=40, verbose_name="test")),
                (
                    "every",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="repeat one test in every",
                    ),
                ),
                ("is_active", models.BooleanField(default=True, verbose_name="in use")),
                ("counted", models.PositiveSmallIntegerField(default=0, editable=False)),
                ("is_served", models.BooleanField(default=False, editable=False)),
            ],
            options={
                "verbose_name": "plan of repeats",
                "ordering": ["kind"],
                "constraints": [models.UniqueConstraint(fields=("kind",), name="repeats_plan_once")],
            },
        ),
    ]
