import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Competence",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                ("kind", models.CharField(max_length=40, verbose_name="method")),
                (
                    "right",
                    models.CharField(
                        choices=[("enter", "Do the test"), ("approve", "Approve the test")],
                        max_length=10,
                        verbose_name="authorised to",
                    ),
                ),
                (
                    "evidence",
                    models.TextField(
                        validators=[django.core.validators.MaxLengthValidator(1000)], verbose_name="evidence"
                    ),
                ),
                ("file", models.CharField(blank=True, max_length=100, verbose_name="file")),
                ("valid_until", models.DateField(blank=True, null=True, verbose_name="valid until")),
                ("expires_at", models.DateTimeField(blank=True, null=True)),
                (
                    "granted_at",
                    models.DateTimeField(default=django.utils.timezone.now, null=True, verbose_name="granted"),
                ),
                ("ended_at", models.DateTimeField(blank=True, null=True, verbose_name="ended")),
                ("withdrawn_because", models.TextField(blank=True, verbose_name="reason for withdrawing it")),
                (
                    "granted_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="granted by",
                    ),
                ),
                (
                    "person",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="competences",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="person",
                    ),
                ),
                (
                    "withdrawn_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="withdrawn by",
                    ),
                ),
            ],
            options={
                "verbose_name": "competence",
                "ordering": ["-id"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("ended_at", None)),
                        fields=("person", "kind", "right"),
                        name="competence_one_in_force",
                    )
                ],
            },
        ),
    ]
