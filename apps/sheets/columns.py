"""What the method apps build their models from."""

from decimal import Decimal
from typing import Any

from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models.functions import Cast
from django.db.models.lookups import GreaterThanOrEqual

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


def not_negative(*columns: str) -> models.CheckConstraint:
    condition = models.Q(*(GreaterThanOrEqual(Cast(column, models.FloatField()), 0) for column in columns))
    return models.CheckConstraint(condition=condition, name="%(app_label)s_%(class)s_not_negative")


def one_of(column: str, *options: str) -> models.CheckConstraint:
    condition = models.Q(**{f"{column}__in": ["", *options]})
    return models.CheckConstraint(condition=condition, name=f"%(app_label)s_%(class)s_{column}")


class PerSheet(models.Model):
    """A method's readings for one sheet, or its results."""

    sheet = models.OneToOneField("sheets.Sheet", models.PROTECT, primary_key=True, related_name="%(class)s")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.pk}"


class Row(models.Model):
    """An entry of a list on a sheet.

    A subclass adds `parent`, a foreign key whose `related_name` is the list's name in the schema.
    In a list of bare numbers, the column is called `value`.
    """

    position = models.PositiveSmallIntegerField()

    class Meta:
        abstract = True
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["parent", "position"], name="%(app_label)s_%(class)s_position")]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.position + 1}"
