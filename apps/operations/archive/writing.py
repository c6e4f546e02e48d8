"""Taking a backup while people work."""

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from apps.core import files
from apps.core.bulk import by_key
from apps.operations.archive.layout import FORMAT, MANIFEST, models_at


@contextmanager
def _one_moment() -> Iterator[None]:
    """Not `atomic`, which on SQLite would keep everyone else from writing."""
    with connection.cursor() as cursor:
        cursor.execute("BEGIN" if connection.vendor == "sqlite" else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _as_text(value: object) -> str:
    return value.isoformat() if isinstance(value, date) else f"{value:f}"


def _lines(model: Any) -> Iterator[bytes]:
    names = [model._meta.pk.attname, *(field.attname for field in model._meta.fields if not field.primary_key)]
    yield json.dumps(names).encode() + b"\n"
    for row in by_key(model._base_manager.all(), *names):
        yield json.dumps(row, default=_as_text).encode() + b"\n"


def _chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        yield from iter(lambda: file.read(2**20), b"")


def _add(archive: ZipFile, name: str, content: Iterable[bytes]) -> str:
    digest = sha256()
    with archive.open(name, "w", force_zip64=True) as member:
        for chunk in content:
            digest.update(chunk)
            member.write(chunk)
    return digest.hexdigest()


def _fill(archive: ZipFile) -> list[str]:
    members, damaged = {}, []
    with _one_moment():
        taken_at, migrations = timezone.now(), sorted(MigrationRecorder(connection).applied_migrations())
        for label, model in models_at(migrations).items():
            members[f"tables/{label}.jsonl"] = _add(archive, f"tables/{label}.jsonl", _lines(model))
    # A file is stored before the row that names it, so every file that the tables name is here by now.
    for name in files.all_kept():
        members[f"files/{name}"] = digest = _add(archive, f"files/{name}", _chunks(files.path_of(name)))
        damaged += [name] * (digest != files.digest_of(name))
    manifest = {"format": FORMAT, "labdat": version("labdat"), "taken_at": taken_at.isoformat()}
    archive.writestr(MANIFEST, json.dumps(manifest | {"migrations": migrations, "members": members}, indent=1))
    return damaged


def write(path: Path) -> list[str]:
    """The names of the stored files that were damaged already. `path` appears only once it is whole."""
    partial = path.with_name(f"{path.name}.partial")
    try:
        partial.touch(mode=0o600)
        with partial.open("wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as archive:
                damaged = _fill(archive)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    return damaged
