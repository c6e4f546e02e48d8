"""Emptying the test database between tests."""

import sqlite3

from django.db import connection, transaction


def emptier():
    connection.ensure_connection()
    if connection.vendor != "sqlite":
        return _postgresql_emptier()
    pristine = sqlite3.connect(":memory:")
    connection.connection.backup(pristine)

    def restore():
        connection.close()
        connection.ensure_connection()
        pristine.backup(connection.connection)

    return restore


def _postgresql_emptier():
    """It keeps the connection and touches only the tables in use, since a cold catalogue slows the next test too."""
    tables = [name for name in connection.introspection.table_names() if name != "django_migrations"]
    in_use = " UNION ALL ".join(f"SELECT '{name}' WHERE EXISTS (SELECT FROM {name})" for name in tables)
    with connection.cursor() as cursor:
        cursor.execute("SELECT DISTINCT tgrelid::regclass::text FROM pg_trigger WHERE NOT tgisinternal")
        guarded = {name for (name,) in cursor.fetchall()}

    def empty():
        if connection.in_atomic_block or not connection.is_usable():
            connection.close()
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(in_use)
            used = [name for (name,) in cursor.fetchall()]
            statements = [
                *(f"ALTER TABLE {name} DISABLE TRIGGER USER" for name in used if name in guarded),
                *(f"DELETE FROM {name}" for name in used),
                "SET CONSTRAINTS ALL IMMEDIATE",
                *(f"ALTER TABLE {name} ENABLE TRIGGER USER" for name in used if name in guarded),
            ]
            cursor.execute("; ".join(statements))

    return empty
