from collections.abc import Collection, Container, Mapping
from datetime import date
from functools import cached_property
from typing import cast

from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory, station_field, station_index
from apps.core import registry
from apps.core.evaluation import empty_outcome
from apps.core.fields import Result
from apps.core.jobs import Job
from apps.core.kinds import Kind
from apps.core.standards import Standard
from apps.equipment.models import Calibration, Equipment
from apps.samples.models import LayerState, Project, Sample
from apps.sheets.measurements import day_of
from apps.sheets.models.flags import Use
from apps.sheets.models.queries import SheetQuerySet
from apps.sheets.models.status import COMPLETED, EDITABLE, OPEN, WITHDRAWN, Status
from apps.sheets.verdicts import Verdict, doubted, on_layer, verdict_of


def _person() -> models.ForeignKey:
    return models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")


class Sheet(Job):
    """One revision of one test. Its readings are in the models of its kind, and its job is to calculate them."""

    kind_slug = models.CharField(max_length=40, db_column="kind")
    kind_key = models.CharField(max_length=64, blank=True)  # the version of a laboratory's own method
    # It is about a sample, or else about a piece of equipment, in whose register its approval makes an entry.
    sample = models.ForeignKey(Sample, models.PROTECT, null=True, related_name="sheets")
    calibrates = models.ForeignKey(Equipment, models.PROTECT, null=True, related_name="calibration_sheets")
    calibration = models.OneToOneField(Calibration, models.PROTECT, null=True, related_name="+")
    station = station_field("sheets", db_index=False)  # where the test is made, which need not be its sample's
    status = models.CharField(max_length=12, choices=Status, default=Status.DRAFT, db_index=True)
    status_reason = models.TextField(blank=True, help_text="Why it was returned or voided, or whence it was imported.")
    status_at = models.DateTimeField(default=timezone.now)
    revision = models.PositiveSmallIntegerField(default=1)
    amends = models.ForeignKey("self", models.PROTECT, null=True, related_name="amendments")
    amendment_reason = models.TextField(blank=True)
    # A repeat that the laboratory makes to check itself names the first revision of the test that it repeats.
    repeat_of = models.ForeignKey("self", models.PROTECT, null=True, related_name="own_repeats")

    # The cells that every kind has.
    tested_on = models.DateField(null=True)
    equipment = models.TextField(blank=True)
    remarks = models.TextField(blank=True)
    reasons = models.JSONField(default=dict)  # for deviations, by cell
    explained = models.JSONField(default=dict)  # by code, each reason with the specimens that it was given for
    origins = models.JSONField(default=dict)  # which file or instrument gave a cell; see `origins.py`
    measurements = models.JSONField(default=list)  # all that instruments ever gave it; see `measurements.py`
    refused = models.JSONField(default=dict)  # what was typed where no column can hold it, by cell

    version = models.PositiveIntegerField(default=1, help_text="Rises with every change to what a report prints.")
    calculated_version = models.PositiveIntegerField(default=0)  # the version that `outcome` comes from
    calculated_with = models.PositiveSmallIntegerField(default=1, help_text="The version of its kind's calculation.")
    shown_version = models.PositiveIntegerField(default=0)  # the version of `shown_digest`; see `services/review.py`
    shown_digest = models.CharField(max_length=64, blank=True)
    outcome = models.JSONField(default=empty_outcome)
    snapshot = models.JSONField(null=True)  # all that its reports print, fixed at approval

    # What the cells name, and the instruments that gave their values.
    instruments = models.ManyToManyField(Equipment, related_name="sheets")
    sources: "models.ManyToManyField[Sheet, Use]" = models.ManyToManyField(
        "self", through="Use", through_fields=("sheet", "source"), symmetrical=False, related_name="dependants"
    )

    contributors = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="sheets")
    # Who changed a record that governs its cells, such as the required K, after it was first submitted.
    # They approve no test of this kind on this sample, or voiding the sheet would clear their name.
    influencers = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    updated_at = models.DateTimeField(default=timezone.now)
    assignee = _person()
    assigned_at = models.DateTimeField(null=True)
    submitted_by = _person()
    submitted_at = models.DateTimeField(null=True)
    approved_by = _person()
    approved_at = models.DateTimeField(null=True)
    approved_for = models.ForeignKey(Project, models.PROTECT, null=True, related_name="+")

    objects = SheetQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        indexes = [
            station_index("sheets_sheet_station"),
            station_index("sheets_sheet_station_status", "status"),
            models.Index(fields=["approved_for", "approved_at"], name="sheets_sheet_approved"),
            # This finds the samples tested twice. Its condition keeps other queries from setting out from it.
            models.Index(
                fields=["kind_slug", "status", "sample", "approved_at"],
                condition=Q(approved_at__isnull=False),
                name="sheets_sheet_repeated",
            ),
        ]
        constraints = [
            models.CheckConstraint(condition=Q(status__in=Status.values), name="sheets_sheet_status"),
            models.CheckConstraint(condition=Q(sample=None) ^ Q(calibrates=None), name="sheets_sheet_subject"),
            models.CheckConstraint(
                condition=~Q(status__in=[Status.APPROVED, Status.SUPERSEDED])
                | Q(approved_by__isnull=False, snapshot__isnull=False, calculated_version=F("version")),
                name="sheets_sheet_approval",
            ),
            models.UniqueConstraint(
                fields=["amends"], condition=~Q(status=Status.VOID), name="sheets_sheet_one_amendment"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.subject_code} · {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("sheets:sheet", args=[self.pk])

    @classmethod
    def pending(cls) -> SheetQuerySet:
        return cls.objects.open().filter(calculated_version__lt=F("version"))

    @property
    def receipt_scope(self) -> str:
        """The scope of the receipts for the grid's saves, which are kept while the sheet is open."""
        return f"grid:{self.pk}"

    @property
    def kind(self) -> Kind:
        return registry.get(self.kind_slug, self.kind_key)

    @property
    def title(self) -> str:
        return _("%(title)s (repeat)") % {"title": self.kind.title} if self.repeat_of_id else str(self.kind.title)

    @cached_property
    def standard(self) -> Standard:
        standards = self.kind.standards
        if not standards.chosen_by:
            return standards.main
        data = self.kind.storage.data_model._default_manager.filter(pk=self.pk)
        chosen = data.values_list(standards.chosen_by, flat=True).first()
        return standards.alternatives.get(chosen or "", standards.main)

    @cached_property
    def designation(self) -> str:
        """The standard, as this sheet's report cites it."""
        return self.snapshot["standard"] if self.snapshot else Laboratory.current().designation_of(self.standard)

    def cite(self, clause: str) -> str:
        return self.standard.cite(clause, self.designation)

    @property
    def subject(self) -> Sample | Equipment | None:
        return self.sample or self.calibrates

    @property
    def subject_code(self) -> str:
        return self.calibrates.code if self.calibrates else str(self.sample)

    @property
    def project(self) -> Project | None:
        return self.approved_for or (self.sample.project if self.sample else None)

    @property
    def sample_details(self) -> Sample | dict[str, str] | None:
        """The sample for a template to show: as it was approved, or until then as it is."""
        if not self.approved_at:
            return self.sample
        details: dict[str, str] = (
            self.approved_sample if hasattr(self, "approved_sample") else (self.snapshot or {})["sample"]
        )
        return details

    @property
    def is_editable(self) -> bool:
        return self.status in EDITABLE

    @property
    def is_open(self) -> bool:
        return self.status in OPEN

    @property
    def is_pending(self) -> bool:
        """Whether the results are older than the readings."""
        return self.is_open and self.calculated_version < self.version

    @property
    def is_before_band(self) -> bool:
        """Whether its verdicts have still to be judged with the project's guard band."""
        return "guard_band" in self.outcome and "uncertainties" not in self.outcome["guard_band"]

    @property
    def is_overdue(self) -> bool:
        due_on = self.sample.due_on if self.sample and not self.repeat_of_id else None
        return self.is_open and due_on is not None and due_on < timezone.localdate()

    @property
    def testers(self) -> str:
        return ", ".join(map(str, self.contributors.all()))

    @property
    def lacks_contract(self) -> bool:
        """Whether the report would name no contract or request, which Nghị định 62/2016 asks for."""
        sample = None if self.repeat_of_id else self.sample
        return self.is_open and sample is not None and not (sample.request or sample.project.contract)

    @property
    def amendment(self) -> "Sheet | None":
        return self.amendments.exclude(status=Status.VOID).first()

    @property
    def latest_approved(self) -> "Sheet":
        """The last approved revision, this one or a later one. It may since have been voided."""
        successor = self.amendments.filter(approved_at__isnull=False).first()
        return successor.latest_approved if successor else self

    @property
    def basis_withdrawn(self) -> bool:
        return Sheet.objects.on_withdrawn_basis().filter(pk=self.pk).exists()

    @property
    def reported(self) -> Mapping[str, str]:
        """Its results as they print, by path."""
        printed: Mapping[str, str] = self.printed if hasattr(self, "printed") else self.outcome["reported"]
        return printed

    @property
    def verdict(self) -> Verdict | None:
        """The verdict of a finished sheet in force. A draft's may yet change, and a withdrawn one's is of no use."""
        return None if self.is_editable or self.status in WITHDRAWN else self.printed_verdict

    @property
    def printed_verdict(self) -> Verdict | None:
        return verdict_of(self.kind, self.reported, self._printed_layer_state)

    @property
    def _printed_layer_state(self) -> str | None:
        if hasattr(self, "approved_layer_state"):
            return cast("str | None", self.approved_layer_state)
        return cast("str | None", (self.snapshot or {}).get("layer", {}).get("state"))

    @property
    def layer_state(self) -> str | None:
        """The present state of the layer that it judges, if it does. One that it has since left counts as untested."""
        if not self.kind.has_points or self.status not in COMPLETED:
            return None
        if hasattr(self, "present_layer_state"):
            state: str | None = self.present_layer_state
        else:
            state = self.sample.layer.state if self.sample and self.sample.layer else None
        return state or (LayerState.UNTESTED if self._printed_layer_state else None)

    def standing(self, unseen: Collection[int] = ()) -> Verdict | None:
        """Return its verdict as it stands today, for someone from whom the sheets `unseen` are kept."""
        verdict = None if self.pk in unseen else self.verdict
        if self.is_flagged if hasattr(self, "is_flagged") else self.basis_withdrawn:
            return doubted(verdict, _("Basis withdrawn") if self.kind.compiled else _("Source changed"))
        return verdict if self.repeat_of_id else on_layer(verdict, self.layer_state, is_blind=bool(unseen))

    def is_among(self, ids: Container[int]) -> bool:
        return self.pk in ids

    @property
    def figures(self) -> list[tuple[Result, str]]:
        """The first two headline results besides the verdict, each in one unit, and as corrected if it was."""
        found = dict[object, tuple[Result, str]]()
        for field, text in self.headline:
            if "fail" not in field.options and f"corrected_{field.name}" not in self.reported:
                found.setdefault(field.symbol or field.name, (field, text))
        return list(found.values())[:2]

    @property
    def headline(self) -> list[tuple[Result, str]]:
        """The main results that have a value, as they print."""
        results, reported = self.kind.schema.results, self.reported
        return [
            (results[path], results[path].display(reported[path])) for path in self.kind.headline if path in reported
        ]

    @property
    def given(self) -> Mapping[str, str | bool | None]:
        """The index properties that its approval gave its sample."""
        gives = self.kind.calculator.gives
        return gives(self.outcome["reported"]) if gives and self.approved_at and not self.repeat_of_id else {}

    def recency(self) -> tuple[date, int]:
        """Return a key that sorts tests from old to new. An amendment keeps its original's place."""
        return self.tested_on or date.min, self.lineage()[-1].pk

    def differences(self) -> list[dict[str, str]]:
        """Return the sentences, each by language, on what this release calculates differently, until reviewed."""
        return [each for recheck in self.rechecks.filter(is_open=True) for each in recheck.differences]

    def failed_checks(self) -> list[Calibration]:
        """Return the failed checks of its equipment that put this test in doubt."""
        failed = Calibration.objects.not_withdrawn().filter(equipment__sheets=self, passed=False)
        return [check for check in failed if Sheet.objects.filter(pk=self.pk).put_in_doubt_by(check).exists()]

    def days_with(self, equipment: Equipment) -> set[date]:
        """Return the days on which `equipment` gave a value, and those of an approved test's points in the field."""
        days = {day_of(each) for each in self.measurements if each["equipment"] == equipment.pk}
        return days.union(self.kind.points_by_day(self.snapshot) if self.snapshot else ())

    def lineage(self) -> list["Sheet"]:
        """Return this revision and those that it came from, newest first."""
        return [self, *self.amends.lineage()] if self.amends else [self]


def samples_for_lists(*, with_verdicts: bool = False) -> models.QuerySet[Sample]:
    """Return samples with their tests prefetched. An amendment counts only once it has replaced its original."""
    sheets = (
        Sheet.objects.without_repeats()
        .exclude(status=Status.SUPERSEDED)
        .exclude(amends__isnull=False, approved_at=None)
    )
    sheets = sheets.only("sample", "kind_slug", "kind_key", "status", "repeat_of").order_by("pk")
    return (
        Sample.objects.filter(is_nominal=False)
        .select_related("project")
        .prefetch_related(models.Prefetch("sheets", sheets.with_printed() if with_verdicts else sheets))
    )
