from django.db import migrations

import apps.core.columns


class Migration(migrations.Migration):
    dependencies = [
        ("compaction", "0006_evidence_and_days"),
    ]

    operations = [
        migrations.AddField(
            model_name="fielddensitytest",
            name="short_by_pct",
            field=apps.core.columns.ReadingField(),
        ),
        migrations.AddField(
            model_name="fielddensitytest",
            name="short_share_pct",
            field=apps.core.columns.ReadingField(),
        ),
    ]
