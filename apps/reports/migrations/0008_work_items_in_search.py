from itertools import islice
from typing import Any

from django.db import migrations
from django.db.models import TextField, Value
from django.db.models.functions import Concat

from apps.core.text import fold


def add_work_items(apps: Any, schema_editor: Any) -> None:
    """Let a search find each report by the work items that it prints."""
    Report = apps.get_model("reports", "Report")
    by_name = dict[str, set[int]]()
    for report, name in Report.objects.values_list("pk", "sheets__snapshot__work_item").iterator():
        if name:
            by_name.setdefault(fold(str(name)), set()).add(report)
    for name, reports in by_name.items():
        ids = iter(reports)
        while batch := list(islice(ids, 500)):
            Report.objects.filter(pk__in=batch).update(
                search_text=Concat("search_text", Value(f" {name}"), output_field=TextField())
            )


class Migration(migrations.Migration):
    dependencies = [("reports", "0007_stretches_and_quality")]

    operations = [migrations.RunPython(add_work_items, migrations.RunPython.noop)]
