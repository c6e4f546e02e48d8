"""Changing users and the laboratory's profile."""

from typing import Any

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import Laboratory, User
from apps.accounts.roles import Permission, Role
from apps.audit import services as audit
from apps.audit.models import Action
from apps.core import registry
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


@transaction.atomic
def save_user(actor: User, user: User, reason: str = "") -> None:
    require(actor, Permission.MANAGE)
    administrators = User.objects.filter(role=Role.ADMINISTRATOR, is_active=True)
    # Locked, so that two administrators cannot each step down in reliance on the other.
    others = [each for each in administrators.select_for_update(no_key=True) if each.pk != user.pk]
    if not others and not user.can(Permission.MANAGE):
        raise ValidationError(_("The laboratory needs at least one active administrator."))
    audit.save(actor, user, reason)


def change_password(user: User, current: str, password: str) -> None:
    if not user.check_password(current):
        raise ValidationError({"current": _("This is not your current password.")})
    give_password(user, password)
    audit.save(user, user)


def save_laboratory(actor: User, laboratory: Laboratory, reason: str = "") -> None:
    require(actor, Permission.MANAGE)
    defaults = {standard.key: standard.designation for standard in registry.standards()}
    if laboratory.designations.keys() - defaults.keys():
        raise ValidationError({"designations": _("The standards are: %(keys)s.") % {"keys": ", ".join(defaults)}})
    laboratory.designations = {
        key: tidy(text) for key, text in laboratory.designations.items() if tidy(text) not in ("", defaults[key])
    }
    audit.save(actor, laboratory, reason)


def log_login(user: User, **signal: Any) -> None:
    audit.log(user, user, Action.LOGGED_IN)
