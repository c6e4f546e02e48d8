from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("sheets", "0006_overtaken"),
    ]

    operations = [
        migrations.AddField(
            model_name="sheet",
            name="measurements",
            field=models.JSONField(default=list),
        ),
    ]
