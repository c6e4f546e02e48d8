"""A column's values as a backup's JSON holds them, both ways."""

from base64 import b64encode
from collections.abc import Callable
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db import connection, models
from django.utils.duration import duration_iso_string


def as_text(value: object) -> str:
    """Return what JSON has no type for as the text that its field's `to_python` reads. Raise TypeError if unknown."""
    match value:
        case date() | time():
            return value.isoformat()
        case Decimal():
            return f"{value:f}"
        case timedelta():
            return duration_iso_string(value)
        case UUID():
            return str(value)
        case bytes() | memoryview():
            return b64encode(value).decode()
    raise TypeError(f"it holds a value of type {type(value).__name__}")


def reader_for(field: Any) -> Callable[[Any], Any] | None:
    """Return what turns the column's JSON into the database's value, or None if they are the same."""
    if field.is_relation:
        return reader_for(field.target_field)
    if isinstance(field, models.CharField | models.TextField | models.IntegerField):
        return None
    return lambda value: field.get_db_prep_save(field.to_python(value), connection)
