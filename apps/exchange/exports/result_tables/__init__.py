"""Results as tables, with a column for each quantity. Higher apps add theirs to `TABLES`."""

from collections.abc import Callable
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.exchange.exports.result_tables import samples
from apps.exchange.exports.result_tables.selection import Selection
from apps.tables.writing import Rows


@dataclass(frozen=True)
class ResultTable:
    title: StrOrPromise
    about: StrOrPromise
    rows: Callable[[Selection], Rows]


TABLES = {
    "results": ResultTable(
        _("Results of samples"), _("A row for each sample, with the results of all its tests."), samples.rows
    )
}
