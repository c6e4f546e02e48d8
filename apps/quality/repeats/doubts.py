"""What an approver and an assessor should know of how blind a repeat was."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from apps.audit.models import Action, Entry
from apps.quality.repeats.blind import work_that_uses
from apps.quality.repeats.models import BlindSubmission
from apps.sheets.models import Sheet


def doubts_about(repeat: Sheet) -> Iterator[str]:
    entries = Entry.objects.about(*repeat.lineage())
    if repeat.amends_id or entries.filter(action__in=(Action.WITHDRAWN, Action.RETURNED)).exists():
        yield _("It was withdrawn, returned or amended after its technician could see the first result.")
        if BlindSubmission.objects.filter(repeat=repeat.lineage()[-1]).exists():
            yield _("It is compared with the first test as it was first submitted. Later changes do not count.")
    if repeat.repeat_of and repeat.submitted_by and repeat.submitted_at:
        earlier = work_that_uses(repeat.repeat_of).filter(created_at__lt=repeat.submitted_at)
        if earlier.concerning(repeat.submitted_by).exists():
            yield _("Its technician had work that uses the first result, and may have seen that result there.")
    first_given_to = entries.filter(action=Action.ASSIGNED).values_list("new", flat=True).last()
    if others := [name for name in map(str, repeat.contributors.all()) if name != first_given_to]:
        message = _("%(people)s typed it without having it from the start, and may have seen the first result before.")
        yield message % {"people": ", ".join(others)}
