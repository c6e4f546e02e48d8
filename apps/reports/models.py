import re
import secrets
from collections.abc import Collection, Container
from datetime import datetime
from functools import cached_property
from typing import Any, Self
from zipfile import ZipFile

from django.conf import settings
from django.db import models
from django.db.models import OuterRef, Subquery
from django.db.models.fields.json import KT
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import ReportLanguage, User, station_field, station_index
from apps.accounts.numbering import revision_after
from apps.accounts.roles import Permission
from apps.core import files, registry
from apps.core.jobs import Job
from apps.core.kinds import Kind
from apps.reports import signals
from apps.reports.brief import Brief, brief_of
from apps.samples.models import Client, Project
from apps.sheets.models import Sheet
from apps.sheets.verdicts import Verdict, doubted, on_layer, worst


def new_token() -> str:
    return secrets.token_urlsafe(16)


class Status(models.TextChoices):
    CURRENT = "current", _("Current")
    SUPERSEDED = "superseded", _("Superseded")
    VOID = "void", _("Void")


def _on_withdrawn_basis() -> models.Q:
    """Match current reports that use a voided or changed result, which nobody has yet reviewed."""
    listing = Report.sheets.through.objects.filter(sheet__in=Sheet.objects.on_withdrawn_basis())
    return models.Q(status=Status.CURRENT, pk__in=listing.values("report"))


def _as_reported() -> Any:
    return models.Prefetch("sheets", Sheet.objects.as_reported().order_by("sample_id", "pk"), "reported_sheets")


class ReportQuerySet(models.QuerySet["Report"]):
    def visible_to(self, user: User) -> Self:
        """Keep the reports that `user` may see. A client does not see what a project's former client was issued."""
        if user.can(Permission.VIEW):
            return self
        return self.filter(project__in=user.visible_projects(), client=models.F("project__client"))

    def readable_by(self, user: User) -> Self:
        """Keep those whose PDF `user` may have. A PDF does not say that it is void, so clients get current ones."""
        return self if user.can(Permission.VIEW) else self.visible_to(user).current()

    def current(self) -> Self:
        return self.filter(status=Status.CURRENT)

    def on_withdrawn_basis(self) -> Self:
        return self.filter(_on_withdrawn_basis())

    def retired_since(self, time: datetime) -> Self:
        """Keep the reports that were in force at `time`, and have since been replaced or voided."""
        fallen = models.Q(successor__issued_at__gt=time) | models.Q(status=Status.VOID, sheets__status_at__gt=time)
        return self.filter(fallen, issued_at__lte=time)

    def for_lists(self) -> Self:
        return self.for_registers().prefetch_related(_as_reported())

    def for_registers(self) -> Self:
        """Load what names each report and its samples, but none of its results."""
        sheets = Sheet.objects.select_related("sample", "calibrates").only("sample__number", "calibrates__code")
        rows = self.select_related("project").prefetch_related(models.Prefetch("sheets", sheets))
        return rows.annotate(basis_withdrawn=_on_withdrawn_basis())

    def with_names(self) -> Self:
        """Annotate the names of the client and the project, as each report prints them."""
        first = Sheet.objects.filter(reports=OuterRef("pk")).order_by("sample_id", "pk")

        def name_of(part: str) -> Coalesce:
            approved = Subquery(first.values(name=KT(f"snapshot__{part}__name"))[:1])
            return Coalesce(KT(f"corrections__{part}__name"), approved, output_field=models.TextField())

        return self.annotate(client_name=name_of("client"), project_name=name_of("project"))


