"""The printed record. Reports with one decision and note share a paragraph, so that thousands take a few pages."""

from django.http import HttpResponse
from django.utils import timezone

from apps.quality.nonconforming import affected, wording
from apps.quality.nonconforming.models import Nonconformity
from apps.reports.printing.papers import paper_response


def record_response(record: Nonconformity) -> HttpResponse:
    undecided = dict.fromkeys(affected.undecided(record).values_list("number", flat=True))
    groups: dict[tuple[object, ...], list[str]] = {}
    for each in record.decisions.select_related("by").order_by("at", "pk"):
        if each.number not in undecided:
            key = (each.get_outcome_display(), each.note, str(each.by), timezone.localdate(each.at))
            groups.setdefault(key, []).append(each.number)
    context = {
        "record": record,
        "rules": list(wording.rules(record)),
        "news": wording.later_news(record),
        "groups": list(groups.items()),
        "undecided": list(undecided),
    }
    return paper_response("nonconforming/paper.html", context, f"{record.number}.pdf")
