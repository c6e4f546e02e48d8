from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("samples", "0004_specifications_and_origins"),
    ]

    operations = [
        migrations.AddField(
            model_name="layer",
            name="witness",
            field=models.CharField(
                blank=True, help_text="Name and organisation.", max_length=150, verbose_name="witnessed by"
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="co_signers",
            field=models.JSONField(blank=True, default=list, verbose_name="further signature boxes"),
        ),
        migrations.AddField(
            model_name="project",
            name="consultant",
            field=models.CharField(blank=True, max_length=200, verbose_name="supervising consultant"),
        ),
        migrations.AddField(
            model_name="project",
            name="contractor",
            field=models.CharField(blank=True, max_length=200, verbose_name="contractor"),
        ),
        migrations.AddField(
            model_name="project",
            name="owner",
            field=models.CharField(blank=True, max_length=200, verbose_name="project owner"),
        ),
        migrations.AddField(
            model_name="sample",
            name="cancelled_because",
            field=models.TextField(blank=True, editable=False, verbose_name="reason for cancelling it"),
        ),
        migrations.AddField(
            model_name="sample",
            name="witness",
            field=models.CharField(
                blank=True, help_text="Name and organisation.", max_length=150, verbose_name="witnessed by"
            ),
        ),
    ]
