from datetime import date
from typing import TYPE_CHECKING, Self

from django.db import models
from django.db.models import Case, Exists, F, OuterRef, Q, When
from django.db.models.expressions import RawSQL
from django.db.models.fields.json import KT
from django.db.models.functions import Cast

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.core import registry
from apps.equipment.models import Calibration, Equipment
from apps.samples.models import Project, WorkItem
from apps.sheets.models.flags import Recheck, Use
from apps.sheets.models.status import EDITABLE, OPEN, WITHDRAWN, Status

if TYPE_CHECKING:
    from apps.sheets.models.sheet import Sheet  # noqa: F401

# A doubt passes to the sheets in force that use a doubted one. It also passes from an approved amendment to the
# revision that it replaced, which sheets go on using if their values did not change. The ORM has no recursive query.
_DOUBTED = """
    WITH RECURSIVE doubted (id) AS (
        SELECT sheet_id FROM sheets_use WHERE is_in_doubt
        UNION
        SELECT COALESCE(dependant.id, revision.amends_id)
        FROM doubted CROSS JOIN (SELECT TRUE AS is_use UNION ALL SELECT FALSE) AS step
        LEFT JOIN sheets_use AS used ON step.is_use AND used.source_id = doubted.id AND NOT used.is_overtaken
        LEFT JOIN sheets_sheet AS dependant ON dependant.id = used.sheet_id AND dependant.status NOT IN (%s, %s)
        LEFT JOIN sheets_sheet AS revision
            ON NOT step.is_use AND revision.id = doubted.id AND revision.approved_at IS NOT NULL
    )
    SELECT id FROM doubted WHERE id IS NOT NULL
"""


def _on_withdrawn_basis() -> Q:
    return Q(pk__in=RawSQL(_DOUBTED, [each.value for each in WITHDRAWN])) & ~Q(status__in=WITHDRAWN)


