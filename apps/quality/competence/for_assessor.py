from collections.abc import Iterator
from datetime import date

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.quality.competence.matrix import Matrix
from apps.quality.competence.models import Competence, end_of
from apps.tables.writing import as_xlsx


def files(first: date, last: date) -> Iterator[tuple[str, bytes]]:
    """Yield the matrix on the period's last day, and the records that stood at any time in it."""
    yield "competence-matrix.pdf", Matrix(min(last, timezone.localdate())).paper().content
    begun = Q(granted_at__lt=end_of(last)) | Q(granted_at=None, ended_at__lt=end_of(last))
    records = Competence.objects.filter(begun).exclude(ended_at__date__lt=first)
    rows = [
        [
            *(
                str(each.person),
                each.title,
                each.get_right_display(),
                each.evidence or _("No evidence"),
                each.valid_until,
            ),
            *(str(each.granted_by or ""), each.granted_at, _("Yes") if each.is_self_granted else None),
            *(each.ended_at, str(each.withdrawn_by or ""), each.withdrawn_because),
        ]
        for each in records.select_related("person", "granted_by", "withdrawn_by").order_by("person", "pk")
    ]
    if rows:
        heading = [
            *(_("Person"), _("Method"), _("Authorised to"), _("Evidence"), _("Valid until")),
            *(_("Granted by"), _("Granted"), _("Self-granted"), _("Ended"), _("Withdrawn by"), _("Reason")),
        ]
        yield "competence.xlsx", as_xlsx([heading, *rows], [24] * len(heading))
