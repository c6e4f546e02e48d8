"""Bringing the database up to date, and what happens around every migration."""

import sys
from typing import Any

from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from apps.audit import protection
from apps.operations import after_restore, embedded, ids, protected
from apps.sheets.services import rechecks
from apps.web import search_index


def is_up_to_date() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def bring_up_to_date() -> None:
    """Do what `migrate` does, without its cost on a new SQLite database or on one that is up to date."""
    if connection.vendor == "sqlite" and set(connection.introspection.table_names()) <= {"django_migrations"}:
        _create_tables()
    if is_up_to_date():
        after_migrating()
    else:
        call_command("migrate", verbosity=0)


def _create_tables() -> None:
    """Make every table from its model, and record every migration as applied, in one transaction.

    Replaying the migrations takes ten times as long, and a test holds that it gives the same tables and rows.
    """
    executor = MigrationExecutor(connection)
    executor.recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in apps.get_models():
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        for migration, _is_backwards in executor.migration_plan(executor.loader.graph.leaf_nodes()):
            executor.record_migration(migration)


def has_rows(table: str) -> bool:
    with connection.cursor() as cursor:
        if table not in connection.introspection.table_names(cursor):
            return False
        cursor.execute(f"SELECT 1 FROM {table} LIMIT 1")
        return bool(cursor.fetchone())


def before_migrating(plan: list[Any], **signal: Any) -> None:
    if not plan:
        return
    if connection.vendor == "sqlite" and has_rows("accounts_laboratory"):
        copy = embedded.copy(embedded.BEFORE_UPGRADE)
        print(f"The database is copied to {copy} before its upgrade.", file=sys.stderr)
    protection.remove()
    search_index.remove()


def after_migrating(plan: list[Any] | None = None, **signal: Any) -> None:
    if is_up_to_date():
        if plan or protection.missing(protected.rules()):
            protection.install(protected.rules())
        search_index.install()
        after_restore.finish_restore()
        ids.follow_counters()
        rechecks.follow_release()
