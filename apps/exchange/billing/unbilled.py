"""The approved tests that no mark covers. They are those that a statement of work done would count."""

from datetime import date, timedelta
from typing import Any, NamedTuple

from django.db.models import Count, F, Max, Min, Q, QuerySet

from apps.accounts.scope import EVERYWHERE, Scope
from apps.core import registry
from apps.exchange.billing.models import Billing
from apps.samples.models import Project
from apps.sheets.models import Sheet, SheetQuerySet


class Owing(NamedTuple):
    project: Project
    tests: int
    first_day: date | None  # of its oldest unbilled test
    billed_up_to: date | None


def is_kept() -> bool:
    """Whether the laboratory keeps its billing in LabDat, which it shows by marking any work."""
    return Billing.objects.filter(is_withdrawn=False).exists()


def _last_marks() -> QuerySet[Billing]:
    ids = Billing.objects.filter(is_withdrawn=False).values("project").annotate(last=Max("pk")).values("last")
    return Billing.objects.filter(pk__in=ids)


def sheets(project: Project | None = None) -> SheetQuerySet:
    """Return the first approved revision of each test that is not billed, or is billed only in part."""
    projects = Project.objects.filter(pk=project.pk) if project else Project.objects.all()
    marks, rows = _last_marks().filter(project__in=projects), Sheet.objects.order_by()
    never = rows.filter(approved_for__in=projects.exclude(pk__in=marks.values("project")))
    # What was approved before a mark's last day is billed, so it is not read. The day's margin is for the time zone.
    last_day, as_of = F("approved_for__billings__last_day"), F("approved_for__billings__as_of")
    since = rows.filter(approved_for__billings__in=marks, approved_at__gte=last_day - timedelta(days=1))
    since = since.annotate(last_day=last_day, as_of=as_of)
    is_later = Q(tested_on__gt=F("last_day")) | Q(approved_at__gt=F("as_of"))
    with_points = [kind.slug for kind in registry.kinds() if kind.has_points]
    begun: Any = since.exclude(is_later | ~Q(kind_slug__in=with_points)).only("kind_slug", "kind_key", "snapshot")
    gone_on = [each.pk for each in begun if any(day > each.last_day for day in each.kind.points_by_day(each.snapshot))]
    later = since.filter(is_later | Q(pk__in=gone_on))
    return Sheet.objects.filter(pk__in=never.values("pk").union(later.values("pk"))).first_approvals()


def by_project(scope: Scope = EVERYWHERE) -> list[Owing]:
    """Return the projects that have unbilled tests, those with the oldest first."""
    rows = scope.narrow(sheets()).values_list("approved_for").annotate(count=Count("pk"), first=Min("tested_on"))
    found = list(rows.order_by("first", "approved_for"))
    projects = Project.objects.select_related("client").in_bulk([pk for pk, _count, _first in found])
    days = dict(_last_marks().values_list("project", "last_day"))
    return [Owing(projects[pk], count, first, days.get(pk)) for pk, count, first in found]
