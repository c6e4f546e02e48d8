import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("exchange", "0002_choices_and_undo"),
        ("samples", "0005_parties_witnesses_and_cancelling"),
    ]

    operations = [
        migrations.AddField(
            model_name="bundle",
            name="prices",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="bundle",
            name="reports",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="bundle",
            name="work_item",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="samples.workitem"
            ),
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
                ],
                max_length=20,
            ),
        ),
    ]
