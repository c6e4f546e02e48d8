from django.db import migrations, models

import apps.core.columns


class Migration(migrations.Migration):
    dependencies = [
        ("material", "0003_other_results"),
    ]

    operations = [
        migrations.AddField(
            model_name="otherresult",
            name="measured",
            field=apps.core.columns.ReadingField(),
        ),
        migrations.AddField(
            model_name="otherresult",
            name="poor_fit",
            field=apps.core.columns.ReadingField(),
        ),
        migrations.AlterField(
            model_name="materialresult",
            name="verdict",
            field=models.CharField(max_length=16, null=True),
        ),
    ]
