import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import apps.delivery.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("reports", "0002_corrections"),
        ("samples", "0005_parties_witnesses_and_cancelling"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Delivery",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "way",
                    models.CharField(
                        choices=[("link", "By a link"), ("mail", "By mail"), ("hand", "By hand")],
                        max_length=4,
                        verbose_name="way",
                    ),
                ),
                ("recipient", models.CharField(max_length=150, verbose_name="recipient")),
                ("email", models.EmailField(blank=True, max_length=100, verbose_name="email")),
                ("day", models.DateField(default=django.utils.timezone.localdate, verbose_name="date")),
                ("token", models.CharField(default=apps.delivery.models.new_token, max_length=32, unique=True)),
                ("expires_at", models.DateTimeField(blank=True, null=True, verbose_name="link expires")),
                ("revoked_at", models.DateTimeField(blank=True, null=True, verbose_name="revoked")),
                ("downloaded_at", models.DateTimeField(blank=True, null=True, verbose_name="first downloaded")),
                ("search_text", models.TextField(blank=True)),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="delivered by",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="deliveries",
                        to="samples.project",
                        verbose_name="project",
                    ),
                ),
                ("reports", models.ManyToManyField(related_name="deliveries", to="reports.report")),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Mail",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("heard_at", models.DateTimeField(null=True)),
                ("progress_pct", models.PositiveSmallIntegerField(default=0)),
                ("fault", models.TextField(blank=True)),
                ("is_recall", models.BooleanField(default=False)),
                ("message_id", models.CharField(default=apps.delivery.models.new_message_id, max_length=100)),
                ("due_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("offered_at", models.DateTimeField(null=True)),
                ("sent_at", models.DateTimeField(null=True)),
                (
                    "delivery",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="mails", to="delivery.delivery"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Recall",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("told_at", models.DateTimeField(null=True)),
                (
                    "delivery",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="recalls", to="delivery.delivery"
                    ),
                ),
                (
                    "mail",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="recalls",
                        to="delivery.mail",
                    ),
                ),
                (
                    "report",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="reports.report"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddIndex(
            model_name="mail",
            index=models.Index(condition=models.Q(("offered_at", None)), fields=["id"], name="delivery_mail_owed"),
        ),
        migrations.AddIndex(
            model_name="recall",
            index=models.Index(condition=models.Q(("told_at", None)), fields=["id"], name="delivery_recall_untold"),
        ),
        migrations.AddConstraint(
            model_name="recall",
            constraint=models.UniqueConstraint(fields=("delivery", "report"), name="delivery_recall_once"),
        ),
    ]