class SheetQuerySet(models.QuerySet["Sheet"]):
    def for_lists(self) -> Self:
        rows = self.select_related("sample__project", "approved_for", "calibrates", "assignee")
        rows = rows.prefetch_related("contributors", "station").defer("snapshot", "origins", "measurements")
        return rows.annotate(approved_sample=F("snapshot__sample")).with_standing()

    def with_standing(self) -> Self:
        """Annotate what decides whether a verdict still stands."""
        return self.annotate(
            is_flagged=_on_withdrawn_basis(),
            approved_layer_state=KT("snapshot__layer__state"),
            present_layer_state=F("sample__layer__state"),
        )

    def with_printed(self) -> Self:
        """Annotate the printed results and what else a verdict needs, for sheets whose outcome is not loaded."""
        return self.annotate(printed=F("outcome__reported")).with_standing()

    def as_reported(self) -> Self:
        """Load of approved sheets only what a list of reports shows: their results, place and work item."""
        on_no_layer = Q(kind_slug__in=[kind.slug for kind in registry.built_in() if kind.has_points])
        rows = self.select_related("sample", "calibrates").with_printed()
        rows = rows.only("kind_slug", "kind_key", "status", "approved_at", "sample__number", "calibrates__code")
        return rows.annotate(
            approved_sample=F("snapshot__sample"),
            approved_work_item=KT("snapshot__work_item"),
            approved_layer=F("snapshot__layer"),
            approved_cells=Case(When(on_no_layer & Q(approved_layer_state__isnull=True), then=F("snapshot__cells"))),
        )

    def without_repeats(self) -> Self:
        """Leave out the repeats that the laboratory makes to check itself, on which nothing of a client's rests."""
        return self.exclude(repeat_of__isnull=False)  # by exclusion, or SQLite would set out from that index

    def of_project(self, project: Project | None) -> Self:
        """Keep a project's sheets, but no repeat. An approved one stays with the project that it was approved for."""
        ids = self.model.objects.without_repeats().order_by().values("pk")
        # By ids, or SQLite would set out from the index on status, and read every approved sheet.
        unapproved = ids.filter(sample__project=project, approved_at=None)
        return self.filter(pk__in=unapproved.union(ids.filter(approved_for=project)) if project else unapproved)

    def of_work_item(self, item: WorkItem) -> Self:
        """Of a project's sheets, keep a work item's. An approved one stays under the name that it was approved under.

        A work item that has since been renamed is known by its samples.
        """
        others = list(item.project.work_items.exclude(pk=item.pk).values_list("name", flat=True))
        is_its_own = Q(sample__work_item=item) & (Q(approved_at=None) | ~Q(approved_item__in=others))
        named = self.alias(approved_item=Cast(KT("snapshot__work_item"), models.TextField()))
        return named.filter(Q(approved_item=item.name) | is_its_own)

    def in_force(self) -> Self:
        return self.exclude(status__in=WITHDRAWN)

    def one_per_test(self) -> Self:
        """Keep one sheet for each test: an amendment counts only once it has replaced its original."""
        return self.in_force().exclude(amends__isnull=False, status__in=OPEN)

    def first_approvals(self) -> Self:
        """Keep the first approved revision of each test for a client, unless it or its last revision is void."""
        voided = set[int]()
        earlier = self.model.objects.filter(status=Status.VOID, approved_at__isnull=False, amends__isnull=False)
        while ids := {pk for pk in earlier.values_list("amends", flat=True) if pk}:
            voided |= ids
            earlier = self.model.objects.filter(pk__in=ids)
        tests = [kind.slug for kind in registry.kinds() if not kind.calibrates]
        # By exclusion, or SQLite would set out from one of those indexes.
        others = Q(amends__isnull=False) | Q(approved_for=None) | Q(status=Status.VOID) | ~Q(kind_slug__in=tests)
        return self.without_repeats().exclude(others | Q(pk__in=voided))

    def flagged(self) -> Self:
        """Keep the sheets whose own source has changed, which a supervisor must deal with."""
        return self.filter(pk__in=Use.objects.in_doubt().values("sheet"))

    def on_withdrawn_basis(self) -> Self:
        """Keep the sheets in force that are flagged, or rest on a flagged one through any number of others."""
        return self.filter(_on_withdrawn_basis())

    def to_review(self) -> Self:
        """Keep the approved sheets that this release calculates differently, until a supervisor has reviewed them."""
        return self.filter(pk__in=Recheck.objects.filter(is_open=True).values("sheet"))

    def put_in_doubt_by(self, check: Calibration) -> Self:
        return self.in_force().made_before_failure(check)

    def made_before_failure(self, check: Calibration) -> Self:
        """If `check` failed, keep the tests made with its equipment since the last good check, withdrawn or not."""
        if check.passed or check.withdrawn_because:
            return self.none()
        return self.made_with(check.equipment, good.done_on if (good := check.last_good()) else date.min, check.done_on)

    def made_with(self, item: Equipment, first: date, last: date) -> Self:
        """Keep the tests made with `item` from `first` to `last`, both days included.

        A test counts by its date, by its points in the field, and by the days on which the equipment gave a value.
        """
        tests, dated = self.filter(instruments=item), Q(tested_on__range=(first, last))
        # A sheet cannot hold work from after its last change, so the older ones need not be read.
        others = tests.exclude(dated).filter(updated_at__date__gte=first).only("kind_slug", "kind_key", "measurements")
        ids = [each.pk for each in others if any(first <= day <= last for day in each.days_with(item))]
        return tests.filter(dated | Q(pk__in=ids)).order_by("tested_on", "pk")

    def open(self) -> Self:
        return self.filter(status__in=OPEN)

    def concerning(self, user: User) -> Self:
        """Keep the sheets that `user` typed in, submitted or is assigned."""
        typed_in = Exists(self.model.contributors.through.objects.filter(sheet=OuterRef("pk"), user=user))
        return self.filter(Q(typed_in) | Q(submitted_by=user) | Q(assignee=user))

    def left_behind(self) -> Self:
        """Keep the editable sheets whose typists and assignee may no longer enter their readings."""
        able: dict[tuple[str, ...] | None, list[int]] = {}  # people, by the kinds that they may do
        for user in User.objects.all():
            if user.can(Permission.ENTER):
                kinds = user.kinds_for(Permission.ENTER)
                able.setdefault(None if kinds is None else tuple(kinds), []).append(user.pk)
        typists = self.model.contributors.through.objects.filter(sheet=OuterRef("pk"))
        begun = self.filter(Q(Exists(typists)) | Q(assignee__isnull=False) | Q(submitted_by__isnull=False))
        attended = Q(pk__in=[])
        for slugs, ids in able.items():
            theirs = Q(Exists(typists.filter(user__in=ids))) | Q(assignee__in=ids) | Q(submitted_by__in=ids)
            attended |= theirs if slugs is None else theirs & Q(kind_slug__in=slugs)
        return begun.filter(status__in=EDITABLE).exclude(attended)

    def authorised_for(self, user: User, permission: Permission) -> Self:
        kinds = user.kinds_for(permission)
        return self if kinds is None else self.filter(kind_slug__in=kinds)

    def awaiting(self, approver: User) -> Self:
        """Keep the submitted sheets that `approver` may approve and did not work on, oldest first."""
        submitted = self.authorised_for(approver, Permission.APPROVE).filter(status=Status.SUBMITTED)
        submitted = submitted.order_by("submitted_at", "pk")
        moved = self.model.objects.filter(
            sample=OuterRef("sample"), kind_slug=OuterRef("kind_slug"), influencers=approver.pk
        )
        return submitted.exclude(Exists(moved)).exclude(contributors=approver.pk).exclude(submitted_by=approver.pk)
