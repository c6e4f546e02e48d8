"""Recording what a recipient has been given and told. Both run in the caller's transaction."""

from collections.abc import Iterable

from django.utils import timezone

from apps.accounts.models import User
from apps.audit import services as audit
from apps.audit.models import Action
from apps.delivery.models import Delivery, RecallQuerySet
from apps.reports.models import Report


def note_given(actor: User | None, delivery: Delivery, reports: Iterable[Report]) -> None:
    """Each counts once. So does a later revision that goes out in place of the one chosen."""
    held = set(delivery.reports.values_list("pk", flat=True))
    if new := [each for each in reports if each.pk not in held]:
        delivery.reports.add(*new)
        audit.log_all(actor, Action.DELIVERED, [(report, {"": ("", str(delivery))}) for report in new])


def note_told(actor: User | None, recalls: RecallQuerySet) -> int:
    """Gives how many were still untold."""
    untold = list(recalls.untold())
    for each in untold:
        told = {"": (str(each.report), each.delivery.recipient)}
        audit.log_all(actor, Action.TOLD, [(each.report, told), (each.delivery, told)])
    return recalls.filter(pk__in=[each.pk for each in untold]).update(told_at=timezone.now())
