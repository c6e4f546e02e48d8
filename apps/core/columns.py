"""The database column for a reading, and the limits of any column of numbers."""

from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import BaseValidator, MaxValueValidator, MinValueValidator
from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.utils.translation import gettext as _

from apps.core.i18n import display
from apps.core.numbers import out_of_range, plain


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

    @cached_property
    def validators(self) -> list[Any]:
        return explained(super().validators, self.name)

    def db_type(self, connection: BaseDatabaseWrapper) -> str:
        return "text" if connection.vendor == "sqlite" else "numeric"

    def from_db_value(self, value: str | Decimal | None, *context: Any) -> Decimal | None:
        return self.to_python(value)

    def to_python(self, value: str | Decimal | None) -> Decimal | None:
        return None if value is None else Decimal(value)

    def get_db_prep_value(self, value: Any, connection: BaseDatabaseWrapper, prepared: bool = False) -> Any:
        number = self.to_python(value)
        return plain(number) if number is not None and connection.vendor == "sqlite" else number


class _End(BaseValidator):
    """One end of a range, whose refusal names both ends and what may have been meant."""

    def __init__(self, limit: Decimal, low: Decimal, high: Decimal, unit: str) -> None:
        super().__init__(limit)
        self.range = Decimal(low), Decimal(high), unit

    def __call__(self, value: Decimal | int) -> None:
        if self.compare(value, self.limit_value):
            raise ValidationError(display(out_of_range(Decimal(value), *self.range, isinstance(value, int))), self.code)


class _Low(_End, MinValueValidator):
    pass


class _High(_End, MaxValueValidator):
    pass


def explained(validators: Iterable[Any], column: str | None) -> list[Any]:
    """Return `validators`, with a range among them put first and explaining itself as a sheet's cells do."""
    given = list(validators)
    lows, highs = (
        [each.limit_value for each in given if isinstance(each, end)] for end in (MinValueValidator, MaxValueValidator)
    )
    if not (lows and highs):
        return given
    low, high, unit = max(lows), min(highs), "%" if str(column).endswith("_pct") else ""
    others = [each for each in given if not isinstance(each, MinValueValidator | MaxValueValidator)]
    return [_Low(low, low, high, unit), _High(high, low, high, unit), *others]


def between(low: float, high: float) -> list[Any]:
    return [MinValueValidator(Decimal(str(low))), MaxValueValidator(Decimal(str(high)))]


def refuse_grouped(value: Decimal) -> None:
    """Refuse a large quantity with three decimals, since 10.000 is how ten thousand is written."""
    if value.as_tuple().exponent == -3:
        message = _("Write thousands without a mark, such as %(number)s.") % {"number": plain(value.scaleb(3))}
        raise ValidationError(message)
