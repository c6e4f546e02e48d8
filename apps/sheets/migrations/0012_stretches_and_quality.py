import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0009_stretches_and_quality"),
        ("equipment", "0005_stretches_and_quality"),
        ("samples", "0008_stretches_and_quality"),
        ("sheets", "0011_kind_key"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="sheet",
            name="repeat_of",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="own_repeats", to="sheets.sheet"
            ),
        ),
        migrations.AddField(
            model_name="sheet",
            name="station",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="sheets",
                to="accounts.station",
                verbose_name="station",
            ),
        ),
        migrations.AddIndex(
            model_name="sheet",
            index=models.Index(
                condition=models.Q(("station__isnull", False)), fields=["station", "id"], name="sheets_sheet_station"
            ),
        ),
        migrations.AddIndex(
            model_name="sheet",
            index=models.Index(
                condition=models.Q(("station__isnull", False)),
                fields=["station", "status"],
                name="sheets_sheet_station_status",
            ),
        ),
        migrations.AddIndex(
            model_name="sheet",
            index=models.Index(
                condition=models.Q(("approved_at__isnull", False)),
                fields=["kind_slug", "status", "sample", "approved_at"],
                name="sheets_sheet_repeated",
            ),
        ),
    ]
