import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Budget",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                ("kind_slug", models.CharField(db_column="kind", max_length=40, verbose_name="Test")),
                ("kind_key", models.CharField(blank=True, max_length=64, verbose_name="Version of the method")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("approved", "Approved"),
                            ("superseded", "Superseded"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="draft",
                        max_length=12,
                        verbose_name="Status",
                    ),
                ),
                ("figures", models.JSONField(blank=True, default=list, verbose_name="Figures for results")),
                ("inputs", models.JSONField(blank=True, default=list, verbose_name="Figures for typed values")),
                ("repeats", models.JSONField(blank=True, default=list)),
                ("approved_at", models.DateTimeField(blank=True, null=True, verbose_name="Time of approval")),
                ("ended_at", models.DateTimeField(blank=True, null=True, verbose_name="In force until")),
                ("withdrawn_because", models.TextField(blank=True, verbose_name="Reason for withdrawing")),
                (
                    "approved_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="Approved by",
                    ),
                ),
            ],
            options={
                "verbose_name": "budget of uncertainty",
                "ordering": ["-id"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("status__in", ["draft", "approved"])),
                        fields=("kind_slug", "status"),
                        name="uncertainty_budget_one_of_a_kind",
                        violation_error_message="This test already has a draft budget.",
                    )
                ],
            },
        ),
    ]
