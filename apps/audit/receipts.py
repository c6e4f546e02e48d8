"""Doing a request's work once, however often the request arrives."""

from collections.abc import Callable
from hashlib import pbkdf2_hmac, sha256
from typing import TYPE_CHECKING, Any

from django.db import transaction
from django.utils.translation import gettext as _

from apps.audit.models import Receipt
from apps.core.errors import ConflictError

if TYPE_CHECKING:
    from apps.accounts.models import User

_PASSWORD_ROUNDS = 1_000_000


def once(user: "User", key: str, content: str, work: Callable[[], Any], scope: str = "") -> Any:
    """Return the JSON answer of `work`, which runs only the first time that `user` sends `key`.

    A twin request waits at the unique index until the first commits, then reads its answer.
    Work that fails leaves no receipt. A receipt is kept for good, or until its `scope` is forgotten.
    """
    fingerprint = _fingerprint(key, content)
    with transaction.atomic():
        receipt, is_first = Receipt.objects.get_or_create(
            user=user, key=_digest(key), defaults={"fingerprint": fingerprint, "scope": scope}
        )
        if is_first:
            receipt.answer = work()
            receipt.save(update_fields=["answer"])
        elif receipt.fingerprint != fingerprint:
            raise ConflictError(_("This idempotency key was already used for a different request."))
        return receipt.answer


def answer_to(user: "User", key: str) -> Any:
    """Return what `once` answered when `user` sent `key`, or None if they have not."""
    return Receipt.objects.filter(user=user, key=_digest(key)).values_list("answer", flat=True).first()


def forget(scope: str) -> None:
    """Delete the receipts of `scope`. That is safe only once its work would be refused if it came again."""
    Receipt.objects.filter(scope=scope).delete()


def _digest(key: str) -> str:
    return sha256(_bytes(key)).hexdigest()


def _bytes(text: str) -> bytes:
    return text.encode(errors="backslashreplace")


def _fingerprint(key: str, content: str) -> str:
    """Return a hash of a request's content. It does not use the secret key, which a backup does not hold.

    A form's random token hides a password in it. JSON has no such token, so one with a password is hashed slowly.
    """
    return pbkdf2_hmac("sha256", _bytes(content), _bytes(key), _PASSWORD_ROUNDS if '"password"' in content else 1).hex()
