"""Reissuing reports whose client or project has since been corrected. Their sheets and results stay as approved."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from apps.accounts.access import require, why_not
from apps.accounts.models import Laboratory, Station, User
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.core.errors import StaleError
from apps.reports import services
from apps.reports.models import Report, ReportQuerySet
from apps.reports.printing import changes
from apps.reports.printing.printable import require_printable
from apps.samples.models import Project
from apps.sheets.models import Sheet
from apps.sheets.services.lifecycle import conflict_of_interest
from apps.sheets.snapshot import addressee_of, digest_of, letterhead_of

MAX_AT_ONCE = 200


class Outdated(NamedTuple):
    """What a report prints of its client and project, and what a reissue would print."""

    report_id: int
    printed: dict[str, Any]
    now: dict[str, Any]
    letterhead: dict[str, Any]  # the present one, which the new revision takes
    client_id: int  # the project's present client

    def changes_to(self, report: Report) -> list[changes.Change]:
        return [
            *changes.of_addressee(self.printed, self.now),
            *changes.of_letterhead(report.letterhead, self.letterhead),
        ]

    @property
    def digest(self) -> str:
        """A short hash of what the reissue's approver is shown."""
        return digest_of(self.now | {"letterhead": self.letterhead})[:16]


def outdated(reports: ReportQuerySet) -> dict[int, Outdated]:
    """Return, by id, the reports in force that print other details than their client and project now have."""
    edited = Project.objects.exclude(version=1, client__version=1).filter(pk__in=reports.values("project"))
    projects = edited.select_related("client").in_bulk()
    now = {pk: addressee_of(project) for pk, project in projects.items()}
    listed = Report.sheets.through.objects.filter(report__in=reports.current().filter(project__in=list(now)))
    parts = (F("sheet__snapshot__client"), F("sheet__snapshot__project"), "report__corrections")
    found, laboratory = {}, Laboratory.current()
    profile_at = cache(lambda pk: laboratory.at(Station.objects.get(pk=pk) if pk else None))
    for pk, project_id, issued_to, station, kind, client, project, corrections in listed.order_by("report").values_list(
        "report", "report__project", "report__client", "report__station", "report__kind_slug", *parts
    ):
        printed, client_id = {"client": client, "project": project} | corrections, projects[project_id].client_id
        if (issued_to, printed) != (client_id, now[project_id]):
            found[pk] = Outdated(pk, printed, now[project_id], letterhead_of(profile_at(station), kind), client_id)
    return found


def obstacle(user: User, report: Report) -> str:
    """Return what keeps `user` from reissuing a report. A new date must not make a doubted result look sound."""
    sheets = Sheet.objects.filter(reports=report).defer("snapshot", "outcome")
    if report.basis_withdrawn or report.overtaken_because or sheets.to_review().exists():
        return _("Its result is in doubt. Review its sheets first.")
    if any(conflict_of_interest(user, sheet) for sheet in sheets):
        return _("This is your own work, so someone else must reissue it.")
    return why_not(user, Permission.APPROVE, report.kind_slug)


@transaction.atomic
def reissue(actor: User, reports: Sequence[Report], reason: str, seen: Sequence[str] | None = None) -> list[Report]:
    """Issue a new revision of every report, or of none. `seen` has the digests of what `actor` was shown."""
    require(actor, Permission.APPROVE)
    reason = audit.clean_reason(reason, required=True)
    if not 0 < len(reports) <= MAX_AT_ONCE:
        raise ValidationError({"reports": _("Choose from 1 to %(most)s reports.") % {"most": MAX_AT_ONCE}})
    services.lock_reports()
    chosen = Report.objects.filter(pk__in=[report.pk for report in reports]).order_by("pk")
    found, revisions = outdated(chosen), []
    for report in chosen:
        if report.pk not in found:
            message = _("Report %(number)s is not in force, or already prints the present details.")
            raise ValidationError({"reports": message % {"number": report}})
        if seen is not None and found[report.pk].digest not in seen:
            raise StaleError(
                _("What the reports would print has changed since you opened this page. Look it over again.")
            )
        if refusal := obstacle(actor, report):
            raise PermissionDenied(f"{report}: {refusal}")
        present = found[report.pk]
        require_printable(present.now | {"letterhead": present.letterhead, "reason": reason, "approver": str(actor)})
        sheets = list(report.sheets.select_related("sample"))
        revisions.append(services.revise(actor, report, sheets, reason, present.now, present.client_id))
    return revisions
