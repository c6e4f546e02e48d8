import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("equipment", "0001_initial"),
        ("sheets", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Profile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.CharField(max_length=40)),
                ("signature", models.CharField(db_index=True, max_length=64)),
                ("plan", models.JSONField()),
                (
                    "rig",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.equipment",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Recording",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("heard_at", models.DateTimeField(null=True)),
                ("progress_pct", models.PositiveSmallIntegerField(default=0)),
                ("fault", models.TextField(blank=True)),
                ("name", models.CharField(max_length=200)),
                ("file", models.CharField(max_length=100)),
                ("size", models.BigIntegerField()),
                ("added_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("unconfirmed", "Confirm its columns"),
                            ("pending", "Being read"),
                            ("done", "In use"),
                            ("failed", "Not used"),
                            ("removed", "Set aside"),
                        ],
                        db_index=True,
                        max_length=12,
                    ),
                ),
                ("plan", models.JSONField()),
                ("basis", models.JSONField(null=True)),
                ("problem", models.JSONField(default=dict)),
                ("turn", models.PositiveIntegerField(default=0)),
                (
                    "added_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="recordings", to="sheets.sheet"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("status", "removed"), _negated=True),
                        fields=("sheet", "file"),
                        name="recordings_once",
                    )
                ],
            },
        ),
    ]
