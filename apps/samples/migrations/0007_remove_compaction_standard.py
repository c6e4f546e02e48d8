from django.db import migrations


class Migration(migrations.Migration):
    # Apart from the step that copies it: PostgreSQL alters no table that has deferred checks pending.
    dependencies = [("samples", "0006_default_standards")]

    operations = [migrations.RemoveField(model_name="project", name="compaction_standard")]
