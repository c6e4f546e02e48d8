"""What an approver and an assessor should know of how blind a repeat was."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from apps.audit.models import Action, Entry
from apps.sheets.models import Sheet


def doubts_about(repeat: Sheet) -> Iterator[str]:
    entries = Entry.objects.about(*repeat.lineage())
    if repeat.amends_id or entries.filter(action__in=(Action.WITHDRAWN, Action.RETURNED)).exists():
        yield _("It was withdrawn, returned or amended after its technician could see the first result.")
    first_given_to = entries.filter(action=Action.ASSIGNED).values_list("new", flat=True).last()
    if others := [name for name in map(str, repeat.contributors.all()) if name != first_given_to]:
        message = _("%(people)s typed it without having it from the start, and may have seen the first result before.")
        yield message % {"people": ", ".join(others)}
