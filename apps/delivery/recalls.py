from django.utils import timezone

from apps.accounts.models import User
from apps.audit import services as audit
from apps.audit.models import Action
from apps.delivery.models import RecallQuerySet


def note_told(actor: User | None, recalls: RecallQuerySet) -> int:
    """In the caller's transaction. Gives how many were still untold."""
    untold = list(recalls.untold())
    audit.log_all(actor, Action.TOLD, [(each.report, {"": ("", each.delivery.recipient)}) for each in untold])
    return recalls.filter(pk__in=[each.pk for each in untold]).update(told_at=timezone.now())
