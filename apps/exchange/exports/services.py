"""Checking the order for a bundle, which a worker then builds."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F
from django.utils import translation
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.audit.models import Action
from apps.core import registry
from apps.core.dispatch import send
from apps.exchange.exports import tasks
from apps.exchange.exports.models import OF_A_PROJECT, OF_REPORTS, REGISTERS, STATEMENTS, Bundle, Content
from apps.exchange.exports.stretches import stretch_from
from apps.reports.models import Report, Status
from apps.samples.models import Project, WorkItem
from apps.samples.models.placed import MAX_PLACE_LENGTH

MAX_TO_PRINT = 1000
MAX_PRICE = 10**10
MAX_YEARS = 5  # of the period for an assessor

FieldError = tuple[str, str]  # a field, and what is wrong with it


@transaction.atomic
def request_bundle(
    actor: User,
    content: str,
    project: Project | None = None,
    first_day: date | None = None,
    last_day: date | None = None,
    *,
    work_item: WorkItem | None = None,
    place: str = "",
    from_m: Decimal | None = None,
    to_m: Decimal | None = None,
    reports: Sequence[Report] = (),
    prices: Mapping[str, int] | None = None,
) -> Bundle:
    require(actor, Permission.VIEW)
    bundle = Bundle(content=Content(content), project=project, first_day=first_day, last_day=last_day, by=actor)
    bundle.work_item, bundle.prices = work_item, dict(prices or {})
    if where := stretch_from(place, from_m, to_m):
        bundle.place, bundle.from_m, bundle.to_m = where.name[:MAX_PLACE_LENGTH], where.from_m, where.to_m
    bundle.reports = sorted({each.pk for each in reports})
    if error := next(_errors_of(bundle), None):
        raise ValidationError(dict([error]))
    bundle.language = translation.get_language()
    bundle.save()
    audit.log(actor, bundle, Action.REQUESTED, {"": ("", bundle.filename)})
    send(tasks.render_bundle, bundle.pk)
    return bundle


def _errors_of(bundle: Bundle) -> Iterator[FieldError]:
    yield from _unused_options(bundle)
    if bundle.content in OF_REPORTS:
        yield from _errors_in_reports(bundle)
        return
    first, last = bundle.first_day, bundle.last_day
    if bundle.content in (*OF_A_PROJECT, *STATEMENTS) and bundle.project is None:
        yield "project", _("This value is needed.")
    if last < first if first and last else bundle.content not in OF_A_PROJECT:
        yield "last_day", _("Give the first day of the period, and then the last.")
    if bundle.content == Content.ASSESSOR and first and last:
        yield from errors_in_period(first, last)
    if bundle.work_item and bundle.work_item.project != bundle.project:
        yield "work_item", _("This work item belongs to another project.")
    if bundle.prices.keys() - (known := [kind.slug for kind in registry.kinds()]):
        yield "prices", _("The tests are: %(keys)s.") % {"keys": ", ".join(known)}
    if bundle.content in OF_A_PROJECT and not bundle.included_reports().exists():
        yield (
            "project",
            former_client_notice(bundle.project)
            or (_("No report in force matches.") if bundle.limits else _("This project has no report in force yet.")),
        )


def errors_in_period(first: date, last: date) -> Iterator[FieldError]:
    """Yield what is wrong with a period of the whole laboratory's records."""
    if last < first:
        yield "last_day", _("Give the first day of the period, and then the last.")
    elif (last.year - MAX_YEARS, last.month, last.day) >= (first.year, first.month, first.day):
        yield "last_day", _("The period may be %(years)s years at most.") % {"years": MAX_YEARS}


def former_client_notice(project: Project | None) -> str:
    """Return a sentence on the project's reports that a hand-over leaves out, or "" if there are none."""
    former = Report.objects.current().filter(project=project).exclude(client=F("project__client"))
    message = _("Reports issued to a former client are left out until they are reissued: %(count)s.")
    return message % {"count": count} if project and (count := former.count()) else ""


def _unused_options(bundle: Bundle) -> Iterator[FieldError]:
    """Yield an error for each option that this sort of bundle would ignore."""
    takes = {"work_item": (*OF_A_PROJECT, *STATEMENTS), "reports": OF_REPORTS, "prices": STATEMENTS}
    takes |= {"project": (*OF_A_PROJECT, *STATEMENTS, *REGISTERS)}
    takes |= dict.fromkeys(("first_day", "last_day"), (*takes["project"], Content.ASSESSOR))
    takes |= dict.fromkeys(("place", "from_m", "to_m"), OF_A_PROJECT)
    for name, contents in takes.items():
        if (getattr(bundle, name) or getattr(bundle, name) == 0) and bundle.content not in contents:
            yield name, _("This download does not take it.")


def _errors_in_reports(bundle: Bundle) -> Iterator[FieldError]:
    if bundle.content == Content.TRAIL:
        if len(bundle.reports) != 1:
            yield "reports", _("Name one report.")
    elif not 0 < len(bundle.reports) <= MAX_TO_PRINT:
        yield "reports", _("Choose from 1 to %(most)s reports.") % {"most": MAX_TO_PRINT}
    elif retired := bundle.included_reports().exclude(status=Status.CURRENT).first():
        yield "reports", _("Report %(number)s is no longer in force.") % {"number": retired}
