import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("equipment", "0005_stretches_and_quality"),
        ("precision", "0001_initial"),
        ("reports", "0007_stretches_and_quality"),
        ("sheets", "0012_stretches_and_quality"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Nonconformity",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                ("number", models.CharField(editable=False, max_length=30, unique=True, verbose_name="record number")),
                (
                    "origin",
                    models.CharField(
                        choices=[
                            ("complaint", "Complaint"),
                            ("other", "Other non-conforming work"),
                            ("calibration", "Failed calibration or check"),
                            ("repeat", "Repeat out of limits"),
                            ("proficiency", "Proficiency test out of limits"),
                            ("voided", "Voided report"),
                            ("uncertainty", "Withdrawn budget or calibration"),
                        ],
                        default="complaint",
                        max_length=12,
                        verbose_name="opened for",
                    ),
                ),
                (
                    "description",
                    models.TextField(
                        max_length=2000,
                        validators=[django.core.validators.MaxLengthValidator(2000)],
                        verbose_name="what happened",
                    ),
                ),
                ("found_on", models.DateField(default=django.utils.timezone.localdate, verbose_name="day found")),
                ("kind", models.CharField(blank=True, max_length=40, verbose_name="test")),
                ("tested_from", models.DateField(blank=True, null=True, verbose_name="tested from")),
                ("tested_to", models.DateField(blank=True, null=True, verbose_name="tested up to")),
                (
                    "cause",
                    models.TextField(
                        blank=True,
                        max_length=2000,
                        validators=[django.core.validators.MaxLengthValidator(2000)],
                        verbose_name="root cause",
                    ),
                ),
                (
                    "action",
                    models.TextField(
                        blank=True,
                        max_length=2000,
                        validators=[django.core.validators.MaxLengthValidator(2000)],
                        verbose_name="corrective action",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[("open", "Being dealt with"), ("closed", "Dealt with")],
                        default="open",
                        editable=False,
                        max_length=6,
                        verbose_name="status",
                    ),
                ),
                ("opened_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("closed_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "raised_at",
                    models.DateTimeField(
                        blank=True, db_index=True, default=django.utils.timezone.now, editable=False, null=True
                    ),
                ),
                (
                    "calibration",
                    models.OneToOneField(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="nonconformity",
                        to="equipment.calibration",
                    ),
                ),
                (
                    "closed_by",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="closed by",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.equipment",
                        verbose_name="equipment",
                    ),
                ),
                (
                    "named",
                    models.ManyToManyField(
                        editable=False, related_name="+", to="reports.report", verbose_name="reports added"
                    ),
                ),
                (
                    "opened_by",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="opened by",
                    ),
                ),
                (
                    "person",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="tested or approved by",
                    ),
                ),
                (
                    "proficiency_test",
                    models.OneToOneField(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="nonconformity",
                        to="precision.proficiencytest",
                    ),
                ),
                (
                    "repeat",
                    models.OneToOneField(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="sheets.sheet",
                    ),
                ),
                ("voided", models.ManyToManyField(editable=False, related_name="+", to="sheets.sheet")),
            ],
            options={
                "verbose_name": "record of non-conforming work",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Decision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.CharField(db_index=True, max_length=250)),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("stands", "Report stands"),
                            ("amended", "Report amended"),
                            ("voided", "Report voided"),
                            ("told", "Client told"),
                        ],
                        max_length=7,
                    ),
                ),
                ("note", models.CharField(blank=True, max_length=500)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "record",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="decisions",
                        to="nonconforming.nonconformity",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("record", "number"), name="nonconforming_decision_once")
                ],
            },
        ),
    ]
