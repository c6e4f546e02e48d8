import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0009_stretches_and_quality"),
        ("reports", "0006_kind_key"),
        ("samples", "0008_stretches_and_quality"),
        ("sheets", "0012_stretches_and_quality"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="report",
            name="station",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="reports",
                to="accounts.station",
                verbose_name="station",
            ),
        ),
        migrations.AddIndex(
            model_name="report",
            index=models.Index(
                condition=models.Q(("station__isnull", False)), fields=["station", "id"], name="reports_report_station"
            ),
        ),
    ]
