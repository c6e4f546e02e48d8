"""Changing clients, projects and samples."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import Laboratory, Station, User
from apps.accounts.numbering import reserved_numbers, take_numbers
from apps.accounts.roles import Permission
from apps.accounts.services import take_project_from_readers
from apps.accounts.signals import moved
from apps.accounts.standards import checked_standards
from apps.accounts.stations import settle_station
from apps.audit import services as audit
from apps.audit.models import Record
from apps.core.errors import ConflictError
from apps.samples.models import Client, Layer, Project, Sample, WorkItem
from apps.samples.signals import client_changed, details_changed

MAX_SAMPLES_AT_ONCE = 200


@transaction.atomic
def save_record(actor: User, record: Record, reason: str, path_from_sample: str) -> None:
    """Save a record that reports print, and announce the change for the samples that `path_from_sample` leads from."""
    require(actor, Permission.REGISTER)
    if changes := audit.save(actor, record, reason):
        samples = Sample.objects.filter(**{path_from_sample: record.pk})
        details_changed.send(type(record), samples=samples, actor=actor, changes=changes)


def save_client(actor: User, client: Client, reason: str = "") -> None:
    save_record(actor, client, reason, "project__client")


@transaction.atomic
def save_project(actor: User, project: Project, reason: str = "") -> None:
    require(actor, Permission.REGISTER)
    project.standards = checked_standards(project.standards)
    is_passed_on = Project.objects.filter(pk=project.pk).exclude(client=project.client_id).exists()
    save_record(actor, project, reason, "project")
    if is_passed_on:
        take_project_from_readers(actor, project, reason)
        client_changed.send(Project, project=project, actor=actor)


@transaction.atomic
def save_work_item(actor: User, work_item: WorkItem, reason: str = "") -> None:
    if work_item.beneath_id:  # or two people could each close half of a circle
        Project.objects.select_for_update(no_key=True).get(pk=work_item.project.pk)
    if work_item.pk and WorkItem.objects.get(pk=work_item.pk).project_id != work_item.project_id:
        raise ValidationError({"project": _("A work item cannot move to another project.")})
    save_record(actor, work_item, reason, "work_item")


@transaction.atomic
def update_sample(actor: User, sample: Sample, reason: str = "") -> None:
    """Save changes to a sample. Typing over a property that an approved sheet gave needs a reason."""
    require(actor, Permission.REGISTER)
    stored = Sample.objects.select_for_update(no_key=True).get(pk=sample.pk)
    if stored.cancelled_because:
        raise ConflictError(_("This sample has been cancelled."))
    replaced = [name for name in stored.origins if getattr(sample, name) != getattr(stored, name)]
    if replaced and not audit.clean_reason(reason) and stored.version == sample.version:
        message = _("An approved test gave this value. Amend that test, or give a reason to type over it.")
        raise ValidationError(dict.fromkeys(replaced, message))
    sample.origins = stored.origins
    sample.mark_as_typed(replaced)
    if sample.station_id != stored.station_id:
        if sample.is_layers_own and not Layer.objects.filter(samples=sample, station=sample.station).exists():
            raise ValidationError({"station": _("This is the test of a layer. Move the layer instead.")})
        settle_station(actor, sample)
        moved.send(Sample, subject=sample, actor=actor, before=stored.station, reason=reason)
    save_record(actor, sample, reason, "pk")


@transaction.atomic
def register_samples(actor: User, samples: Sequence[Sample]) -> None:
    """Number and store new samples: all of them, or none."""
    require(actor, Permission.REGISTER)
    if not 1 <= len(samples) <= MAX_SAMPLES_AT_ONCE:
        raise ValidationError(_("Register from 1 to %(most)s samples at once.") % {"most": MAX_SAMPLES_AT_ONCE})
    if not all(sample.project.is_open for sample in samples):
        raise ValidationError({"project": _("This project takes no new samples.")})
    for sample in samples:
        sample.number = ""
        settle_station(actor, sample)
        check_sample(sample)
    for station, pattern, own in _by_station(samples):
        for sample, number in zip(own, take_numbers(Sample, pattern, len(own), station), strict=True):
            sample.number = number
    audit.create_all(actor, samples)


def _by_station(samples: Sequence[Sample]) -> Iterator[tuple[Station | None, str, list[Sample]]]:
    """Yield each station with its pattern and its samples, in the one order in which counters are locked."""
    for pk in sorted({sample.station_id or 0 for sample in samples}):
        own = [sample for sample in samples if (sample.station_id or 0) == pk]
        yield own[0].station, (own[0].station or Laboratory.current()).sample_pattern, own


def check_sample(sample: Sample, besides: Iterable[str] = ()) -> None:
    audit.check(sample, besides=[*besides, *([] if sample.number else ["number"])])


@contextmanager
def numbered(samples: Sequence[Sample]) -> Iterator[None]:
    """Number new samples that will take long to store. A number from an older register is kept."""
    brought = {each.number for each in samples}
    with ExitStack() as reservations:
        for station, pattern, own in _by_station(samples):
            unnumbered = [each for each in own if not each.number]
            numbers = reservations.enter_context(reserved_numbers(Sample, pattern, len(unnumbered), brought, station))
            for sample, number in zip(unnumbered, numbers, strict=True):
                sample.number = number
        yield
