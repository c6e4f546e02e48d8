import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("reports", "0002_corrections"), ("samples", "0007_remove_compaction_standard")]

    operations = [
        migrations.AddField(
            model_name="report",
            name="client",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="reports", to="samples.client"
            ),
        )
    ]
