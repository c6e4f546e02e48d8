import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import apps.reports.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("samples", "0001_initial"),
        ("sheets", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Report",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("heard_at", models.DateTimeField(null=True)),
                ("progress_pct", models.PositiveSmallIntegerField(default=0)),
                ("fault", models.TextField(blank=True)),
                ("number", models.CharField(max_length=250)),
                ("revision", models.PositiveSmallIntegerField(default=1)),
                ("kind", models.CharField(max_length=40)),
                (
                    "language",
                    models.CharField(
                        choices=[("vi", "Vietnamese"), ("vi-en", "Vietnamese with English")], max_length=5
                    ),
                ),
                ("letterhead", models.JSONField()),
                (
                    "status",
                    models.CharField(
                        choices=[("current", "Current"), ("superseded", "Superseded"), ("void", "Void")],
                        default="current",
                        max_length=12,
                        verbose_name="status",
                    ),
                ),
                ("revision_reason", models.TextField(blank=True)),
                ("issued_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("search_text", models.TextField(blank=True)),
                ("file", models.CharField(blank=True, max_length=100, verbose_name="file")),
                ("token", models.CharField(default=apps.reports.models.new_token, max_length=22, unique=True)),
                ("wants_seal", models.BooleanField(default=False)),
                ("sealed_by", models.CharField(blank=True, max_length=200)),
                (
                    "issued_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reports",
                        to="samples.project",
                    ),
                ),
                ("sheets", models.ManyToManyField(related_name="reports", to="sheets.sheet")),
                (
                    "supersedes",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="successor",
                        to="reports.report",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "indexes": [models.Index(condition=models.Q(("file", "")), fields=["id"], name="reports_report_owed")],
                "constraints": [models.UniqueConstraint(fields=("number", "revision"), name="reports_report_number")],
            },
        ),
    ]
