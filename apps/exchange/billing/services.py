from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.core.i18n import display
from apps.exchange.billing.models import Billing
from apps.samples.models import Project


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
        message = _("Later work is already marked as billed, up to %(day)s. Take that mark back first.")
        raise ValidationError({"last_day": message % {"day": display(last.last_day)}})
    audit.save(actor, billing, reason)


def withdraw(actor: User, billing: Billing) -> None:
    require(actor, Permission.OVERSEE)
    billing.is_withdrawn = True
    audit.save(actor, billing)
