"""Inserting many rows at the speed of the database."""

from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime
from typing import Any

from django.db import connection
from django.db.models import Model


def insert_rows(model: type[Model], fields: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """`bulk_create` spends ten times as long preparing values as the database does storing them."""
    quote = connection.ops.quote_name
    columns = {field.attname: quote(field.column or "") for field in model._meta.fields}
    names, slots = ", ".join(columns[name] for name in fields), ", ".join(["%s"] * len(fields))
    with connection.cursor() as cursor:
        cursor.executemany(f"INSERT INTO {quote(model._meta.db_table)} ({names}) VALUES ({slots})", list(rows))


def moment_adapter() -> Callable[[datetime], Any]:
    """What `insert_rows` needs done to an aware datetime."""
    if connection.vendor == "sqlite":
        return lambda moment: moment.astimezone(UTC).isoformat(" ").removesuffix("+00:00")
    return lambda moment: moment
