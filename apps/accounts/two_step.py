"""A second step at login, by the codes of an authenticator app (TOTP, through django-otp)."""

from base64 import b32encode

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from apps.accounts.models import User
from apps.audit import services as audit
from apps.audit.models import Action
from apps.core.errors import ConflictError

_FIELD = "TOTP"


def is_on(user: User) -> bool:
    return bool(TOTPDevice.objects.filter(user=user, confirmed=True).exists())


def user_ids() -> list[int]:
    """Return the ids of those who have two-step login on."""
    return list(TOTPDevice.objects.filter(confirmed=True).values_list("user", flat=True))


def begin(user: User) -> tuple[str, str]:
    """Return the address for the app to scan, and the key to type instead. Logins ask for nothing until `turn_on`."""
    device, _created = TOTPDevice.objects.get_or_create(user=user, defaults={"name": "app", "confirmed": False})
    if device.confirmed:
        raise ConflictError(_("Two-step login is already on."))
    return device.config_url, b32encode(device.bin_key).decode()


def check(user: User, code: str) -> None:
    """Refuse `code` unless it is right. It works once, and each wrong one doubles the wait for the next try."""
    with transaction.atomic():  # it ends before the refusal, so that a wrong code stays counted
        device = TOTPDevice.objects.select_for_update().filter(user=user).first()
        is_right = device and device.verify_token("".join(code.split()))
    if not is_right:
        raise ValidationError({"code": _("The code is wrong, or was tried too soon. Wait for the next one.")})


def turn_on(user: User, code: str) -> None:
    check(user, code)
    with transaction.atomic():
        if TOTPDevice.objects.filter(user=user, confirmed=False).update(confirmed=True):
            audit.log(user, user, Action.CHANGED, {_FIELD: ("", audit.HIDDEN)})


@transaction.atomic
def turn_off(actor: User | None, user: User) -> None:
    if is_on(user):
        audit.log(actor, user, Action.CHANGED, {_FIELD: (audit.HIDDEN, "")})
    TOTPDevice.objects.filter(user=user).delete()
