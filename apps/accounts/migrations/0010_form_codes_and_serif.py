from typing import Any

from django.db import migrations, models


def take_the_new_default(apps: Any, schema_editor: Any) -> None:
    """A laboratory keeps its typeface only if somebody chose it."""
    history = apps.get_model("audit", "Entry").objects.filter(subject_type="accounts.laboratory", subject_id=1)
    if not history.filter(action="changed", field="typeface").exists():
        apps.get_model("accounts", "Laboratory").objects.update(typeface="serif")


class Migration(migrations.Migration):
    dependencies = [("accounts", "0009_stretches_and_quality"), ("audit", "0001_initial")]

    operations = [
        migrations.AddField(
            "laboratory", "form_codes", models.JSONField(blank=True, default=dict, verbose_name="form codes of methods")
        ),
        migrations.AlterField(
            "laboratory",
            "typeface",
            models.CharField(
                blank=True,
                choices=[("serif", "With serifs, as Times New Roman"), ("sans", "Without serifs, as Arial")],
                default="serif",
                max_length=5,
                verbose_name="typeface of reports",
            ),
        ),
        migrations.RunPython(take_the_new_default, migrations.RunPython.noop),
    ]
