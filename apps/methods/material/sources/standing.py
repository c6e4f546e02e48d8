"""Whether each sample of a source counts as a set of tests.

A set is a tested sample whose latest approved summary passes, is not in doubt, and passes the present specification.
"""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Exists, F, OuterRef, Q
from django.db.models.functions import Coalesce

from apps.core.cells import nest
from apps.methods.material.calculation.judging import FAIL, PASS, verdict_of
from apps.methods.material.sources.limits import CITED
from apps.methods.material.sources.results import REPORTED_SOURCE
from apps.methods.material.suitability import judge
from apps.samples.sources import source_key
from apps.samples.specifications import Specification
from apps.sheets.models import OPEN, Sheet, Status, Use

IN_PROGRESS, NOT_COUNTED = "in_progress", "not_counted"


class Standing(NamedTuple):
    source: str
    specification: int
    sampled_on: date
    verdict: str  # `PASS`, `FAIL`, `IN_PROGRESS` or `NOT_COUNTED`


def standings(specifications: Mapping[int, Specification], name: str | None) -> list[Standing]:
    """Return how the samples of one source, or of all, stand under the specifications that set a frequency.

    A summary counts for the source on its report, and for the specification that it cites.
    """
    cited = {each.citation: pk for pk, each in specifications.items()}
    summaries: dict[tuple[int, int], Any] = {}
    in_hand: dict[tuple[int, int], Any] = {}
    for row in _sheets(specifications):
        is_approved = row.status == Status.APPROVED
        pk = cited.get(row.citation, row.of_work_item) if is_approved else row.of_work_item
        is_wanted = row.source and (name is None or source_key(row.source) == source_key(name))
        if is_wanted and pk and specifications[pk].one_set_per_m3:
            (summaries if is_approved else in_hand)[pk, row.sample] = row
    outdated = [row.pk for (pk, _sample), row in summaries.items() if not _was_judged_by(row, specifications[pk])]
    to_judge = Sheet.objects.in_bulk(outdated)
    found = []
    for (pk, sample), row in (in_hand | summaries).items():
        now = verdict_of(judge(to_judge[row.pk], specifications[pk], row.k)) if row.pk in to_judge else row.verdict
        if (
            (pk, sample) in summaries
            and row.is_sound
            and (now == FAIL or (now == row.verdict == PASS and row.is_tested))
        ):
            verdict = now
        else:
            verdict = IN_PROGRESS if (pk, sample) in in_hand else NOT_COUNTED
        found.append(Standing(row.source, pk, row.day, verdict))
    return found


def _sheets(specifications: Mapping[int, Specification]) -> Any:
    """Return the approved summaries, and the open sheets that may lead to one, oldest first."""
    limited = (row["result"].partition(".")[0] for each in specifications.values() for row in each.requirements)
    in_hand = Q(status__in=OPEN, kind_slug__in={"material", *(each.kind for each in CITED), *limited})
    columns = {
        "source": REPORTED_SOURCE,
        "day": Coalesce("sample__sampled_on", "sample__received_on"),
        "of_work_item": F("sample__work_item__specification"),
        "k": F("sample__work_item__required_k_pct"),
        "citation": F("materialsummary__specification"),
        "verdict": F("materialresult__verdict"),
        "cells": F("snapshot__cells"),
        "is_sound": ~Q(pk__in=Sheet.objects.on_withdrawn_basis().values("pk")),
        "is_tested": Exists(Use.objects.filter(sheet=OuterRef("pk"), is_overtaken=False)),
    }
    sheets: Any = Sheet.objects.without_repeats().filter(in_hand | Q(kind_slug="material", status=Status.APPROVED))
    rows = sheets.annotate(**columns).order_by("tested_on", "pk")
    return rows.values_list("pk", "sample", "status", *columns, named=True)


def _was_judged_by(row: Any, specification: Specification) -> bool:
    """Whether a summary holds the very limits that now apply, so that it need not be judged again."""
    held = nest(row.cells)
    others = [
        {name: text for name, text in (each or {}).items() if name in ("result", "least", "most")}
        for each in held.get("others", ())
    ]
    return (
        held.get("requirements", []) == specification.built_in_requirements
        and others == specification.other_requirements
        and held.get("envelope", []) == specification.envelope
        and held.get("groups", "") == specification.groups
        and Decimal(held.get("required_k_pct", 0)) == (row.k or 0)
    )
