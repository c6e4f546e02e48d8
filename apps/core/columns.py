"""The database column for a reading."""

from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper

from apps.core.numbers import plain


class ReadingField(models.Field[Decimal | None, Decimal | None]):
    """A decimal that keeps the digits typed, so that 326.20 does not come back as 326.2.

    `DecimalField` has one scale for all rows, and on SQLite is a float. PostgreSQL's bare `numeric`
    keeps each value's scale. SQLite has no such type, so there it is text: cast it before comparing.
    """

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{**kwargs, "null": True, "blank": True})

    def deconstruct(self) -> Any:
        name, path, args, kwargs = super().deconstruct()
        del kwargs["null"], kwargs["blank"]
        return name, path, args, kwargs

    def db_type(self, connection: BaseDatabaseWrapper) -> str:
        return "text" if connection.vendor == "sqlite" else "numeric"

    def from_db_value(self, value: str | Decimal | None, *context: Any) -> Decimal | None:
        return self.to_python(value)

    def to_python(self, value: str | Decimal | None) -> Decimal | None:
        return None if value is None else Decimal(value)

    def get_db_prep_value(self, value: Any, connection: BaseDatabaseWrapper, prepared: bool = False) -> Any:
        number = self.to_python(value)
        return plain(number) if number is not None and connection.vendor == "sqlite" else number


def between(low: float, high: float) -> list[Any]:
    """Validators for a column."""
    return [MinValueValidator(Decimal(str(low))), MaxValueValidator(Decimal(str(high)))]
