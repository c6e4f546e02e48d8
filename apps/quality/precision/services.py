"""Checking a newly approved repeat, setting a result's limit, and recording proficiency tests."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.core.errors import ConflictError
from apps.core.kinds import Kind
from apps.quality.precision import signals
from apps.quality.precision.figures import comparisons_of, precision_of
from apps.quality.precision.models import Control, Performance, ProficiencyTest
from apps.quality.precision.pairing import compared_results, repeated
from apps.sheets.models import Sheet, Status


def check_pairs(sheet: Sheet, actor: User, **kwargs: Any) -> None:
    """Say so if an approval has made a pair that is out of limits."""
    alike = Sheet.objects.filter(sample=sheet.sample_id, kind_slug=sheet.kind_slug)
    if not (compared_results(sheet.kind) and repeated(alike).exists()):
        return
    if out := [each for each in comparisons_of(sheet) if each.is_out]:
        signals.out_of_limits.send(Sheet, kind=sheet.kind, actor=actor, judged=out)


@transaction.atomic
def save_control(actor: User, control: Control, reason: str = "") -> None:
    require(actor, Permission.APPROVE, control.kind_slug)
    if control.result not in compared_results(kind := control.kind):
        raise ValidationError({"result": _("This test has no such numeric result.")})
    if Control.objects.filter(kind_slug=kind.slug, result=control.result).exclude(pk=control.pk).exists():
        raise ConflictError(_("This result has its limit already. Change that one."))
    if not kind.key:  # a built-in kind says itself which of its results are relative
        control.is_relative = control.result in kind.comparing.relative
    before = precision_of(kind)[control.result].judged
    audit.save(actor, control, reason)
    were_out = [each.pair for each in before if each.is_out]
    if out := [each for each in precision_of(kind)[control.result].judged if each.is_out and each.pair not in were_out]:
        signals.out_of_limits.send(Sheet, kind=kind, actor=actor, judged=out)


def assessed_results(kind: Kind) -> list[str]:
    """Return the results that a proficiency test may be of: the numbers that stand for a whole test."""
    if not compared_results(kind):
        return []
    names = dict.fromkeys([*kind.headline, *kind.schema.results])
    fields = ((name, kind.schema.results[name]) for name in names if name not in kind.comparing.unmeasured)
    return [name for name, each in fields if not ("*" in name or each.options or each.is_text)]


def _value_on(sheet: Sheet, test: ProficiencyTest) -> Decimal:
    """Return the result as the sheet's report prints it, which is what the scheme was sent."""
    if sheet.status != Status.APPROVED or sheet.kind_slug != test.kind_slug:
        raise ValidationError({"sheet": _("Choose an approved sheet of this test.")})
    text = sheet.outcome["reported"].get(test.result)
    if text is None or not isinstance(value := test.field.tabled(text), Decimal):
        raise ValidationError({"sheet": _("That sheet has no number for this result.")})
    return value


def _take_value(test: ProficiencyTest, stored: ProficiencyTest | None) -> None:
    """Give the record its sheet's value. Once taken it stays, whatever becomes of the sheet."""
    if not test.sheet:
        if test.value is None:
            raise ValidationError({"value": _("Type the laboratory's value, or choose its sheet.")})
        return
    is_same = stored and (stored.sheet, stored.kind_slug, stored.result) == (test.sheet, test.kind_slug, test.result)
    value = stored.value if stored and is_same else _value_on(test.sheet, test)
    if test.value not in (None, value, stored and stored.value):
        raise ValidationError({"value": _("The sheet gives another value. Clear one of the two.")})
    test.value = value


@transaction.atomic
def save_proficiency_test(actor: User, test: ProficiencyTest, reason: str = "") -> None:
    """Record a proficiency test or, with a reason, correct one."""
    stored = ProficiencyTest.objects.select_for_update().filter(pk=test.pk).first()
    for each in filter(None, (stored, test)):
        require(actor, Permission.APPROVE, each.kind_slug)
    if stored and stored.withdrawn_because:
        raise ConflictError(_("This proficiency test was withdrawn."))
    reason = audit.clean_reason(reason, required=bool(stored))
    if test.result not in (
        *assessed_results(test.kind),
        stored and stored.kind_slug == test.kind_slug and stored.result,
    ):
        raise ValidationError({"result": _("This test has no such numeric result.")})
    if test.tested_on > timezone.localdate():
        raise ValidationError({"tested_on": _("This date is in the future.")})
    if blanks := [name for name in ("assigned_value", "standard_deviation") if getattr(test, name) is None]:
        raise ValidationError(dict.fromkeys(blanks, _("This field is required.")))
    _take_value(test, stored)
    audit.save(actor, test, reason)
    if test.performance == Performance.UNSATISFACTORY and not (stored and stored.performance == test.performance):
        signals.unsatisfactory.send(ProficiencyTest, test=test, actor=actor)


@transaction.atomic
def withdraw_proficiency_test(actor: User, test: ProficiencyTest, reason: str) -> None:
    require(actor, Permission.APPROVE, test.kind_slug)
    reason = audit.clean_reason(reason, required=True)
    test.refresh_from_db(from_queryset=ProficiencyTest.objects.select_for_update())
    if test.withdrawn_because:
        raise ConflictError(_("This proficiency test was withdrawn."))
    test.withdrawn_because = reason
    audit.save(actor, test, reason)
