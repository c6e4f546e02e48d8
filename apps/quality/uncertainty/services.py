"""Drafting, approving and withdrawing a budget."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.audit.models import Action
from apps.audit.protection import Rule, all_but
from apps.core import registry
from apps.core.errors import ConflictError, StaleError
from apps.core.fields import Number, Tolerance
from apps.core.kinds import Kind
from apps.core.text import tidy
from apps.quality.precision.figures import precision_of
from apps.quality.precision.pairing import compared_results
from apps.quality.uncertainty.combining import FEWEST_PAIRS
from apps.quality.uncertainty.estimates import in_force
from apps.quality.uncertainty.models import Budget, State
from apps.quality.uncertainty.scatter import Figure, by_method
from apps.quality.uncertainty.signals import withdrawn
from apps.quality.uncertainty.slips import is_slip, references
from apps.sheets.snapshot import digest_of

MOST_SOURCE_LENGTH = 300
MOST_VALUE, MOST_RELATIVE_PCT = 10**6, 300


def kinds() -> list[Kind]:
    """Return the tests that can have a budget."""
    return [kind for kind in registry.sample_kinds() if compared_results(kind)]


def typed_values(kind: Kind) -> dict[str, Number]:
    """Return the readings that a budget may have a figure for, by pattern."""
    inputs = ((name, each) for name, each in kind.schema.inputs.items() if name not in kind.instruments.exact)
    return {name: each for name, each in inputs if isinstance(each, Number) and not isinstance(each, Tolerance)}


def _results(kind: Kind) -> dict[str, tuple[Kind, str]]:
    return {name: (kind, name) for name in compared_results(kind)}


def _repeats_of(kind: Kind) -> list[dict[str, Any]]:
    found = precision_of(kind).values()
    return [asdict(each) for one in found for each in by_method(one.members, one.is_relative)]


def _lock(budget: Budget) -> None:
    budget.refresh_from_db(from_queryset=Budget.objects.select_for_update(no_key=True))


def _require_draft(budget: Budget) -> None:
    if not budget.is_draft:
        raise ConflictError(_("Only a draft can be changed or approved. Start a new budget."))


def _problems(
    figures: list[dict[str, Any]], known: Collection[str], measured: Mapping[str, tuple[Kind, str]]
) -> Iterator[str]:
    """Yield what is wrong with figures. Those in `measured` are for a test's result, which is never exact."""
    names = [each["quantity"] for each in figures]
    for each, name in zip(figures, names, strict=True):
        value, most = Decimal(each["value"]), MOST_RELATIVE_PCT if each["is_relative"] else MOST_VALUE
        if name not in known:
            yield _("“%(text)s” is not one of: %(options)s.") % {"text": name[:40], "options": ", ".join(known)}
        elif names.count(name) > 1:
            yield _("Give one figure for each quantity.")
        elif not 0 <= value <= most:
            yield _("Give a figure from 0 to %(most)s.") % {"most": most}
        elif name in measured and not value:
            yield _("No test of soil has a scatter of zero.")
        elif name in measured and is_slip(*measured[name], Figure(**each)):
            text = _(
                "This figure is far too small or too large for “%(name)s”. Check its unit, and if it is a percentage."
            )
            yield text % {"name": measured[name][0].schema.results[measured[name][1]].label_and_unit}
        elif not any(map(str.isalpha, each["source"])):
            yield _("Say in words where the figure comes from.")


@transaction.atomic
def save_budget(actor: User, budget: Budget, reason: str = "") -> None:
    """Store a new draft, or a draft's figures."""
    require(actor, Permission.APPROVE, budget.kind_slug)
    if budget.pk:
        _require_draft(stored := Budget.objects.select_for_update(no_key=True).get(pk=budget.pk))
        if stored.kind_slug != budget.kind_slug:
            raise ValidationError({"kind": _("A budget cannot pass to another test.")})
    elif budget.kind_slug not in [kind.slug for kind in kinds()]:
        raise ValidationError({"kind": _("This test has no measured result that could have a budget.")})
    else:
        budget.kind_key = registry.get(budget.kind_slug).key
        budget.repeats = _repeats_of(budget.kind)
    for each in (*budget.figures, *budget.inputs):
        each["source"] = tidy(each["source"])
    results = _results(budget.kind)
    errors = {
        "figures": list(_problems(budget.figures, results, results)),
        "inputs": list(_problems(budget.inputs, typed_values(budget.kind), references(budget.kind))),
    }
    if any(errors.values()):
        raise ValidationError({name: some for name, some in errors.items() if some})
    audit.save(actor, budget, reason)


