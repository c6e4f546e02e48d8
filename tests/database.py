"""Emptying the test database between tests."""

import sqlite3

from django.db import connection, transaction


def emptier():
    connection.ensure_connection()
    if connection.vendor != "sqlite":
        return _empty_postgresql
    pristine = sqlite3.connect(":memory:")
    connection.connection.backup(pristine)

    def restore():
        connection.close()
        connection.ensure_connection()
        pristine.backup(connection.connection)

    return restore


def _empty_postgresql():
    connection.close()
    tables = [name for name in connection.introspection.table_names() if name != "django_migrations"]
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SELECT DISTINCT tgrelid::regclass::text FROM pg_trigger WHERE NOT tgisinternal")
        guarded = [name for (name,) in cursor.fetchall()]
        statements = [
            *(f"ALTER TABLE {name} DISABLE TRIGGER USER" for name in guarded),
            *(f"DELETE FROM {name}" for name in tables),
            "SET CONSTRAINTS ALL IMMEDIATE",
            *(f"ALTER TABLE {name} ENABLE TRIGGER USER" for name in guarded),
        ]
        cursor.execute("; ".join(statements))
