"""Tie stored reports, deliveries and logins to their clients. The history knows which projects changed hands."""

from datetime import datetime
from typing import Any

from django.db import migrations
from django.db.models import F, OuterRef, Subquery


def _changes(apps: Any, model: str, field: str) -> Any:
    return apps.get_model("audit", "Entry").objects.filter(subject_type=model, field=field, action="changed")


def _tie_by_printed_name(apps: Any, report: Any, passed_at: datetime) -> None:
    """Where no single client has borne the name, the report is nobody's until it is reissued."""
    name = (report.sheets.order_by("sample_id", "pk")[0].snapshot | report.corrections)["client"]["name"]
    bearers = {
        *apps.get_model("samples", "Client").objects.filter(name=name).values_list("pk", flat=True),
        *_changes(apps, "samples.client", "name").filter(old=name).values_list("subject_id", flat=True),
    }
    if report.issued_at > passed_at and report.client_id in bearers:
        return
    report.client_id = bearers.pop() if len(bearers) == 1 else None
    report.save(update_fields=["client"])


def _take_from_former_readers(apps: Any, project: Any, passed_at: datetime) -> None:
    """Only a login that was given the project after it changed hands keeps it."""
    renamings = _changes(apps, "samples.project", "name").filter(subject_id=project.pk)
    names = {project.name, *renamings.values_list("old", flat=True)}
    for user in project.readers.all():
        later = _changes(apps, "accounts.user", "projects").filter(subject_id=user.pk, at__gt=passed_at)
        if not any(each.new.count(name) > each.old.count(name) for each in later for name in names):
            user.projects.remove(project)
            type(user).objects.filter(pk=user.pk).update(version=F("version") + 1)


def tie_to_clients(apps: Any, schema_editor: Any) -> None:
    projects, reports = apps.get_model("samples", "Project").objects, apps.get_model("reports", "Report").objects
    reports.update(client=Subquery(projects.filter(pk=OuterRef("project")).values("client")))
    last_passed = dict(_changes(apps, "samples.project", "client").order_by("pk").values_list("subject_id", "at"))
    for project in projects.filter(pk__in=last_passed):
        for report in reports.filter(project=project):
            _tie_by_printed_name(apps, report, last_passed[project.pk])
        _take_from_former_readers(apps, project, last_passed[project.pk])
    first = reports.filter(deliveries=OuterRef("pk")).order_by("pk")
    apps.get_model("delivery", "Delivery").objects.update(client=Subquery(first.values("client")[:1]))


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_roles_and_clients"),
        ("audit", "0001_initial"),
        ("delivery", "0002_client"),
        ("reports", "0003_client"),
    ]

    operations = [migrations.RunPython(tie_to_clients, migrations.RunPython.noop)]
