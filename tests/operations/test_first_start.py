import sqlite3
from contextlib import closing

import pytest

from tests.servers import migrated_sqlite

UNREAD = ("auth_permission", "django_content_type", "sqlite_sequence")  # LabDat needs none of their first rows


def described(path):
    """Each table's columns, keys, indexes, checks and number of rows, and the triggers, in no matter what order."""
    with closing(sqlite3.connect(path)) as database:

        def rows(query, *arguments):
            return sorted(database.execute(query, arguments), key=str)

        found = {"triggers": rows("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'")}
        found["migrations"] = rows("SELECT app, name FROM django_migrations")
        for table, sql in rows("SELECT name, sql FROM sqlite_master WHERE type = 'table'"):
            indexes = """SELECT "unique", partial, (SELECT group_concat(name) FROM pragma_index_info(list.name))
                FROM pragma_index_list(?) AS list"""
            found[table] = (
                rows('SELECT name, type, "notnull", dflt_value, pk FROM pragma_table_info(?)', table),
                rows('SELECT "table", "from", "to" FROM pragma_foreign_key_list(?)', table),
                rows(indexes, table),
                sql.count("CHECK"),
                table in UNREAD or rows(f"SELECT count(*) FROM {table}"),
            )
        return found


@pytest.mark.embedded_only
def test_a_first_start_makes_the_database_that_the_migrations_make(servers):
    servers.succeed("prepare")
    (migrated,) = (path for path in migrated_sqlite() if path.suffix == ".sqlite3")
    assert described(servers.database) == described(migrated)
