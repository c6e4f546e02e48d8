"""Triggers by which the database itself refuses to change or delete what must stay.

They are laid after every migration, and not by one, since SQLite drops a table's triggers when it alters the table.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from django.db import connection, transaction
from django.db.models import Model
from django.dispatch import Signal

_PREFIX = "kept_"
_REFUSAL = "This record is kept as it is"

rules_requested = Signal()  # an app above `operations` returns its own rules


@dataclass(frozen=True)
class Rule:
    model: type[Model]
    name: str = "row"
    when: str = "1 = 1"  # SQL, in which `{row}` is the row
    columns: Sequence[str] = ()  # those that may not change, if not all
    events: Sequence[str] = ("UPDATE", "DELETE")


def all_but(model: type[Model], *names: str) -> list[str]:
    return [field.column or "" for field in model._meta.fields if field.name not in names]


def _triggers(rules: Iterable[Rule]) -> Iterator[tuple[str, str]]:
    """Yield the name and the SQL of each trigger that `rules` need."""
    is_sqlite, emptied = connection.vendor == "sqlite", set()
    differs = "IS NOT" if is_sqlite else "IS DISTINCT FROM"
    for rule in rules:
        table = rule.model._meta.db_table
        for event in rule.events:
            name = f"{_PREFIX}{table}_{rule.name}_{event[0].lower()}"
            condition = rule.when.format(row="NEW" if event == "INSERT" else "OLD")
            if event == "UPDATE" and rule.columns:
                condition = "({}) AND ({})".format(
                    condition, " OR ".join(f'NEW."{each}" {differs} OLD."{each}"' for each in rule.columns)
                )
            yield name, _definition(name, table, event, condition)
        if not is_sqlite and table not in emptied:
            emptied.add(table)
            name = f"{_PREFIX}{table}_t"
            yield name, _definition(name, table, "TRUNCATE", "1 = 1")


def _definition(name: str, table: str, event: str, condition: str) -> str:
    if connection.vendor == "sqlite":
        return (
            f"CREATE TRIGGER {name} BEFORE {event} ON {table} WHEN {condition}"
            f" BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
        )
    return (
        f"CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN"
        f" IF {condition} THEN RAISE integrity_constraint_violation USING MESSAGE = '{_REFUSAL}'; END IF;"
        f" RETURN {'OLD' if event == 'DELETE' else 'NEW'}; END $$;"
        f" CREATE TRIGGER {name} BEFORE {event} ON {table}"
        f" FOR EACH {'STATEMENT' if event == 'TRUNCATE' else 'ROW'} EXECUTE FUNCTION {name}()"
    )


def _present(*, working: bool = False) -> set[str]:
    query = "SELECT name FROM sqlite_master WHERE type = 'trigger'"
    if connection.vendor != "sqlite":
        query = "SELECT tgname FROM pg_trigger" + " WHERE tgenabled IN ('O', 'A')" * working
    with connection.cursor() as cursor:
        cursor.execute(query)
        return {name for (name,) in cursor.fetchall() if name.startswith(_PREFIX)}


def missing(rules: Iterable[Rule]) -> list[str]:
    present = _present(working=True)
    return [name for name, _definition in _triggers(rules) if name not in present]


@transaction.atomic
def remove() -> None:
    with connection.cursor() as cursor:
        for name in _present():
            cursor.execute(f"DROP TRIGGER {name}" if connection.vendor == "sqlite" else f"DROP FUNCTION {name} CASCADE")


@transaction.atomic
def install(rules: Iterable[Rule]) -> None:
    remove()
    with connection.cursor() as cursor:
        for _name, definition in _triggers(rules):
            cursor.execute(definition)
