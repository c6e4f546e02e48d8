import django.contrib.auth.validators
import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import apps.accounts.patterns


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="User",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                (
                    "username",
                    models.CharField(
                        max_length=60,
                        unique=True,
                        validators=[django.contrib.auth.validators.ASCIIUsernameValidator()],
                        verbose_name="login name",
                    ),
                ),
                (
                    "full_name",
                    models.CharField(
                        help_text="As it is printed on reports.", max_length=100, verbose_name="full name"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("administrator", "Administrator"),
                            ("technician", "Technician"),
                            ("supervisor", "Supervisor"),
                            ("read-only", "Read-only"),
                        ],
                        default="technician",
                        max_length=20,
                        verbose_name="role",
                    ),
                ),
                ("is_active", models.BooleanField(default=True, verbose_name="may log in")),
                (
                    "must_change_password",
                    models.BooleanField(default=False, editable=False, verbose_name="must choose a password"),
                ),
                ("notices_read_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
            ],
            options={
                "verbose_name": "user",
                "ordering": ["username"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("role__in", ["administrator", "technician", "supervisor", "read-only"])),
                        name="accounts_user_role",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Counter",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("series", models.CharField(max_length=60)),
                ("year", models.PositiveSmallIntegerField()),
                ("last", models.PositiveIntegerField(default=0)),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("series", "year"), name="accounts_counter_series")],
            },
        ),
        migrations.CreateModel(
            name="Laboratory",
            fields=[
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                ("id", models.PositiveSmallIntegerField(default=1, editable=False, primary_key=True, serialize=False)),
                ("organisation", models.CharField(max_length=200, verbose_name="organisation")),
                ("name", models.CharField(max_length=200, verbose_name="laboratory's name")),
                (
                    "code",
                    models.CharField(help_text="For example: LAS-XD 123", max_length=30, verbose_name="LAS-XD code"),
                ),
                ("address", models.CharField(max_length=250, verbose_name="address")),
                ("phone", models.CharField(blank=True, max_length=40, verbose_name="telephone")),
                ("email", models.EmailField(blank=True, max_length=100, verbose_name="email")),
                (
                    "place",
                    models.CharField(
                        blank=True,
                        help_text="Printed before the date, above the signatures.",
                        max_length=60,
                        verbose_name="place of issue",
                    ),
                ),
                ("head", models.CharField(blank=True, max_length=100, verbose_name="head of laboratory")),
                (
                    "site_url",
                    models.CharField(
                        blank=True,
                        help_text="QR codes on labels and reports lead here, so give the address that their readers can reach.",
                        max_length=120,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^https?://[A-Za-z0-9.:\\[\\]-]+/?\\Z", "Give it as in https://lab.example.vn"
                            )
                        ],
                        verbose_name="address of LabDat",
                    ),
                ),
                ("logo", models.CharField(blank=True, editable=False, max_length=100, verbose_name="logo")),
                (
                    "report_language",
                    models.CharField(
                        choices=[("vi", "Vietnamese"), ("vi-en", "Vietnamese with English")],
                        default="vi",
                        max_length=5,
                        verbose_name="report language",
                    ),
                ),
                (
                    "sample_pattern",
                    models.CharField(
                        default="M{yy}-{seq:4}",
                        max_length=40,
                        validators=[apps.accounts.patterns.validate_pattern],
                        verbose_name="pattern of sample numbers",
                    ),
                ),
                (
                    "report_pattern",
                    models.CharField(
                        default="{seq:4}/{year}/{lab}",
                        help_text="{seq:4} is the running number in four digits, {year} or {yy} the year, and {lab} the LAS-XD code. With a year in the pattern, numbering starts again each January.",
                        max_length=40,
                        validators=[apps.accounts.patterns.validate_pattern],
                        verbose_name="pattern of report numbers",
                    ),
                ),
                ("designations", models.JSONField(blank=True, default=dict, verbose_name="editions of standards")),
                ("is_demo", models.BooleanField(default=False, editable=False, verbose_name="simulated")),
            ],
            options={
                "constraints": [models.CheckConstraint(condition=models.Q(("id", 1)), name="accounts_one_laboratory")],
            },
        ),
        migrations.CreateModel(
            name="Token",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                ("name", models.CharField(help_text="What will use it.", max_length=60, verbose_name="name")),
                ("digest", models.CharField(editable=False, max_length=64, unique=True)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name="created"),
                ),
                ("last_used_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("revoked_at", models.DateTimeField(blank=True, editable=False, null=True, verbose_name="revoked")),
                ("confirmed_at", models.FloatField(default=0, editable=False)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tokens",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="user",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("revoked_at", None)), fields=("user", "name"), name="accounts_token_name"
                    )
                ],
            },
        ),
    ]
