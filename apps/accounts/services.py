"""Changing users and the laboratory's profile."""

import time
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from axes.utils import reset as reset_attempts
from django.contrib.auth import SESSION_KEY, authenticate
from django.contrib.auth.password_validation import validate_password
from django.contrib.sessions.models import Session
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.middleware import ACTIVE_AT
from apps.accounts.models import KIND_FIELDS, Laboratory, Station, User
from apps.accounts.roles import Permission, Role
from apps.accounts.signals import authorisations_changed, tolerances_changed
from apps.accounts.signers import checked_boxes
from apps.accounts.standards import check_edition, checked_standards
from apps.accounts.stations import refuse_shared_numbers, settle_station
from apps.audit import services as audit
from apps.audit.models import Action
from apps.core import registry
from apps.core.i18n import display
from apps.core.messages import UnreadableError
from apps.core.text import tidy

MAX_PASSWORD_LENGTH = 200
MAX_DESIGNATION_LENGTH = 60


def give_password(user: User, password: str) -> None:
    """Set a password that meets the rules. The caller saves the user."""
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise ValidationError({"password": error.error_list}) from error
    user.set_password(password)
    user.must_change_password = False


@transaction.atomic
def save_user(actor: User, user: User, reason: str = "", projects: Iterable[Any] | None = None) -> None:
    """Store a user, and the `projects` that they may see as a client. If that is None, those stay as they are."""
    require(actor, Permission.MANAGE)
    administrators = User.objects.filter(roles__0=Role.ADMINISTRATOR, is_active=True)
    # Locked, so that two administrators cannot each step down in reliance on the other.
    others = [each for each in administrators.select_for_update(no_key=True) if each.pk != user.pk]
    if not others and not user.can(Permission.MANAGE):
        raise ValidationError(_("The laboratory needs at least one active administrator."))
    has_new_password = not User.objects.filter(pk=user.pk, password=user.password).exists()
    if has_new_password and user != actor:
        user.must_change_password = True  # an approval is a signature, so nobody else may know it
    if user.role == Role.CLIENT:
        user.station = None
    elif user.station_id:
        settle_station(actor, user)
    changes = audit.save(actor, user, reason)
    if changes.keys() & KIND_FIELDS.values():
        authorisations_changed.send(User, actor=actor, user=user, reason=reason)
    if projects is not None or user.role != Role.CLIENT:
        _give_projects(actor, user, set(projects or ()) if user.role == Role.CLIENT else set(), reason, bool(changes))
    if has_new_password:
        reset_attempts(username=user.username)
    if not user.is_active:
        _shut_out(actor, user)


def take_project_from_readers(actor: User, project: Any, reason: str) -> None:
    """Take `project` from every client's login, since each was given it for the client that it had then."""
    for user in project.readers.select_for_update(no_key=True, of=["self"]).order_by("pk"):
        _give_projects(actor, user, set(user.projects.exclude(pk=project.pk)), reason, has_new_version=False)


def _give_projects(actor: User, user: User, projects: set[Any], reason: str, has_new_version: bool) -> None:
    if (before := set(user.projects.all())) == projects:
        return
    user.projects.set(projects)
    old, new = ("; ".join(sorted(map(str, each))) for each in (before, projects))
    audit.log(actor, user, Action.CHANGED, {"projects": (old, new)}, audit.clean_reason(reason))
    if not has_new_version:
        user.version += 1
        user.save(update_fields=["version"])


def _shut_out(actor: User, user: User) -> None:
    """End the user's logins and revoke their tokens. Letting them in again later revives none."""
    for token in user.tokens.filter(revoked_at=None):
        token.revoked_at = timezone.now()
        audit.save(actor, token)
    sessions = Session.objects.filter(expire_date__gt=timezone.now())
    own = [each.pk for each in sessions if each.get_decoded().get(SESSION_KEY) == str(user.pk)]
    Session.objects.filter(pk__in=own).delete()


def check_own_password(request: HttpRequest, user: User, current: str) -> None:
    """Refuse `current` unless it is the user's password. A wrong one counts towards the lock-out."""
    if authenticate(request, username=user.username, password=current) != user:
        raise ValidationError({"current": _("This is not your current password.")})


def change_password(request: HttpRequest, user: User, current: str, password: str) -> None:
    check_own_password(request, user, current)
    if password == current:
        raise ValidationError({"password": _("Choose a password other than the present one.")})
    give_password(user, password)
    audit.save(user, user)


@transaction.atomic
def save_laboratory(actor: User, laboratory: Laboratory, reason: str = "") -> None:
    require(actor, Permission.MANAGE)
    laboratory.designations = dict(_own_editions(laboratory.designations))
    laboratory.standards = checked_standards(laboratory.standards)
    laboratory.form_codes = dict(_own_form_codes(laboratory.form_codes))
    laboratory.signature_boxes = checked_boxes(laboratory.signature_boxes)
    laboratory.tolerances = dict(_own_tolerances(laboratory.tolerances))
    before = Laboratory.objects.values_list("tolerances", flat=True).first() or {}
    audit.save(actor, laboratory, reason)
    refuse_shared_numbers(laboratory, list(Station.objects.all()), laboratory.code)
    if changed := before.items() ^ laboratory.tolerances.items():
        tolerances_changed.send(Laboratory, actor=actor, slugs={key.partition(".")[0] for key, _text in changed})


def _own_editions(given: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Yield the designations of standards that differ from LabDat's."""
    known = {standard.key: standard for standard in registry.standards()}
    for key, text in given.items():
        if key not in known:
            raise ValidationError({"designations": _("The standards are: %(keys)s.") % {"keys": ", ".join(known)}})
        try:
            check_edition(known[key], tidy(text))
        except ValidationError as error:
            raise ValidationError({"designations": error}) from error
        if tidy(text) not in ("", known[key].designation):
            yield key, tidy(text)


def _own_form_codes(given: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Yield the form codes that are not blank, each after its kind."""
    known = dict(registry.choices())
    for kind, text in given.items():
        if kind not in known:
            raise ValidationError({"form_codes": _("The tests are: %(keys)s.") % {"keys": ", ".join(known)}})
        if code := tidy(text):
            yield kind, code


def _own_tolerances(given: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Yield the limits of checks that differ from LabDat's."""
    known = registry.tolerances()
    for key, text in given.items():
        if key not in known:
            raise ValidationError({"tolerances": _("The limits are: %(keys)s.") % {"keys": ", ".join(known)}})
        kind, field = known[key]
        try:
            if tidy(text) and (value := field.parse(text)) != field.parse(field.initial):
                yield key, field.spell(value)
        except UnreadableError as error:
            raise ValidationError({"tolerances": f"{kind.title}, {field.label}: {display(error.message)}"}) from error


def log_login(request: HttpRequest, user: User, **signal: Any) -> None:
    request.session[ACTIVE_AT] = time.time()
    audit.log(user, user, Action.LOGGED_IN)
