from typing import Any

from django.db import migrations, models


def keep_compaction_standard(apps: Any, schema_editor: Any) -> None:
    projects = apps.get_model("samples", "Project").objects.using(schema_editor.connection.alias)
    for option in ("22-tcn-333", "tcvn-12790"):
        projects.filter(compaction_standard=option).update(standards={"22-tcn-333": option})


class Migration(migrations.Migration):
    dependencies = [("samples", "0005_parties_witnesses_and_cancelling")]

    operations = [
        migrations.AddField(
            model_name="project",
            name="standards",
            field=models.JSONField(blank=True, default=dict, verbose_name="default standards"),
        ),
        migrations.RunPython(keep_compaction_standard, migrations.RunPython.noop),
    ]
