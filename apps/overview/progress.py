"""How many of a project's tests of each kind are at each stage."""

from dataclasses import dataclass

from django.db.models import Count, Q
from django.utils import timezone

from apps.core import registry
from apps.core.kinds import Kind
from apps.samples.models import Project
from apps.sheets.models import COMPLETED, EDITABLE, OPEN, Sheet, Status


@dataclass(frozen=True)
class KindProgress:
    kind: Kind
    in_hand: int
    submitted: int
    done: int
    overdue: int

    @property
    def total(self) -> int:
        return self.in_hand + self.submitted + self.done


def of_project(project: Project) -> list[KindProgress]:
    counts = (
        Sheet.objects.without_repeats()
        .one_per_test()
        .filter(sample__project=project)
        .values("kind_slug")
        .annotate(
            in_hand=Count("pk", filter=Q(status__in=EDITABLE)),
            submitted=Count("pk", filter=Q(status=Status.SUBMITTED)),
            done=Count("pk", filter=Q(status__in=COMPLETED)),
            overdue=Count("pk", filter=Q(status__in=OPEN, sample__due_on__lt=timezone.localdate())),
        )
    )
    by_kind = {row["kind_slug"]: row for row in counts}
    return [
        KindProgress(kind, row["in_hand"], row["submitted"], row["done"], row["overdue"])
        for kind in registry.kinds()
        if (row := by_kind.get(kind.slug))
    ]
