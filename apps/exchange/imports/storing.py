"""Storing an import's records in bulk, so that colleagues wait for its locks as little as can be."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice

from apps.accounts.stations import settle_station
from apps.audit import services as audit
from apps.equipment.models import Calibration, Equipment, ServiceChange
from apps.equipment.services import change_state, give_usual_schedule
from apps.equipment.signals import calibrations_changed, entry_changed
from apps.exchange.imports.models import Import
from apps.exchange.imports.plan import Changes, Fingerprints, in_batches
from apps.exchange.imports.subjects.directory import Directory
from apps.samples.models import Sample
from apps.samples.services import numbered
from apps.sheets.models import Sheet
from apps.sheets.services.entry import refuse_cancelled

_BATCHES_AHEAD = 30  # of sheets. Any more are prepared as they are stored, to spare memory.


class NewSamples:
    """The samples and sheets that an import adds. Each of `batches` is a function that stores some of the sheets."""

    def __init__(
        self,
        job: Import,
        fingerprints: Fingerprints,
        directory: Directory,
        samples: Sequence[Sample],
        batches: Iterable[Callable[[], list[Sheet]]],
    ) -> None:
        self.job, self.fingerprints, self.directory, self.samples = job, fingerprints, directory, samples
        self.batches = iter(batches)

    @contextmanager
    def prepared(self) -> Iterator[None]:
        """Make the records ready for `store`. Their numbers come last, so that little can fail once they are taken."""
        for sample in self.samples:
            settle_station(self.job.by, sample)
        self.batches = chain(list(islice(self.batches, _BATCHES_AHEAD)), self.batches)
        with numbered(self.samples):
            self._store_samples = audit.prepare_all(self.job.by, self.samples, self.job.reason)
            yield

    def store(self) -> Changes:
        self.fingerprints.remember(self.job)
        self.directory.store()
        self._store_samples()
        sheets = [sheet for store_batch in self.batches for sheet in store_batch()]
        older = {sheet.sample_id or 0 for sheet in sheets} - {sample.pk for sample in self.samples}
        for batch in in_batches(sorted(older)):  # last, since colleagues may be working on these
            refuse_cancelled(batch)
        return Changes([*self.directory.new, *self.samples, *sheets])


def store_equipment(
    job: Import,
    new: Sequence[Equipment],
    changed: Sequence[Equipment],
    calibrations: Sequence[Calibration],
    withdrawals: Sequence[ServiceChange],
) -> None:
    """Store checked records of the register. The open sheets that follow them are locked last."""
    for item in new:
        give_usual_schedule(item)
    audit.create_all(job.by, new, job.reason)
    audit.create_all(job.by, calibrations, job.reason)
    for batch in in_batches(changed):
        audit.change_all(job.by, batch, job.reason)
    for withdrawal in withdrawals:
        withdrawal.equipment = withdrawal.equipment  # which may only now have its id
        change_state(job.by, withdrawal, job.reason)
    in_use = {pk for pair in Sheet.objects.open().values_list("instruments", "calibrates").iterator() for pk in pair}
    for item in (each for each in changed if each.pk in in_use):
        entry_changed.send(Equipment, equipment=item, actor=job.by)
    for item in (each.equipment for each in calibrations if each.equipment_id in in_use):
        calibrations_changed.send(Calibration, equipment=item, actor=job.by)
