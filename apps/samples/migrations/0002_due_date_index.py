from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("samples", "0001_initial"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="sample",
            index=models.Index(fields=["due_on"], name="samples_sample_due_on"),
        ),
    ]
