"""Passing an approved result on: to its sample and that sample's sheets, or from a calibration to its tests."""

from collections.abc import Mapping
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.audit import services as audit
from apps.core import registry
from apps.core.links import Source
from apps.samples.models import Sample
from apps.samples.soil import origin_property
from apps.sheets.links.own_tests import passed_over, suits
from apps.sheets.models import Sheet, SheetQuerySet, Status, Use
from apps.sheets.services.cells import refresh, supplied_now, would_change_outcome


def lock_sample(sheet: Sheet) -> None:
    """Lock the sample before its sheet, as an edit of the sample does, or the two could wait for each other."""
    if _feeds_other_records(sheet):
        Sample.objects.select_for_update(no_key=True).only("pk").get(pk=sheet.sample_id or 0)


def _feeds_other_records(sheet: Sheet) -> bool:
    fields = (field for kind in registry.built_in() for field in kind.schema.inputs.values())
    named_automatically = (field.kind for field in fields if isinstance(field, Source) and field.own)
    is_cited = sheet.kind.limitable or sheet.kind_slug in named_automatically
    return bool(sheet.sample_id and not sheet.repeat_of_id and (sheet.kind.calculator.gives or is_cited))


def propagate(actor: User, sheet: Sheet) -> None:
    """Update the sample and its other sheets, after `sheet` has been approved or an approved one voided."""
    if _feeds_other_records(sheet):
        sample = Sample.objects.get(pk=sheet.sample_id or 0)
        if sheet.kind.calculator.gives:
            _update_sample(actor, sample, sheet)
        refresh(actor, Sheet.objects.filter(sample=sample), sheet)
        if sheet.status == Status.APPROVED:
            _flag_overtaken(sample, sheet)
        else:
            Use.objects.filter(source__in=sheet.lineage(), is_overtaken=True).delete()


def _made_without(source: Sheet, sheets: SheetQuerySet) -> SheetQuerySet:
    """Keep the sheets that used no revision of `source`."""
    return sheets.exclude(pk__in=Use.objects.filter(source__in=source.lineage(), is_overtaken=False).values("sheet"))


def _flag_overtaken(sample: Sample, newcomer: Sheet) -> None:
    """Flag the sample's approved sheets that were made without this result, and would have been otherwise with it."""
    others = Sheet.objects.filter(sample=sample, status=Status.APPROVED).exclude(kind_slug=newcomer.kind_slug)
    for sheet in _made_without(newcomer, others):
        cells, inputs = (sheet.snapshot or {})["cells"], sheet.kind.schema.inputs
        own = [
            path
            for path, field in sheet.kind.schema.sources(cells).items()
            if field.own == "only" and suits(sheet, field, newcomer)
        ]
        _links, changes = supplied_now(sheet, cells, newcomer)
        taken = {
            path: text
            for path, text in changes.items()
            if own or (path in inputs and origin_property(inputs[path].from_sample) in newcomer.given)
        } | passed_over(sheet, cells, newcomer)
        Use.objects.filter(sheet=sheet, source__in=newcomer.lineage(), is_overtaken=True).delete()
        if any(path in cells for path in own) or (taken and would_change_outcome(sheet, cells, taken)):
            Use.objects.create(sheet=sheet, source=newcomer, is_in_doubt=True, is_overtaken=True)


def follow_calibration(sheet: Sheet) -> None:
    """Flag the approved tests that a calibration, entered late, would have changed. Voiding it clears them."""
    Use.objects.filter(source__in=sheet.lineage(), is_overtaken=True).update(is_in_doubt=False)
    if sheet.status != Status.APPROVED:
        return
    later = Sheet.objects.filter(
        instruments=sheet.calibrates_id, status=Status.APPROVED, tested_on__gte=sheet.tested_on
    )
    for test in _made_without(sheet, later):
        cells = (test.snapshot or {})["cells"]
        links, changes = supplied_now(test, cells)
        taken = {path: text for path, text in changes.items() if links.origin_of(path) == sheet}
        if taken and would_change_outcome(test, cells, taken):
            Use.objects.create(sheet=test, source=sheet, is_in_doubt=True, is_overtaken=True)


def _update_sample(actor: User, sample: Sample, sheet: Sheet) -> None:
    """Set each of the sample's properties that `sheet` bears on, from the latest approved test that gives it."""
    tests = list(
        Sheet.objects.without_repeats().filter(sample=sample, kind_slug=sheet.kind_slug, approved_at__isnull=False)
    )
    own = {name for each in sheet.lineage() for name in each.given}
    if sheet.status == Status.VOID:
        own = {name for name in own if sample.origins.get(name) == sheet.pk}
    approved = sorted((each for each in tests if each.status == Status.APPROVED), key=Sheet.recency)
    latest = {name: (value, each.pk) for each in approved for name, value in each.given.items() if name in own}
    not_found = [name for name in own if latest.get(name, (None,))[0] is None]
    _set(sample, {name: None for name in not_found if sample.origins.pop(name, None)})
    for name, (value, origin) in latest.items():
        if value is not None:
            _set(sample, {name: value})
            sample.origins[name] = origin
    if any(sample.soil_contradictions()) or sample.mixes_limits():  # with what was typed, which the history keeps
        _set(sample, dict.fromkeys(not_found))
    with translation.override(settings.LANGUAGE_CODE):
        reason = f"{sheet}: {sheet.get_status_display()}"
    try:
        audit.save(actor, sample, reason)
    except ValidationError as error:
        refusal = _("The sample cannot take this result. %(cause)s") % {"cause": " ".join(error.messages)}
        raise ValidationError({"findings": refusal}) from error
    Sample.objects.filter(pk=sample.pk).update(origins=sample.origins)  # a new origin may give the same values


def _set(sample: Sample, values: Mapping[str, Any]) -> None:
    for name, value in values.items():
        field: Any = sample._meta.get_field(name)
        setattr(sample, name, field.get_default() if value is None else field.to_python(value))
