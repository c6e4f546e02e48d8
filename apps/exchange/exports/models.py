from functools import cached_property

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.audit.models import Entry
from apps.core.chainage import format_chainage
from apps.core.i18n import display, localize_number
from apps.core.places import Place
from apps.exchange.exports.stretches import Stretch, is_on_main_line
from apps.exchange.shared.models import UserJob
from apps.reports.models import Report, ReportQuerySet
from apps.samples.models import WorkItem
from apps.samples.models.placed import MAX_PLACE_LENGTH
from apps.sheets.models import Sheet, SheetQuerySet, Status, Use


class Content(models.TextChoices):
    DOSSIER = "dossier", _("Hand-over dossier, one PDF")
    ORIGINALS = "originals", _("Original reports, as a zip")
    AGS = "ags", _("Approved results as AGS4")
    SAMPLE_REGISTER = "sample-register", _("Register of samples received")
    REPORT_REGISTER = "report-register", _("Register of reports issued")
    PRINT = "print", _("Reports to print, one PDF")
    TRAIL = "trail", _("A report's whole trail, as a zip")
    STATEMENT = "statement", _("Statement of work done, PDF")
    STATEMENT_XLSX = "statement-xlsx", _("Statement of work done, xlsx")
    ASSESSOR = "assessor", _("Records for an assessor")


OF_A_PROJECT = (Content.DOSSIER, Content.ORIGINALS, Content.AGS)
OF_REPORTS = (Content.PRINT, Content.TRAIL)
REGISTERS = (Content.SAMPLE_REGISTER, Content.REPORT_REGISTER)
STATEMENTS = (Content.STATEMENT, Content.STATEMENT_XLSX)
_ZIPS = (Content.ORIGINALS, Content.TRAIL, Content.ASSESSOR)
_SUFFIXES = {**dict.fromkeys(_ZIPS, "zip"), Content.AGS: "ags", Content.STATEMENT_XLSX: "xlsx"}


class Bundle(UserJob):
    """A large download, which a worker builds. Its file is kept for two days."""

    content = models.CharField(max_length=20, choices=Content)
    first_day = models.DateField(null=True)
    last_day = models.DateField(null=True)
    work_item = models.ForeignKey(WorkItem, models.PROTECT, null=True, related_name="+")
    place = models.CharField(max_length=MAX_PLACE_LENGTH, blank=True)
    from_m = models.DecimalField(max_digits=9, decimal_places=2, null=True)
    to_m = models.DecimalField(max_digits=9, decimal_places=2, null=True)
    reports = models.JSONField(default=list)  # their ids, where they were chosen one by one
    prices = models.JSONField(default=dict)  # in đồng, by kind
    doubted = models.JSONField(default=list)  # the ids of the reports that its file marks as on a withdrawn basis
    file = models.CharField(max_length=100, blank=True, db_index=True)

    def __str__(self) -> str:
        return self.get_content_display()

    def get_absolute_url(self) -> str:
        return reverse("exchange:bundle", args=[self.pk])

    @classmethod
    def pending(cls) -> models.QuerySet["Bundle"]:
        return cls.objects.filter(file="")

    @property
    def filename(self) -> str:
        about = self.pk if self.reports else self.project_id or f"{self.first_day}-{self.last_day}"
        return f"{self.content.removesuffix('-xlsx')}-{about}.{_SUFFIXES.get(Content(self.content), 'pdf')}"

    @property
    def where(self) -> Place | None:
        """The stretch that it is limited to, if any."""
        return None if (place := Place(self.place, self.from_m, self.to_m)) == Place() else place

    @property
    def limits(self) -> list[str]:
        """What it is limited to, in words."""
        ends = [each if each is None else localize_number(format_chainage(each)) for each in (self.from_m, self.to_m)]
        is_named_for_it = self.place and self.where and is_on_main_line(self.where)
        days = [each and display(each) for each in (self.first_day, self.last_day)]
        spans = [
            " – ".join(each or "…" for each in pair) for pair in ([] if is_named_for_it else ends, days) if any(pair)
        ]
        return list(filter(None, [f"{_('Work item')}: {self.work_item}" if self.work_item else "", self.place, *spans]))

    def of_work_item(self, sheets: SheetQuerySet) -> SheetQuerySet:
        return sheets.of_work_item(self.work_item) if self.work_item else sheets

    def included_reports(self) -> ReportQuerySet:
        """Return the chosen reports, or else those in force for the project's present client that match the order."""
        return self._selected_from(Report.objects.all() if self.reports else Report.objects.current())

    def _of_present_client(self, reports: ReportQuerySet) -> ReportQuerySet:
        return reports.filter(project=self.project, client=F("project__client"))

    def approved_sheets(self) -> SheetQuerySet:
        """Return the approved sheets of its project or work item that are reported to the present client."""
        reported = self._of_present_client(Report.objects.current()).values("sheets")
        return self.of_work_item(Sheet.objects.of_project(self.project).filter(status=Status.APPROVED, pk__in=reported))

    @property
    def is_outdated(self) -> bool:
        """Whether its file is one to hand over, and its client, a report in it or a basis has since changed."""
        if not (self.file and self.is_to_hand_over):
            return False
        if self.project and Entry.objects.about(self.project).filter(field="client", at__gt=self.at).exists():
            return True
        newly_doubted = self.doubted_reports().filter(issued_at__lte=self.at).exclude(pk__in=self.doubted)
        return self._selected_from(Report.objects.retired_since(self.at)).exists() or newly_doubted.exists()

    @property
    def is_whole_statement(self) -> bool:
        return self.content in STATEMENTS and not self.work_item_id

    @property
    def is_to_hand_over(self) -> bool:
        return self.content in (*OF_A_PROJECT, Content.PRINT)

    def doubted_reports(self) -> ReportQuerySet:
        """Return the included reports whose basis is withdrawn."""
        return self.included_reports().on_withdrawn_basis()

    def _selected_from(self, reports: ReportQuerySet) -> ReportQuerySet:
        if self.reports:
            return reports.filter(pk__in=self.reports).order_by("pk")
        days = {"issued_at__date__gte": self.first_day, "issued_at__date__lte": self.last_day}
        found = self._of_present_client(reports).filter(**{key: day for key, day in days.items() if day})
        if self.work_item or self.where:
            found = found.filter(pk__in=self._limited_sheets.values("reports"))
        return found.order_by("pk")

    @cached_property
    def _limited_sheets(self) -> SheetQuerySet:
        """The sheets ever approved for its work item and stretch, with all that a stretch or a summary rests on."""
        approved = Sheet.objects.without_repeats().filter(approved_for=self.project)
        own = self.of_work_item(approved)
        if self.where:
            stretch = Stretch(self.where, self.project)
            own = stretch.among(own)
            resting = own.exclude(sample__in=stretch.summaries_running_past())  # or they would bring the whole road
        else:
            resting = own.filter(sample__is_nominal=True)
        return approved.filter(Q(pk__in=own.values("pk")) | Q(pk__in=_basis_of(resting.in_force())))


def _basis_of(sheets: SheetQuerySet) -> set[int]:
    """Return the ids of the tests that `sheets` use at any depth, with their later revisions."""
    found, users = set[int](), sheets.values("pk")
    while True:
        used = Use.objects.filter(sheet__in=users, is_overtaken=False)
        reached = Sheet.objects.filter(Q(pk__in=used.values("source")) | Q(amends__in=found, approved_at__isnull=False))
        if not (new := set(reached.values_list("pk", flat=True)) - found):
            return found
        found |= new
        users = Sheet.objects.filter(pk__in=new).in_force().values("pk")
