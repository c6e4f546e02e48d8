"""Writing and reading many rows, at the speed of the database and in little memory."""

from array import array
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import UTC, datetime
from itertools import chain, islice
from operator import attrgetter
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.models import AutoField, JSONField, Model, QuerySet

M = TypeVar("M", bound=Model)

_READ_AT_ONCE = 300
_VALUES_AT_ONCE = 2000  # few enough that statements repeat, and are compiled once
_RECORDS_AT_ONCE = 50  # a sheet with its snapshot takes some 100 kB


def _inserts(
    model: type[Model], fields: Sequence[str], rows: Iterable[Sequence[Any]]
) -> Iterator[tuple[str, list[Any]]]:
    """Yield the statements that insert `rows`, each with its values."""
    quote = connection.ops.quote_name
    columns = {field.attname: quote(field.column or "") for field in model._meta.fields}
    start = f"INSERT INTO {quote(model._meta.db_table)} ({', '.join(columns[name] for name in fields)}) VALUES "
    slots, remaining = f"({', '.join(['%s'] * len(fields))})", iter(rows)
    while batch := list(islice(remaining, _VALUES_AT_ONCE // len(fields))):
        yield start + ", ".join([slots] * len(batch)), list(chain.from_iterable(batch))


def insert_rows(model: type[Model], fields: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Insert rows of ready values. `bulk_create` takes ten times as long to prepare them as to store them."""
    with connection.cursor() as cursor:
        for statement, values in _inserts(model, fields, rows):
            cursor.execute(statement, values)


def _column(field: Any, records: Sequence[Model]) -> list[Any]:
    """Return the field's value in each record, ready for the database. Each distinct value is prepared only once."""
    values, database = list(map(attrgetter(field.attname), records)), connections[DEFAULT_DB_ALIAS]
    keys: list[object] = list(map(repr if isinstance(field, JSONField) else id, values))
    distinct = dict(zip(keys, values, strict=True))
    prepared = {key: field.get_db_prep_save(value, database) for key, value in distinct.items()}
    return [prepared[key] for key in keys]


def prepare_insert(records: Sequence[Model]) -> Callable[[], None]:
    """Return the function that inserts new records of one model, and gives them their ids.

    Their values are read now, so that it holds its lock briefly. Only the records that they point to may be unsaved.
    """
    if not records:
        return lambda: None
    model = type(records[0])
    fields = [field for field in model._meta.fields if not isinstance(field, AutoField)]
    ready = {field: _column(field, records) for field in fields}
    waiting = {field: list(_pointing_to_unsaved(field, records)) for field in fields if field.is_relation}

    def insert() -> None:
        for field, pointers in waiting.items():
            for at, record, other in pointers:
                setattr(record, field.name, other)
                ready[field][at] = other.pk
        ids, rows = [], zip(*ready.values(), strict=True)
        with connection.cursor() as cursor:
            for statement, values in _inserts(model, [field.attname for field in fields], rows):
                cursor.execute(f"{statement} RETURNING {model._meta.pk.column}", values)
                ids += sorted(cursor.fetchall())
        for record, (pk,) in zip(records, ids, strict=True):
            record.pk = record.pk or pk
            record._state.adding, record._state.db = False, DEFAULT_DB_ALIAS

    return insert


def _pointing_to_unsaved(field: Any, records: Sequence[Model]) -> Iterator[tuple[int, Model, Model]]:
    for at, record in enumerate(records):
        if getattr(record, field.attname) is None and (other := getattr(record, field.name, None)):
            yield at, record, other


def update_records(records: Sequence[Model], names: Collection[str]) -> None:
    """Store these fields of records of one model. `bulk_update` takes seconds to word its query."""
    if not records:
        return
    meta, quote = records[0]._meta, connection.ops.quote_name
    fields = [field for field in meta.fields if field.name in names]
    assignments = ", ".join(f"{quote(field.column or '')} = %s" for field in fields)
    rows = zip(*(_column(field, records) for field in [*fields, meta.pk]), strict=True)
    with connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {quote(meta.db_table)} SET {assignments} WHERE {meta.pk.column} = %s", list(rows))


def id_batches(records: QuerySet[Any], size: int) -> Iterator[list[int]]:
    """Yield the ids of `records` in order, so many at a time."""
    ids = array("q", records.prefetch_related(None).values_list("pk", flat=True).iterator())
    for start in range(0, len(ids), size):
        yield list(ids[start : start + size])


def streamed(records: QuerySet[M]) -> Iterator[M]:
    """Yield `records` in order. Unlike `iterator`, it keeps no cursor open, so the caller may write on SQLite."""
    for batch in id_batches(records, _RECORDS_AT_ONCE):
        found = records.order_by().in_bulk(batch)
        yield from (found[pk] for pk in batch if pk in found)


def by_key(records: QuerySet[Any], key: str, *names: str) -> Iterator[tuple[Any, ...]]:
    """Yield the values of all the rows, in the order of their unique `key`, which comes first."""
    rows = records.order_by(key).values_list(key, *names)
    batch = list(rows[:_READ_AT_ONCE])
    while batch:
        yield from batch
        batch = list(rows.filter(**{f"{key}__gt": batch[-1][0]})[:_READ_AT_ONCE])


def moment_adapter() -> Callable[[datetime], Any]:
    """Return the function that makes an aware datetime ready for `insert_rows`."""
    if connection.vendor == "sqlite":
        return lambda moment: moment.astimezone(UTC).isoformat(" ").removesuffix("+00:00")
    return lambda moment: moment
