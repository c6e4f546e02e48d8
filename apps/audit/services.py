"""Writing to the history. Every service that changes a record calls one of these in its transaction."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, TypeVar

from django.core.exceptions import ValidationError
from django.db import IntegrityError, models, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.audit import chain
from apps.audit.models import MAX_REASON_LENGTH, Action, Entry, Record
from apps.core import bulk
from apps.core.errors import ConflictError, StaleError
from apps.core.fields import canonical
from apps.core.text import tidy

if TYPE_CHECKING:
    from apps.accounts.models import User

R = TypeVar("R", bound=Record)
Changes = Mapping[str, tuple[str, str]]  # field -> (old, new)

HIDDEN = "•••"
_BOOKKEEPING = {"id", "version", "search_text", "last_login", "last_used_at"}


def log_all(
    actor: "User | None", action: Action, subjects: Iterable[tuple[models.Model, Changes | None]], reason: str = ""
) -> None:
    """Write an entry for each changed value of each subject, or a single one for an event."""
    at, actor_id = timezone.now(), actor and actor.pk
    stored_at = bulk.moment_adapter()(at)

    def rows() -> Iterator[tuple[object, ...]]:
        for subject, changes in subjects:
            event = (actor_id, subject._meta.label_lower, subject.pk, action.value)
            for field, (old, new) in (changes or {"": ("", "")}).items():
                content = (*event, field, str(old), str(new), reason)
                yield stored_at, *content, chain.digest_of(at, *content), ""

    bulk.insert_rows(Entry, ["at", *chain.CONTENT, "digest", "link"], rows())


def log(
    actor: "User | None", subject: models.Model, action: Action, changes: Changes | None = None, reason: str = ""
) -> None:
    log_all(actor, action, [(subject, changes)], reason)


def clean_reason(reason: str, *, required: bool = False) -> str:
    reason = tidy(reason)
    if required and not reason:
        raise ValidationError({"reason": _("Give a reason.")})
    if len(reason) > MAX_REASON_LENGTH:
        raise ValidationError({"reason": _("Use %(most)s characters at most.") % {"most": MAX_REASON_LENGTH}})
    return reason


def _require_current(stored: Record | None, record: Record) -> None:
    if stored and stored.version != record.version:
        raise StaleError(_("Someone changed this record after you opened it. Check its history, then save again."))


@transaction.atomic
def save(actor: "User | None", record: R, reason: str = "") -> Changes:
    """Validate and store `record`, and log what changed.

    `record.version` must be the version that the editor started from.
    """
    reason = clean_reason(reason)
    rows = record.__class__._default_manager.select_for_update(no_key=True)  # `type` would not see through request.user
    stored = None if record._state.adding else rows.get(pk=record.pk)
    _require_current(stored, record)
    _validate(record)
    changes = _differences(stored, record)
    if not changes:
        return changes
    if stored:
        record.version += 1
    try:
        with transaction.atomic():
            record.save()
    except IntegrityError as error:
        raise ConflictError(_("Someone has just saved a record with the same name or code.")) from error
    log(actor, record, Action.CHANGED if stored else Action.CREATED, changes, reason)
    return changes


def _validate(record: Record) -> None:
    """Run `full_clean`. If a record that this one refers to has been removed, raise its DoesNotExist instead."""
    try:
        record.full_clean()
    except ValidationError as error:
        for field in record._meta.fields:
            if field.name in error.error_dict and field.is_relation and getattr(record, field.attname):
                getattr(record, field.name).refresh_from_db()
        raise


def prepare_all(actor: "User | None", records: Sequence[R], reason: str = "") -> Callable[[], None]:
    """Return the function that stores new records of one model, which `check` has passed, and logs their values."""
    for record in records:
        record.index()
    insert, logged = bulk.prepare_insert(records), [(record, _differences(None, record)) for record in records]

    def store() -> None:
        insert()
        log_all(actor, Action.CREATED, logged, reason)

    return store


def create_all(actor: "User | None", records: Sequence[R], reason: str = "") -> None:
    prepare_all(actor, records, reason)()


def change_all(actor: "User | None", records: Sequence[R], reason: str = "") -> None:
    """Do as `save` does, for a batch of stored records of one model that `check` has passed."""
    if not records:
        return
    rows = type(records[0])._default_manager.select_for_update(no_key=True).order_by("pk")
    stored, logged = rows.in_bulk([record.pk for record in records]), []
    for record in records:
        _require_current(stored[record.pk], record)
        if changes := _differences(stored[record.pk], record):
            record.version += 1
            record.index()
            logged.append((record, changes))
    names = {"version", "search_text", *records[0].derived}.union(*(changes for _record, changes in logged))
    bulk.update_records([record for record, _changes in logged], names)
    log_all(actor, Action.CHANGED, logged, reason)


def check(record: Record, besides: Sequence[str] = ()) -> None:
    """Run the parts of `full_clean` that need no query."""
    relations = [field.name for field in record._meta.fields if field.is_relation]
    record.full_clean([*relations, *besides], validate_unique=False, validate_constraints=False)


def _differences(before: Record | None, after: Record) -> Changes:
    changes = {}
    for field in after._meta.fields:
        if field.name in _BOOKKEEPING or field.name in after.derived:
            continue
        value = getattr(after, field.attname)
        if (value == getattr(before, field.attname)) if before else (value in (None, "") and not field.is_relation):
            continue
        old = _text(field, getattr(before, field.name, None)) if before else ""
        new = _text(field, getattr(after, field.name, None) if field.is_relation else value)
        if old or new:
            changes[field.name] = (old and HIDDEN, new and HIDDEN) if field.name in after.secret else (old, new)
    return changes


def _text(field: models.Field, value: object) -> str:
    match value:
        case None:
            return ""
        case Decimal():
            return canonical(value.normalize() if isinstance(field, models.DecimalField) else value)
        case date():
            return canonical(value)
        case dict() | list():
            return json.dumps(value, ensure_ascii=False) if value or field.null else ""  # null may mean "all"
        case _:
            return str(value)
