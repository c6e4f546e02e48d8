from collections.abc import Collection

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import ConflictError, StaleError
from apps.sheets.models import Sheet


def lock(sheet: Sheet, statuses: Collection[str] | None, version: int | None = None) -> None:
    """Reload `sheet` under its row lock, and refuse unless it has one of `statuses`, at `version` if given."""
    sheet.refresh_from_db(from_queryset=Sheet.objects.select_for_update(no_key=True))
    if statuses is not None and sheet.status not in statuses:
        raise ConflictError(
            _("This cannot be done to a sheet with the status “%(status)s”.") % {"status": sheet.get_status_display()}
        )
    if version is not None and version != sheet.version:
        raise StaleError(_("The sheet or its sample changed after you opened it. Look it over again."))
    sheet.updated_at = timezone.now()
