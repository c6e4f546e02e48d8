"""A list or a sheet, downloaded as a table."""

from django.core.exceptions import BadRequest
from django.http import FileResponse, Http404, QueryDict
from django.utils import timezone

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.exchange.exports.listings import LISTINGS
from apps.exchange.exports.result_tables import TABLES
from apps.exchange.exports.result_tables.selection import SelectionForm
from apps.exchange.imports import sheet_table
from apps.exchange.shared.responses import table_response
from apps.sheets.models import Sheet
from apps.sheets.storage import Store


def export_list(user: User, name: str, suffix: str, query: QueryDict) -> FileResponse:
    filename = f"{name}-{timezone.localdate()}"
    if table := TABLES.get(name):
        require(user, Permission.VIEW)
        return table_response(filename, suffix, table.rows(SelectionForm(query).selection()))
    if not (listing := LISTINGS.get(name)):
        raise Http404
    require(user, listing.permission)
    if not (filters := listing.filters(query, listing.records())).is_valid():
        raise BadRequest
    return table_response(filename, suffix, listing.rows(filters.qs))


def export_sheet(sheet: Sheet, suffix: str) -> FileResponse:
    rows = sheet_table.rows_of(sheet.kind, str(sheet), Store(sheet).read(), sheet.outcome["reported"])
    return table_response(f"{sheet.kind_slug}-{sheet.pk}", suffix, rows, sheet_table.WIDTHS)
