"""The printed record. Reports with one decision and note share a paragraph, so that thousands take a few pages."""

from typing import NamedTuple

from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.quality.nonconforming import affected, wording
from apps.quality.nonconforming.models import Decision, Nonconformity, Outcome
from apps.reports.models import Report, Status
from apps.reports.printing.papers import paper_response


class Standing(NamedTuple):
    """A record's reports as they print."""

    undecided: list[str]
    decided: list[tuple[str, Decision]]


def _as_decided(decision: Decision, revisions: list[Report]) -> str:
    """Name the revision that was decided on, and say what has become of it."""
    then = next((each for each in reversed(revisions) if each.issued_at <= decision.at), revisions[0])
    if revisions[-1].status == Status.VOID and decision.outcome != Outcome.VOIDED:
        return f"{then} – {Status.VOID.label if decision.outcome == Outcome.TOLD else _('since voided')}"
    return str(then) if then == revisions[-1] else f"{then} – {_('since amended')}"


def standing_of(record: Nonconformity) -> Standing:
    undecided = {each.number: str(each) for each in affected.undecided(record).only("number", "revision")}
    revisions: dict[str, list[Report]] = {}
    reports = Report.objects.filter(number__in=record.decisions.values("number")).order_by("pk")
    for report in reports.only("number", "revision", "status", "issued_at"):
        revisions.setdefault(report.number, []).append(report)
    decisions = record.decisions.select_related("by").order_by("at", "pk")
    decided = [(_as_decided(each, revisions[each.number]), each) for each in decisions if each.number not in undecided]
    return Standing(list(undecided.values()), decided)


def record_response(record: Nonconformity) -> HttpResponse:
    undecided, decided = standing_of(record)
    groups: dict[tuple[object, ...], list[str]] = {}
    for report, each in decided:
        key = (each.get_outcome_display(), each.note, str(each.by), timezone.localdate(each.at))
        groups.setdefault(key, []).append(report)
    context = {
        "record": record,
        "status": wording.status(record, len(undecided)),
        "rules": list(wording.rules(record)),
        "news": wording.later_news(record),
        "groups": list(groups.items()),
        "undecided": undecided,
    }
    return paper_response("nonconforming/paper.html", context, f"{record.number}.pdf")
