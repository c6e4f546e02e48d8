"""Opening a stretch summary. From there on it is a sheet like any other."""

from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone, translation
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.accounts.stations import settle_station
from apps.audit import services as audit
from apps.core import registry
from apps.samples.models import Sample, Sampler
from apps.sheets.models import Sheet
from apps.sheets.services import entry
from apps.sheets.services.results import compile_again
from apps.stretches.models import MAX_LAYERS, SLUG, Stretch

NUMBER_PREFIX = "THDC-"  # a summary takes no number from the run of samples


@transaction.atomic
def open_summary(actor: User, stretch: Stretch, **of_sample: Any) -> Sheet:
    """Store the stretch, and return its summary with the figures in place. `of_sample` may give the `station`."""
    require(actor, Permission.ENTER, SLUG)
    stretch.full_clean()
    if not (count := stretch.layers().count()):
        raise ValidationError({"place": _("The work item has no layer there.")})
    if count > MAX_LAYERS:
        message = _("That is %(count)s layers, and a summary takes %(most)s at most. Split the stretch.")
        raise ValidationError({"place": message % {"count": count, "most": MAX_LAYERS}})
    with translation.override(settings.LANGUAGE_CODE):
        audit.save(actor, stretch)
        stretch.sample = _register(actor, stretch, of_sample)
    Stretch.objects.filter(pk=stretch.pk).update(sample=stretch.sample)
    sheet = entry.request_prepared(actor, stretch.sample, registry.get(SLUG), {"tested_on": str(timezone.localdate())})
    sheet.contributors.add(actor)
    compile_again(sheet)
    return sheet


def _register(actor: User, stretch: Stretch, details: dict[str, Any]) -> Sample:
    item = stretch.work_item
    sample = Sample(
        project=item.project,
        work_item=item,
        is_nominal=True,
        material=item.name[:150],
        position=Truncator(stretch.extent).chars(100),
        sampled_by=Sampler.LABORATORY,
        **details,
    )
    settle_station(actor, sample)
    sample.number = f"{NUMBER_PREFIX}{stretch.pk}"
    audit.save(actor, sample)
    return sample
