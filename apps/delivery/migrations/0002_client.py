import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("delivery", "0001_initial"), ("samples", "0007_remove_compaction_standard")]

    operations = [
        migrations.AddField(
            model_name="delivery",
            name="client",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                blank=True,
                related_name="+",
                to="samples.client",
            ),
        )
    ]
