import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("equipment", "0001_initial"),
        ("recordings", "0001_initial"),
        ("sheets", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Device",
            fields=[
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                (
                    "equipment",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        serialize=False,
                        to="equipment.equipment",
                        verbose_name="equipment",
                    ),
                ),
                (
                    "code_digest",
                    models.CharField(blank=True, db_index=True, max_length=64, verbose_name="enrolment code"),
                ),
                ("code_expires_at", models.DateTimeField(blank=True, null=True)),
                ("token_digest", models.CharField(blank=True, db_index=True, max_length=64, verbose_name="token")),
                ("last_contact_at", models.DateTimeField(blank=True, null=True)),
                ("clock_behind_s", models.FloatField(default=0)),
                ("clock_checked_at", models.DateTimeField(blank=True, null=True)),
                ("has_news_in_log", models.BooleanField(default=False)),
            ],
            options={
                "ordering": ["equipment__key"],
            },
        ),
        migrations.CreateModel(
            name="Reading",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uid", models.CharField(help_text="The device's own id for it.", max_length=64)),
                ("channel", models.CharField(blank=True, max_length=40)),
                ("value", models.CharField(help_text="With the digits sent.", max_length=30)),
                ("unit", models.CharField(max_length=12)),
                ("stable", models.BooleanField()),
                ("device_time", models.CharField(help_text="When it was taken, as the device put it.", max_length=40)),
                ("target_sheet", models.BigIntegerField(null=True)),
                ("target_cell", models.CharField(blank=True, max_length=100)),
                ("taken_at", models.DateTimeField(help_text="Corrected, if the device's clock was known to be wrong.")),
                ("received_at", models.DateTimeField()),
                (
                    "clock_error_s",
                    models.BigIntegerField(help_text="How far the device's clock was ahead. 0 if it was near enough."),
                ),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("placed", "Placed"),
                            ("logged", "In the log"),
                            ("inbox", "In the inbox"),
                            ("held", "Not used"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("unstable", "The instrument had not settled."),
                            ("unknown_unit", "The unit is not one that LabDat can convert."),
                            ("out_of_range", "The value is outside the instrument's range."),
                            ("not_calibrated", "The instrument was out of calibration or service that day."),
                            ("not_armed", "No cell was waiting for it."),
                            ("late", "It was taken before the cell was armed."),
                            ("clock", "The device's clock is ahead, so it may be older than the arming."),
                            ("no_such_cell", "There is no such sheet, cell or channel."),
                            ("sheet_closed", "The sheet has been submitted or closed."),
                            ("wrong_quantity", "The cell is for another quantity."),
                            ("implausible", "The value is outside what the cell can hold."),
                            ("occupied", "The cell already has a value."),
                            ("full", "The sheet has no room for another scan."),
                            ("unreadable", "The file is not a record that LabDat can read."),
                        ],
                        max_length=20,
                    ),
                ),
                ("cell", models.CharField(blank=True, max_length=100)),
                ("cell_value", models.CharField(blank=True, max_length=40)),
                (
                    "device",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="readings",
                        to="gateway.device",
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="sheets.sheet",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(blank=True, editable=False)),
                ("uid", models.CharField(max_length=64)),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("size", models.BigIntegerField()),
                ("sha256", models.CharField(max_length=64)),
                ("chunk_size", models.IntegerField()),
                ("taken_at", models.DateTimeField(help_text="When the test ended, by the device's clock.")),
                ("target_sheet", models.BigIntegerField(blank=True, null=True)),
                ("opened_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("file", models.CharField(blank=True, max_length=100, verbose_name="file")),
                (
                    "reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("unstable", "The instrument had not settled."),
                            ("unknown_unit", "The unit is not one that LabDat can convert."),
                            ("out_of_range", "The value is outside the instrument's range."),
                            ("not_calibrated", "The instrument was out of calibration or service that day."),
                            ("not_armed", "No cell was waiting for it."),
                            ("late", "It was taken before the cell was armed."),
                            ("clock", "The device's clock is ahead, so it may be older than the arming."),
                            ("no_such_cell", "There is no such sheet, cell or channel."),
                            ("sheet_closed", "The sheet has been submitted or closed."),
                            ("wrong_quantity", "The cell is for another quantity."),
                            ("implausible", "The value is outside what the cell can hold."),
                            ("occupied", "The cell already has a value."),
                            ("full", "The sheet has no room for another scan."),
                            ("unreadable", "The file is not a record that LabDat can read."),
                        ],
                        max_length=20,
                    ),
                ),
                ("is_dismissed", models.BooleanField(default=False)),
                (
                    "device",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="uploads", to="gateway.device"
                    ),
                ),
                (
                    "recording",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="recordings.recording",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Assignment",
            fields=[
                (
                    "device",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        serialize=False,
                        to="gateway.device",
                    ),
                ),
                ("cell", models.CharField(blank=True, max_length=100)),
                ("since", models.DateTimeField()),
                ("expires_at", models.DateTimeField()),
                ("is_filled", models.BooleanField(default=False)),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="sheets.sheet"),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Placement",
            fields=[
                (
                    "reading",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        serialize=False,
                        to="gateway.reading",
                    ),
                ),
                ("cell", models.CharField(blank=True, max_length=100)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="sheets.sheet"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddIndex(
            model_name="reading",
            index=models.Index(fields=["device", "taken_at"], name="gateway_reading_taken"),
        ),
        migrations.AddIndex(
            model_name="reading",
            index=models.Index(fields=["outcome", "received_at"], name="gateway_reading_outcome"),
        ),
        migrations.AddIndex(
            model_name="reading",
            index=models.Index(
                condition=models.Q(("sheet__isnull", False)), fields=["sheet"], name="gateway_reading_sheet"
            ),
        ),
        migrations.AddConstraint(
            model_name="reading",
            constraint=models.UniqueConstraint(fields=("device", "uid"), name="gateway_reading_once"),
        ),
        migrations.AddConstraint(
            model_name="upload",
            constraint=models.UniqueConstraint(fields=("device", "uid"), name="gateway_upload_once"),
        ),
    ]
