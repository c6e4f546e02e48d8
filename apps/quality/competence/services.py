"""Granting, renewing and withdrawing a person's right to a method."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import F, Min
from django.db.models.functions import Greatest
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import KIND_FIELDS, User
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.core import registry
from apps.core.errors import ConflictError
from apps.equipment.services import keep_certificate
from apps.overview.notices import Source
from apps.quality.competence.models import NOTICE, Competence, Right, end_of


def rights_of(person: User) -> list[Right]:
    """Return the rights that the person's roles leave room for."""
    return [right for right in Right if person.can(Permission(right))]


def self_grant_refusal(actor: User, person: User) -> str:
    if actor == person and any(each.can(Permission.APPROVE) for each in User.objects.exclude(pk=actor.pk)):
        return _("Nobody vouches for themselves. Ask another supervisor.")
    return ""


def _locked(actor: User, person: User, kinds: Collection[str], rights: Collection[str]) -> User:
    require(actor, Permission.APPROVE)
    known = dict(registry.choices())
    if not kinds or not set(kinds) <= known.keys():
        raise ValidationError({"kinds": _("The tests are: %(keys)s.") % {"keys": ", ".join(known)}})
    if not rights:
        raise ValidationError({"rights": _("This value is needed.")})
    return User.objects.select_for_update(no_key=True).get(pk=person.pk)


@transaction.atomic
def grant(
    actor: User,
    person: User,
    kinds: Collection[str],
    evidence: str,
    rights: Collection[str] = (Right.ENTER,),
    valid_until: date | None = None,
    file: UploadedFile | None = None,
) -> list[Competence]:
    """Give or renew each of `rights` for each of `kinds`, from now until the end of `valid_until`."""
    stored, now = _locked(actor, person, kinds, rights), timezone.now()
    if refusal := self_grant_refusal(actor, stored):
        raise ValidationError({"person": refusal})
    if not set(rights) <= set(rights_of(stored)):
        raise ValidationError({"rights": _("This person's role does not allow this. An administrator can change it.")})
    shared = {"evidence": evidence, "valid_until": valid_until, "granted_by": actor, "granted_at": now}
    records = [
        Competence(person=stored, kind=kind, right=right, **shared)
        for kind in dict.fromkeys(kinds)
        for right in dict.fromkeys(rights)
    ]
    for record in records:
        audit.check(record)
    name = keep_certificate(file) if file else ""
    for record in records:
        record.file, record.expires_at = name, end_of(valid_until) if valid_until else None
    _end(actor, stored.competences.latest_ones().filter(kind__in=kinds, right__in=rights), ended_at=now)
    audit.create_all(actor, records)
    for field in _fields_for(rights):
        if (given := getattr(stored, field)) is not None:
            setattr(stored, field, list(dict.fromkeys([*given, *kinds])))
    audit.save(actor, stored)
    _copy_expiries(stored)
    person.refresh_from_db()
    return records


@transaction.atomic
def withdraw(
    actor: User, person: User, kinds: Collection[str], reason: str, rights: Collection[str] = tuple(Right)
) -> None:
    """Take `rights` away, with or without a record of their evidence."""
    stored, reason = _locked(actor, person, kinds, rights), audit.clean_reason(reason, required=True)
    held = [right for right in rights_of(stored) or Right if right in rights]  # what their role lacks stays as it is
    vouched = set(stored.competences.latest_ones().values_list("kind", "right"))
    ending = {"granted_at": None, "ended_at": timezone.now(), "withdrawn_by": actor, "withdrawn_because": reason}
    unvouched = [
        Competence(person=stored, kind=kind, right=right, **ending)
        for kind in dict.fromkeys(kinds)
        for right in held
        if stored.is_given(Permission(right), kind) and (kind, right) not in vouched
    ]
    for field in _fields_for(held):
        given = getattr(stored, field)
        every = dict(registry.choices()) if given is None else given
        setattr(stored, field, [kind for kind in every if kind not in kinds])
    if not audit.save(actor, stored, reason):
        raise ConflictError(_("This person holds none of these authorisations."))
    if unvouched:
        audit.create_all(actor, unvouched, reason)
    end_those_taken(actor=actor, user=stored, reason=reason)
    person.refresh_from_db()


def end_those_taken(*, actor: User, user: User, reason: str, **_signal: Any) -> None:
    """End the records of what the user is no longer given, here or by an administrator."""
    records = user.competences.latest_ones()
    if taken := [each for each in records if not user.is_given(Permission(each.right), each.kind)]:
        _end(actor, taken, ended_at=timezone.now(), withdrawn_by=actor, withdrawn_because=audit.clean_reason(reason))
        _copy_expiries(user)


def _fields_for(rights: Iterable[str]) -> list[str]:
    return [KIND_FIELDS[Permission(right)] for right in rights]


def _end(actor: User, records: Iterable[Competence], **values: Any) -> None:
    ended = list(records)
    for record in ended:
        for name, value in values.items():
            setattr(record, name, value)
    audit.change_all(actor, ended)


def _copy_expiries(user: User) -> None:
    """Put the records' last days on the user, so that checking a permission takes no query."""
    user.expiries = {}
    for record in user.competences.latest_ones():
        if record.valid_until:
            user.expiries.setdefault(record.right, {})[record.kind] = record.valid_until.isoformat()
    user.version += 1  # or a copy that was read earlier could be saved over them
    user.save(update_fields=["expiries", "version"])


def notices_for(user: User) -> Iterator[Source]:
    """Yield what expires soon and what has expired, once for each person and day. Supervisors hear of everyone."""
    is_supervisor, now = user.can(Permission.APPROVE), timezone.now()
    if not (is_supervisor or user.expiries):
        return
    near = Competence.objects.latest_ones().filter(person__is_active=True, expires_at__lte=now + NOTICE)
    near = near if is_supervisor else near.filter(person=user)
    firsts = near.order_by().values("person", "valid_until").annotate(first=Min("pk")).values("first")
    records = Competence.objects.filter(pk__in=firsts).select_related("person")
    soon = records.filter(expires_at__gt=now).annotate(told_at=Greatest("granted_at", F("expires_at") - NOTICE))
    yield "expiring", _("An authorisation expires soon"), soon, "told_at"
    yield "lapsed", _("An authorisation has expired"), records.filter(expires_at__lte=now), "expires_at"
