"""Bringing the database up to date, and what happens around every migration."""

import gc
import sys
from typing import Any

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
    """Run `migrate` if anything is unapplied. Otherwise do only what follows it, which is much quicker."""
    if is_up_to_date():
        after_migrating()
        return
    usual = gc.get_threshold()
    gc.set_threshold(200_000)  # or a quarter of the time goes on looking for garbage among the models' states
    try:
        call_command("migrate", verbosity=0)
    finally:
        gc.set_threshold(*usual)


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
