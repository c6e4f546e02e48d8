"""Writing and reading many rows, at the speed of the database and in little memory."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import UTC, datetime
from itertools import islice
from typing import Any, TypeVar

from django.db import connection
from django.db.models import Model, QuerySet

M = TypeVar("M", bound=Model)

_READ_AT_ONCE = 300
_RECORDS_AT_ONCE = 50  # a sheet with its snapshot takes some 100 kB


def insert_rows(model: type[Model], fields: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """`bulk_create` spends ten times as long preparing values as the database does storing them."""
    quote = connection.ops.quote_name
    columns = {field.attname: quote(field.column or "") for field in model._meta.fields}
    names, slots = ", ".join(columns[name] for name in fields), ", ".join(["%s"] * len(fields))
    remaining = iter(rows)
    with connection.cursor() as cursor:
        while batch := list(islice(remaining, 5000)):
            cursor.executemany(f"INSERT INTO {quote(model._meta.db_table)} ({names}) VALUES ({slots})", batch)


def streamed(records: QuerySet[M]) -> Iterator[M]:
    """In their order. Unlike `iterator`, it keeps no cursor open, so the caller may write meanwhile on SQLite."""
    ids = array("q", records.prefetch_related(None).values_list("pk", flat=True).iterator())
    for start in range(0, len(ids), _RECORDS_AT_ONCE):
        batch = ids[start : start + _RECORDS_AT_ONCE]
        found = records.order_by().in_bulk(list(batch))
        yield from (found[pk] for pk in batch if pk in found)


def by_key(records: QuerySet[Any], key: str, *names: str) -> Iterator[tuple[Any, ...]]:
    """The values of all the rows, in the order of their unique `key`, which comes first."""
    rows = records.order_by(key).values_list(key, *names)
    batch = list(rows[:_READ_AT_ONCE])
    while batch:
        yield from batch
        batch = list(rows.filter(**{f"{key}__gt": batch[-1][0]})[:_READ_AT_ONCE])


def moment_adapter() -> Callable[[datetime], Any]:
    """What `insert_rows` needs done to an aware datetime."""
    if connection.vendor == "sqlite":
        return lambda moment: moment.astimezone(UTC).isoformat(" ").removesuffix("+00:00")
    return lambda moment: moment
