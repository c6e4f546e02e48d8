"""Doing a request's work once, however often the request arrives."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from django.db import transaction
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from apps.audit.models import Receipt
from apps.core.errors import ConflictError

if TYPE_CHECKING:
    from apps.accounts.models import User


@transaction.atomic
def once(user: "User", key: str, content: str, work: Callable[[], Any]) -> Any:
    """The JSON answer of `work`, which runs only the first time that `user` sends `key`.

    A twin request waits at the unique index until the first commits, then reads its answer.
    Work that fails leaves no receipt.
    """
    fingerprint = _digest(content)
    receipt, is_first = Receipt.objects.get_or_create(
        user=user, key=_digest(key), defaults={"fingerprint": fingerprint}
    )
    if is_first:
        receipt.answer = work()
        receipt.save(update_fields=["answer"])
    elif receipt.fingerprint != fingerprint:
        raise ConflictError(_("This idempotency key was already used for a different request."))
    return receipt.answer


def _digest(text: str) -> str:
    # Keyed, because a form's content may hold a password.
    return salted_hmac(__name__, text.encode(errors="backslashreplace"), algorithm="sha256").hexdigest()
