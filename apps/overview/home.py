"""Which panels each person's home page has."""

from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Exists, OuterRef
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.accounts.scope import Scope
from apps.audit.models import Action, Entry
from apps.delivery.models import needing_attention
from apps.overview import panels, work
from apps.overview.day import Tile
from apps.overview.panels import Fitted, Panel, Urgency
from apps.own_methods.models import Revision
from apps.own_methods.services import why_not_approve
from apps.reports.models import Report, ReportQuerySet, Status
from apps.samples.models import Project

LATELY_DAYS = 60
# The rows that fit on a screen of 1280 by 720 px. Others share it with the system's warnings, or the long section.
ROOM, ADMINISTRATORS_ROOM, CLIENTS_ROOM = 16, 14, 8

_REPORT_ROW = "overview/rows/report.html"


def _latest(reports: ReportQuerySet, query: str) -> Panel:
    url = f"{reverse('reports:list')}?{query}"
    return Panel("reports", _("Latest reports"), url, reports[:8], _REPORT_ROW, Urgency.NEWS)


def _of_staff(user: User, scope: Scope, tiles: list[Tile]) -> Iterator[Panel]:
    yield from work.to_decide(user, scope)
    yield from work.queues_for(user, scope)
    yield from (tile.panel for tile in tiles if tile.panel)
    for panels_for in panels.for_staff:
        yield from panels_for(user, scope)
    if user.can(Permission.REGISTER):
        url, rows = f"{reverse('delivery:list')}?state=attention", needing_attention().for_lists()
        yield Panel("deliveries", _("Recipients to follow up"), url, rows, "overview/rows/delivery.html", Urgency.ALARM)
    if user.can(Permission.APPROVE):
        drafts = Revision.objects.filter(key="").select_related("method").defer("program_json", "proofs_json")
        theirs = [each for each in drafts if not why_not_approve(user, each)]
        title = _("Methods that wait for a second person")
        yield Panel("method-drafts", title, reverse("own_methods:list"), theirs, "overview/rows/method.html")
    yield _latest(scope.narrow(Report.objects.for_lists()), scope.query.lstrip("&"))


def of_staff(user: User, scope: Scope, tiles: list[Tile]) -> list[Fitted]:
    return panels.fit(_of_staff(user, scope, tiles), ADMINISTRATORS_ROOM if user.can(Permission.MANAGE) else ROOM)


def warnings_to(client: User) -> list[Panel]:
    """Return the reports of all a client's projects that they should no longer rely on."""
    reports, url = Report.objects.visible_to(client).for_lists(), reverse("overview:warnings")
    retirements = Entry.objects.filter(
        subject_type=Report._meta.label_lower,
        subject_id=OuterRef("pk"),
        action__in=[Action.SUPERSEDED, Action.VOIDED],
        at__gte=timezone.now() - timedelta(days=LATELY_DAYS),
    )
    doubted, retired = reports.on_withdrawn_basis(), reports.exclude(status=Status.CURRENT).filter(Exists(retirements))
    in_doubt = _("Some reports are under review. Do not rely on them for now.")
    replaced = _("Some reports have lately been replaced or voided. Check any copies that you hold.")
    return [
        Panel("doubted", in_doubt, f"{url}?of=doubted", doubted, _REPORT_ROW, Urgency.ALARM),
        Panel("retired", replaced, f"{url}?of=retired", retired, _REPORT_ROW, Urgency.ALARM),
    ]


def of_client(client: User, project: Project) -> list[Fitted]:
    reports = Report.objects.visible_to(client).for_lists().current().filter(project=project)
    others = (panel for panels_for in panels.for_clients for panel in panels_for(client, project))
    return panels.fit([*warnings_to(client), _latest(reports, f"project={project.pk}"), *others], CLIENTS_ROOM)
