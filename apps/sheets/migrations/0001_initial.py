import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import apps.core.evaluation


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("equipment", "0001_initial"),
        ("samples", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Sheet",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.CharField(max_length=40)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("returned", "Returned"),
                            ("submitted", "Awaiting approval"),
                            ("approved", "Approved"),
                            ("imported", "Imported"),
                            ("superseded", "Superseded"),
                            ("void", "Void"),
                        ],
                        db_index=True,
                        default="draft",
                        max_length=12,
                    ),
                ),
                (
                    "status_reason",
                    models.TextField(blank=True, help_text="Why it was returned or voided, or whence it was imported."),
                ),
                ("status_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("revision", models.PositiveSmallIntegerField(default=1)),
                ("amendment_reason", models.TextField(blank=True)),
                ("tested_on", models.DateField(null=True)),
                ("equipment", models.TextField(blank=True)),
                ("remarks", models.TextField(blank=True)),
                ("reasons", models.JSONField(default=dict)),
                ("origins", models.JSONField(default=dict)),
                ("refused", models.JSONField(default=dict)),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=1, help_text="Rises with every change to what a report prints."
                    ),
                ),
                ("calculated_version", models.PositiveIntegerField(default=0)),
                ("calculation_attempts", models.PositiveSmallIntegerField(default=0)),
                ("calculation_error", models.TextField(blank=True)),
                ("outcome", models.JSONField(default=apps.core.evaluation.empty_outcome)),
                ("snapshot", models.JSONField(null=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("assigned_at", models.DateTimeField(null=True)),
                ("submitted_at", models.DateTimeField(null=True)),
                ("approved_at", models.DateTimeField(null=True)),
                (
                    "amends",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="amendments",
                        to="sheets.sheet",
                    ),
                ),
                (
                    "approved_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "assignee",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "calibrates",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="calibration_sheets",
                        to="equipment.equipment",
                    ),
                ),
                (
                    "calibration",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.calibration",
                    ),
                ),
                ("contributors", models.ManyToManyField(related_name="sheets", to=settings.AUTH_USER_MODEL)),
                ("instruments", models.ManyToManyField(related_name="sheets", to="equipment.equipment")),
                (
                    "sample",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sheets",
                        to="samples.sample",
                    ),
                ),
                (
                    "submitted_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Use",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("is_in_doubt", models.BooleanField(default=False)),
                (
                    "sheet",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="uses", to="sheets.sheet"
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="sheets.sheet"),
                ),
            ],
        ),
        migrations.AddField(
            model_name="sheet",
            name="sources",
            field=models.ManyToManyField(
                related_name="dependants", through="sheets.Use", through_fields=("sheet", "source"), to="sheets.sheet"
            ),
        ),
        migrations.AddIndex(
            model_name="use",
            index=models.Index(condition=models.Q(("is_in_doubt", True)), fields=["sheet"], name="sheets_use_in_doubt"),
        ),
        migrations.AddConstraint(
            model_name="use",
            constraint=models.UniqueConstraint(fields=("sheet", "source"), name="sheets_use_once"),
        ),
        migrations.AddConstraint(
            model_name="sheet",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("status__in", ["draft", "returned", "submitted", "approved", "imported", "superseded", "void"])
                ),
                name="sheets_sheet_status",
            ),
        ),
        migrations.AddConstraint(
            model_name="sheet",
            constraint=models.CheckConstraint(
                condition=models.Q(("sample", None), ("calibrates", None), _connector="XOR"),
                name="sheets_sheet_subject",
            ),
        ),
        migrations.AddConstraint(
            model_name="sheet",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("status__in", ["approved", "superseded"]), _negated=True),
                    models.Q(
                        ("approved_by__isnull", False),
                        ("calculated_version", models.F("version")),
                        ("snapshot__isnull", False),
                    ),
                    _connector="OR",
                ),
                name="sheets_sheet_approval",
            ),
        ),
        migrations.AddConstraint(
            model_name="sheet",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "void"), _negated=True),
                fields=("amends",),
                name="sheets_sheet_one_amendment",
            ),
        ),
    ]
