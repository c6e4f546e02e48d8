import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import apps.accounts.patterns


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0008_confirming_a_restore"),
    ]

    operations = [
        migrations.CreateModel(
            name="Station",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                ("name", models.CharField(max_length=100, unique=True, verbose_name="name")),
                (
                    "code",
                    models.CharField(
                        blank=True,
                        help_text="If left blank: T1, T2 and so on.",
                        max_length=12,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[\\w.-]+\\Z", "Use letters, digits and dashes only."
                            )
                        ],
                        verbose_name="short code",
                    ),
                ),
                ("address", models.CharField(max_length=250, verbose_name="address")),
                ("phone", models.CharField(blank=True, max_length=40, verbose_name="telephone")),
                (
                    "place",
                    models.CharField(
                        blank=True,
                        help_text="Printed before the date, above the signatures.",
                        max_length=60,
                        verbose_name="place of issue",
                    ),
                ),
                (
                    "head",
                    models.CharField(
                        blank=True,
                        help_text="Signs its reports. If left blank, the head of the laboratory does.",
                        max_length=100,
                        verbose_name="head of station",
                    ),
                ),
                (
                    "decision",
                    models.CharField(
                        blank=True,
                        help_text="Its number and date. Reports print it.",
                        max_length=150,
                        verbose_name="decision that set it up",
                    ),
                ),
                (
                    "sample_pattern",
                    models.CharField(
                        blank=True,
                        help_text="If left blank: T1-M{yy}-{seq:4}",
                        max_length=40,
                        validators=[apps.accounts.patterns.validate_pattern],
                        verbose_name="pattern of sample numbers",
                    ),
                ),
                (
                    "report_pattern",
                    models.CharField(
                        blank=True,
                        help_text="If left blank: {seq:4}/{year}/T1/{lab}",
                        max_length=40,
                        validators=[apps.accounts.patterns.validate_pattern],
                        verbose_name="pattern of report numbers",
                    ),
                ),
                ("is_open", models.BooleanField(default=True, verbose_name="takes new work")),
            ],
            options={
                "verbose_name": "station",
                "ordering": ["search_text", "id"],
            },
        ),
        migrations.AddField(
            model_name="restoration",
            name="stations",
            field=models.JSONField(blank=True, default=dict, editable=False, verbose_name="stations"),
        ),
        migrations.AddField(
            model_name="user",
            name="expiries",
            field=models.JSONField(blank=True, default=dict, editable=False),
        ),
        migrations.AddField(
            model_name="user",
            name="has_repeats",
            field=models.BooleanField(db_default=False, default=False, editable=False),
        ),
        migrations.AddField(
            model_name="user",
            name="station",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="users",
                to="accounts.station",
                verbose_name="station",
            ),
        ),
    ]
