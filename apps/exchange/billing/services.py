from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.core.errors import ConflictError
from apps.core.i18n import display
from apps.exchange.billing import unbilled
from apps.exchange.billing.models import Billing
from apps.samples.models import Project


def _later_mark(last: Billing) -> str:
    message = _("Later work is already marked as billed, up to %(day)s. Take that mark back first.")
    return message % {"day": display(last.last_day)}


@transaction.atomic
def mark_billed(actor: User, billing: Billing, reason: str = "") -> None:
    """Store a new mark. It never goes back on the one before, so a project's last mark tells all that is billed."""
    require(actor, Permission.OVERSEE)
    project = Project.objects.select_for_update(no_key=True).get(pk=billing.project_id)
    if billing.last_day > timezone.localdate():
        raise ValidationError({"last_day": _("This date is in the future.")})
    if billing.as_of > timezone.now():
        raise ValidationError({"as_of": _("This date is in the future.")})
    if billing.last_day > timezone.localdate(billing.as_of):
        raise ValidationError({"last_day": _("This day is after the statement was made.")})
    last = project.billings.filter(is_withdrawn=False).first()
    if last and (billing.last_day < last.last_day or billing.as_of < last.as_of):
        raise ValidationError({"last_day": _later_mark(last)})
    covered = unbilled.sheets(project).filter(approved_at__lte=billing.as_of).exclude(tested_on__gt=billing.last_day)
    if last and last.last_day == billing.last_day:  # a field sheet with later points is unbilled after both
        covered = covered.filter(approved_at__gt=last.as_of)
    if not covered.exists():
        raise ValidationError({"last_day": _("No test up to this day is waiting to be billed.")})
    audit.save(actor, billing, reason)


@transaction.atomic
def withdraw(actor: User, billing: Billing) -> None:
    """Take back a project's last mark. An earlier one would leave its tests billed by the later."""
    require(actor, Permission.OVERSEE)
    project = Project.objects.select_for_update(no_key=True).get(pk=billing.project_id)
    if not billing.is_withdrawn and (last := project.billings.filter(is_withdrawn=False, pk__gt=billing.pk).first()):
        raise ConflictError(_later_mark(last))
    billing.is_withdrawn = True
    audit.save(actor, billing)
