"""What a check measured, against what is allowed."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Self

from django.utils.translation import gettext_lazy as _

from apps.core.columns import ReadingField, between
from apps.core.i18n import display
from apps.core.numbers import plain

MOST_POINTS = 10

FIELDS = {
    "nominal": ReadingField(_("nominal value"), validators=between(-(10**6), 10**7)),
    "measured": ReadingField(_("measured value"), validators=between(-(10**6), 10**7)),
    "tolerance": ReadingField(_("tolerance (±)"), validators=between(0, 10**6)),
}


@dataclass(frozen=True)
class Point:
    """One comparison with a known value. An error equal to the tolerance passes.

    >>> Point(Decimal(200), Decimal("199.98"), Decimal("0.02")).passed
    True
    """

    nominal: Decimal
    measured: Decimal
    tolerance: Decimal

    def __str__(self) -> str:
        return f"{display(self.measured)} ({display(self.nominal)} ± {display(self.tolerance)})"

    @classmethod
    def read(cls, stored: dict[str, Any]) -> Self:
        return cls(*(Decimal(stored[name]) for name in FIELDS))

    @property
    def stored(self) -> dict[str, str]:
        """Its numbers as text, which keeps their digits."""
        return {name: plain(getattr(self, name)) for name in FIELDS}

    @property
    def error(self) -> Decimal:
        return self.measured - self.nominal

    @property
    def passed(self) -> bool:
        return abs(self.error) <= self.tolerance