def start(actor: User, kind: Kind) -> Budget:
    """Return the kind's draft. A new one starts with the figures in force, unless the method has changed since."""
    if draft := Budget.objects.filter(kind_slug=kind.slug, status=State.DRAFT).first():
        return draft
    draft = Budget(kind_slug=kind.slug)
    if (former := in_force(kind)) and former.suits(kind):
        results, inputs = _results(kind), (typed_values(kind), references(kind))
        draft.figures = [each for each in former.figures if not any(_problems([each], results, results))]
        draft.inputs = [each for each in former.inputs if not any(_problems([each], *inputs))]
    save_budget(actor, draft)
    return draft


def follow_repeats(budget: Budget) -> bool:
    """Give a draft the repeats as they are now, and return whether that took a new version. Call it before showing."""
    if not budget.is_draft or budget.repeats == (repeats := _repeats_of(budget.kind)):
        return False
    with transaction.atomic():
        _lock(budget)
        if budget.is_draft and budget.repeats != repeats:
            budget.repeats, budget.version = repeats, budget.version + 1
            budget.save()
            with translation.override(settings.LANGUAGE_CODE):
                audit.log(None, budget, Action.CHANGED, reason=_("The repeats have changed."))
    return True


def approve(actor: User, budget: Budget, version: int) -> None:
    """Put the draft in force, in place of any earlier budget, if `version` is still what `actor` saw."""
    require(actor, Permission.APPROVE, budget.kind_slug)
    follow_repeats(budget)  # outside the transaction, so that a refusal keeps the new version
    with transaction.atomic():
        _lock(budget)
        _require_draft(budget)
        if budget.version != version:
            raise StaleError(_("The budget or its repeats have changed since you opened it. Look it over again."))
        if not (budget.figures or any(each.is_enough for each in budget.scatters)):
            if any(each.pairs >= FEWEST_PAIRS for each in budget.scatters):
                raise ValidationError(
                    _("Most pairs of repeats do not differ at all, and the budget has no figure for the scatter.")
                )
            raise ValidationError(
                _("Instruments alone give far too small a figure. Wait for ten pairs of repeats, or enter a figure.")
            )
        if former := in_force(budget.kind):
            _lock(former)
            if former.status == State.APPROVED:
                _end(actor, former, State.SUPERSEDED, Action.SUPERSEDED)
        budget.status, budget.approved_by, budget.approved_at = State.APPROVED, actor, timezone.now()
        budget.version += 1
        budget.save()
        audit.log(
            actor, budget, Action.APPROVED, {"": ("", digest_of([budget.figures, budget.inputs, budget.repeats]))}
        )


def _end(actor: User, budget: Budget, status: State, action: Action, reason: str = "") -> None:
    budget.status, budget.ended_at, budget.withdrawn_because = status, timezone.now(), reason
    budget.version += 1
    budget.save()
    audit.log(actor, budget, action, reason=reason)


@transaction.atomic
def withdraw(actor: User, budget: Budget, reason: str) -> None:
    """Withdraw a draft, or the budget in force. No earlier one comes back, and issued reports stay as they are."""
    require(actor, Permission.APPROVE, budget.kind_slug)
    reason = audit.clean_reason(reason, required=True)
    _lock(budget)
    if budget.ended_at:
        raise ConflictError(_("This budget is no longer in force."))
    _end(actor, budget, State.WITHDRAWN, Action.DISCARDED if budget.is_draft else Action.VOIDED, reason)
    if budget.approved_at:
        withdrawn.send(Budget, budget=budget)


def any_budget(**signal: Any) -> bool:
    return Budget.objects.exists()


def protection(**signal: Any) -> list[Rule]:
    kept = all_but(Budget, "status", "version", "ended_at", "withdrawn_because")
    return [Rule(Budget, when="{row}.approved_at IS NOT NULL", columns=kept)]
