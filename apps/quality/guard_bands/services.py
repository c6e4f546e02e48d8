"""Agreeing on a project's guard band, and ending it."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.core import registry
from apps.core.dispatch import send
from apps.core.text import tidy
from apps.samples.models import Project
from apps.sheets.models import Sheet
from apps.sheets.tasks import calculate_sheet

LEAST_MULTIPLE, MOST_MULTIPLE = Decimal("0.1"), Decimal(3)


def projects_with_band() -> QuerySet[Project]:
    return Project.objects.filter(guard_band_multiple__isnull=False).select_related("client")


def agree(actor: User, project: Project, agreement: str, multiple: Decimal = Decimal(1), reason: str = "") -> None:
    """Give the project a guard band of `multiple` times U, which makes its reports state U."""
    require(actor, Permission.APPROVE)
    if not (agreement := tidy(agreement)):
        raise ValidationError({"agreement": _("This value is needed.")})
    if not LEAST_MULTIPLE <= multiple <= MOST_MULTIPLE or multiple != round(multiple, 2):
        raise ValidationError({"multiple": _("Give a multiple from 0.1 to 3, with two decimals at most.")})
    project.guard_band_multiple, project.guard_band_agreement = round(multiple, 2), agreement
    project.reports_uncertainty = True
    _save(actor, project, reason)


def end(actor: User, project: Project, reason: str) -> None:
    """Go back to the standards' verdicts. Reports go on stating U until the project is edited."""
    require(actor, Permission.APPROVE)
    project.guard_band_multiple, project.guard_band_agreement = None, ""
    _save(actor, project, audit.clean_reason(reason, required=True))


@transaction.atomic
def _save(actor: User, project: Project, reason: str) -> None:
    """Store the rule, and have the open sheets judged again. Their new version makes a pending approval stale."""
    if not audit.save(actor, project, reason):
        return
    judged = [kind.slug for kind in registry.built_in() if kind.calculator.guarded]
    begun = Sheet.objects.open().filter(sample__project=project, kind_slug__in=judged).exclude(outcome__results={})
    sheets = list(begun.select_for_update(of=["self"], no_key=True).order_by("pk").only("pk"))
    Sheet.objects.filter(pk__in=[each.pk for each in sheets]).update(version=F("version") + 1, attempts=0)
    for sheet in sheets:
        send(calculate_sheet, sheet.pk)
