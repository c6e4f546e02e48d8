"""The checklist that leads a new laboratory to its first report."""

from datetime import timedelta
from typing import NamedTuple

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory, User
from apps.accounts.roles import Permission
from apps.equipment.models import Equipment
from apps.operations.models import BackupPlan
from apps.reports.models import Report
from apps.samples.models import Client, Project, Sample
from apps.sheets.models import Sheet

_REMINDED_FOR = timedelta(days=7)


class Step(NamedTuple):
    title: str
    url: str  # blank if it is for someone with another role
    is_done: bool


def _has_two_to_sign() -> bool:
    testers = [user for user in User.objects.all() if user.can(Permission.ENTER)]
    return len(testers) > 1 and any(user.can(Permission.APPROVE) for user in testers)


def steps_for(user: User) -> list[Step]:
    """Return the steps to show to `user`.

    The first report ends them, but for a week an administrator still sees those that were skipped.
    """
    if not user.can(Permission.REGISTER):
        return []
    first_issued_at = Report.objects.order_by("pk").values_list("issued_at", flat=True).first()
    if not first_issued_at:
        return _steps(user, has_report=False)
    if not user.can(Permission.MANAGE) or first_issued_at < timezone.now() - _REMINDED_FOR:
        return []
    return [] if Laboratory.current().is_demo else [each for each in _steps(user, has_report=True) if not each.is_done]


def _steps(user: User, has_report: bool) -> list[Step]:
    def step(title: str, permission: Permission, route: str, is_done: bool) -> Step:
        return Step(title, reverse(route) if user.can(permission) else "", is_done)

    manage, maintain, register = Permission.MANAGE, Permission.MAINTAIN, Permission.REGISTER
    laboratory = Laboratory.current()
    is_described, is_submitted = laboratory.version > 1, Sheet.objects.exclude(submitted_at=None).exists()
    has_address = bool(laboratory.public_url)
    is_backed_up = BackupPlan.objects.filter(is_on_another_disk=True).exists()
    return [
        step(
            _("Add a colleague, since nobody approves their own work"), manage, "accounts:new-user", _has_two_to_sign()
        ),
        step(_("Give reports your logo, form code and signature boxes"), manage, "accounts:laboratory", is_described),
        step(_("Give an address that other computers can open"), manage, "accounts:laboratory", has_address),
        step(_("Choose a second disk or a shared folder for backups"), manage, "operations:backups", is_backed_up),
        step(_("Enter the equipment, with its calibrations"), maintain, "equipment:list", Equipment.objects.exists()),
        step(_("Add a client"), register, "samples:new-client", Client.objects.exists()),
        step(_("Add the client's project"), register, "samples:new-project", Project.objects.exists()),
        step(_("Register the first sample"), register, "reception:register", Sample.objects.exists()),
        step(_("Fill in its data sheet, and submit it"), register, "sheets:list", is_submitted),
        step(_("Have a supervisor approve it, which issues the report"), Permission.APPROVE, "sheets:list", has_report),
    ]
