from collections.abc import Sequence
from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet

from apps.web.related_order import RelatedOrder

COUNTED_AHEAD = 500


class IndexedPaginator(Paginator[Any]):
    """A paginator that finds a page without sorting the table, where a related record's index gives the order."""

    def page(self, number: int | str) -> Page[Any]:
        page = super().page(number)
        if isinstance(rows := self.object_list, QuerySet) and (order := RelatedOrder.of(rows)):
            page.object_list = rows.filter(pk__in=order.first_ids(page.end_index())[page.start_index() - 1 :])
        return page


class NearPaginator(IndexedPaginator):
    """A paginator that counts only some way beyond the page, since counting ten years of rows is slow."""

    def __init__(self, rows: QuerySet[Any] | Sequence[Any], per_page: int) -> None:
        super().__init__(rows, per_page)
        self._rows, self._most = rows, COUNTED_AHEAD

    def get_page(self, number: Any) -> Page[Any]:
        if str(number).isdecimal() and len(str(number)) < 10:
            self._most += int(number) * self.per_page // COUNTED_AHEAD * COUNTED_AHEAD
        return super().get_page(number)

    @cached_property
    def count(self) -> int:
        if isinstance(self._rows, Sequence):
            return len(self._rows)
        return self._rows.order_by().values("pk")[: self._most + 1].count()

    @property
    def total(self) -> str:
        return f"{self._most}+" if self.count > self._most else str(self.count)
