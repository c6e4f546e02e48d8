from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_roles_and_clients"),
    ]

    operations = [
        migrations.AddField(
            model_name="laboratory",
            name="director",
            field=models.CharField(blank=True, max_length=100, verbose_name="director"),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="footer",
            field=models.CharField(blank=True, max_length=150, verbose_name="footer of reports"),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="form_code",
            field=models.CharField(
                blank=True,
                help_text="Of your quality system, such as BM-7.8-01.",
                max_length=40,
                verbose_name="form code",
            ),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="signature_boxes",
            field=models.JSONField(blank=True, default=list, verbose_name="signature boxes"),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="typeface",
            field=models.CharField(
                blank=True,
                choices=[("sans", "Without serifs"), ("serif", "With serifs")],
                default="sans",
                max_length=5,
                verbose_name="typeface of reports",
            ),
        ),
    ]
