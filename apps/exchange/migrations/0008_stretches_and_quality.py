from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("exchange", "0007_sheet_of_an_import_may_go"),
    ]

    operations = [
        migrations.AddField(
            model_name="bundle",
            name="from_m",
            field=models.DecimalField(decimal_places=2, max_digits=9, null=True),
        ),
        migrations.AddField(
            model_name="bundle",
            name="place",
            field=models.CharField(blank=True, max_length=100),
        ),
        migrations.AddField(
            model_name="bundle",
            name="to_m",
            field=models.DecimalField(decimal_places=2, max_digits=9, null=True),
        ),
        migrations.AlterField(
            model_name="bundle",
            name="content",
            field=models.CharField(
                choices=[
                    ("dossier", "Hand-over dossier, one PDF"),
                    ("originals", "Original reports, as a zip"),
                    ("ags", "Approved results as AGS4"),
                    ("sample-register", "Register of samples received"),
                    ("report-register", "Register of reports issued"),
                    ("print", "Reports to print, one PDF"),
                    ("trail", "A report's whole trail, as a zip"),
                    ("statement", "Statement of work done, PDF"),
                    ("statement-xlsx", "Statement of work done, xlsx"),
                    ("assessor", "Records for an assessor"),
                ],
                max_length=20,
            ),
        ),
    ]