class Report(Job):
    """One revision of a numbered report. It prints its sheets' snapshots under its letterhead."""

    number = models.CharField(max_length=250)
    revision = models.PositiveSmallIntegerField(default=1)
    kind_slug = models.CharField(max_length=40, db_column="kind")
    kind_key = models.CharField(max_length=64, blank=True)  # as its sheets have it
    project = models.ForeignKey(Project, models.PROTECT, null=True, related_name="reports")  # none for a calibration
    # Whom it was issued to. Its project may pass to another client later.
    client = models.ForeignKey(Client, models.PROTECT, null=True, related_name="reports")
    sheets = models.ManyToManyField(Sheet, related_name="reports")
    station = station_field("reports", db_index=False)  # that of its sheets
    language = models.CharField(max_length=5, choices=ReportLanguage)
    letterhead = models.JSONField()
    # The client and the project as a reissue corrected them. They print in place of those in the snapshots.
    corrections = models.JSONField(default=dict)
    status = models.CharField(_("status"), max_length=12, choices=Status, default=Status.CURRENT)
    supersedes = models.OneToOneField("self", models.PROTECT, null=True, related_name="successor")
    revision_reason = models.TextField(blank=True)
    issued_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    issued_at = models.DateTimeField(default=timezone.now, db_index=True)
    search_text = models.TextField(blank=True)

    file = models.CharField(_("file"), max_length=100, blank=True)  # blank while the PDF is still pending
    token = models.CharField(max_length=22, unique=True, default=new_token)  # of the address in its QR code
    wants_seal = models.BooleanField(default=False)
    sealed_by = models.CharField(max_length=200, blank=True)

    objects = ReportQuerySet.as_manager()

    has_search_index = True

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["number", "revision"], name="reports_report_number")]
        indexes = [
            models.Index(fields=["id"], condition=models.Q(file=""), name="reports_report_pending"),
            station_index("reports_report_station"),
        ]

    def __str__(self) -> str:
        return self.number if self.revision == 1 else f"{self.number} ({self.revision})"

    def get_absolute_url(self) -> str:
        return reverse("reports:report", args=[self.pk])

    def next_revision(self) -> int:
        return revision_after(self.revision, self.issued_at)

    @classmethod
    def pending(cls) -> models.QuerySet["Report"]:
        return cls.objects.filter(file="")

    def snapshots(self) -> list[Any]:
        approved: Any = self.sheets.order_by("sample_id", "pk").values_list("snapshot", flat=True)
        return [snapshot | self.corrections for snapshot in approved]

    @cached_property
    def briefs(self) -> list[Brief]:
        """The place and the results of each of its sheets."""
        models.prefetch_related_objects([self], _as_reported())
        return list(map(brief_of, vars(self)["reported_sheets"]))

    @property
    def place(self) -> str:
        return "; ".join(dict.fromkeys(each.place for each in self.briefs if each.place))

    @property
    def work_item(self) -> str:
        return "; ".join(dict.fromkeys(each.work_item for each in self.briefs if each.work_item))

    @property
    def verdict(self) -> Verdict | None:
        """The worst verdict that it prints, while it is in force."""
        return worst(each.verdict for each in self.briefs) if self.status == Status.CURRENT else None

    def standing(self, unseen: Collection[int] = ()) -> Verdict | None:
        """Return its verdict as it stands today, for someone from whom the sheets `unseen` are kept."""
        if self.status != Status.CURRENT:
            return None
        seen = [] if self.is_among(unseen) else self.briefs
        if any(each.is_flagged for each in self.briefs):
            return doubted(worst(each.verdict for each in seen), str(_("Basis withdrawn")))
        return worst(on_layer(each.verdict, each.layer_state, is_blind=bool(unseen)) for each in seen)

    def is_among(self, ids: Container[int]) -> bool:
        """Whether it lists any of the sheets with these ids."""
        return any(each.sheet in ids for each in self.briefs)

    @property
    def sample_numbers(self) -> str:
        return ", ".join(sheet.subject_code for sheet in self.sheets.all())

    def add_to(self, archive: ZipFile) -> str:
        """Write the PDF into `archive`, and return its name there. Two numbers may share a file name."""
        name = self.filename if self.filename not in archive.NameToInfo else f"{self.pk}-{self.filename}"
        archive.write(files.path_of(self.file), name)
        return name

    @property
    def verification_url(self) -> str:
        """The address of its public page as it was issued, or "" if the laboratory had none."""
        site = str(self.letterhead["site_url"])
        return site and site + self.verification_path

    @property
    def verification_path(self) -> str:
        return reverse("reports:verify", args=[self.token])

    @cached_property
    def retired_at(self) -> datetime | None:
        if self.status == Status.CURRENT:
            return None
        return self.successor.issued_at if self.status == Status.SUPERSEDED else self.sheets.get().status_at

    @cached_property
    def latest_status(self) -> str:
        """The status of the last revision under its number. Void, if this one was replaced and that then voided."""
        if self.status != Status.SUPERSEDED:
            return self.status
        return Report.objects.filter(number=self.number).latest("revision").status

    @cached_property
    def was_passed_on(self) -> bool:
        """Whether its last revision is for another client or project, so that its holders get nothing in its place."""
        if self.status != Status.SUPERSEDED:
            return False
        last = Report.objects.filter(number=self.number).latest("revision")
        return (last.client_id, last.project_id) != (self.client_id, self.project_id)

    @cached_property
    def basis_withdrawn(self) -> bool:
        return Report.objects.filter(_on_withdrawn_basis(), pk=self.pk).exists()

    @cached_property
    def overtaken_because(self) -> str:
        """A warning that later events contradict this current report, or blank if none do."""
        answers = signals.warning_requested.send(Report, report=self) if self.status == Status.CURRENT else []
        return " ".join(warning for _receiver, warning in answers if warning)

    @property
    def kind(self) -> Kind:
        return registry.get(self.kind_slug, self.kind_key)

    @cached_property
    def subcontractor(self) -> str:
        """The other laboratory that made the test, or blank if this one did. Only own methods can have one."""
        if not self.kind.key:
            return ""
        return ", ".join(filter(None, self.sheets.values_list(KT("snapshot__subcontractor"), flat=True)))

    @property
    def test_title(self) -> str:
        """The test as a list of reports names it, with the subcontractor if there is one."""
        facts = {"test": self.kind.title, "laboratory": self.subcontractor}
        return _("%(test)s (subcontracted to %(laboratory)s)") % facts if self.subcontractor else str(self.kind.title)

    @property
    def sha256(self) -> str:
        return files.digest_of(self.file)

    @property
    def has_failed(self) -> bool:
        return not self.file and (bool(self.fault) or self.has_given_up)

    @property
    def filename(self) -> str:
        """The PDF's name, `<kind>-<number>.pdf`, with a dash for whatever a file name cannot hold."""
        revision = f"-r{self.revision}" if self.revision > 1 else ""
        return re.sub(r"[^\w.]+", "-", f"{self.kind_slug}-{self.number}{revision}") + ".pdf"


def own_report(sheet: Sheet) -> Report | None:
    """Return the report that the sheet's approval issued, as it was last reissued."""
    reports = sorted(sheet.reports.all(), key=lambda each: each.pk)
    return next((each for each in reversed(reports) if each.number == reports[0].number), None)
