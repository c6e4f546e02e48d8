import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("samples", "0008_stretches_and_quality"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Period",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                (
                    "days",
                    models.PositiveSmallIntegerField(
                        default=30,
                        help_text="It applies to every sample in store that has no date of its own.",
                        validators=[django.core.validators.MaxValueValidator(3650)],
                        verbose_name="days to keep a sample after its last report",
                    ),
                ),
            ],
            options={
                "verbose_name": "period of keeping",
            },
        ),
        migrations.CreateModel(
            name="Disposal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                (
                    "outcome",
                    models.CharField(
                        choices=[("disposed", "Disposed of"), ("returned", "Returned to the client")],
                        max_length=10,
                        verbose_name="what was done",
                    ),
                ),
                ("done_on", models.DateField(default=django.utils.timezone.localdate, verbose_name="date")),
                ("how", models.CharField(max_length=250, verbose_name="how, or to whom")),
                ("early_because", models.TextField(blank=True, verbose_name="reason for not keeping them longer")),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="done by",
                    ),
                ),
            ],
            options={
                "verbose_name": "disposal or return",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Keeping",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                ("place", models.CharField(blank=True, max_length=100, verbose_name="place in store")),
                ("keep_until", models.DateField(blank=True, null=True, verbose_name="keep until")),
                ("shortened_because", models.TextField(blank=True, verbose_name="reason for not keeping them longer")),
                ("was_kept_until", models.DateField(blank=True, null=True)),
                (
                    "disposal",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="keepings",
                        to="retention.disposal",
                        verbose_name="disposal or return",
                    ),
                ),
                (
                    "sample",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="keeping",
                        to="samples.sample",
                        verbose_name="sample",
                    ),
                ),
            ],
            options={
                "verbose_name": "sample kept",
                "indexes": [
                    models.Index(condition=models.Q(("disposal", None)), fields=["place"], name="retention_in_store")
                ],
            },
        ),
    ]
