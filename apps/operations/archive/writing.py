"""Taking a backup while people work."""

import json
import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Any, BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile

from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from apps.core import files
from apps.core.bulk import by_key
from apps.operations.archive import checking, values
from apps.operations.archive.layout import FILES_BESIDE, MANIFEST, WHOLE, BackupError, ReadingBackError, models_at


@contextmanager
def _one_moment() -> Iterator[None]:
    """Read the database as of one moment. On SQLite, `atomic` would keep everyone else from writing."""
    with connection.cursor() as cursor:
        cursor.execute("BEGIN" if connection.vendor == "sqlite" else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _lines(model: Any) -> Iterator[bytes]:
    others = (field for field in model._meta.fields if not (field.primary_key or field.generated))
    names = [field.attname for field in (model._meta.pk, *others)]
    yield json.dumps(names).encode() + b"\n"
    for row in by_key(model._base_manager.all(), *names):
        try:
            yield json.dumps(row, default=values.as_text).encode() + b"\n"
        except TypeError as error:
            raise BackupError(f"Row {row[0]} of {model._meta.label} cannot be backed up: {error}.") from error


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


@contextmanager
def _writing(path: Path, check: Callable[[Path], object]) -> Iterator[BinaryIO]:
    """Open a private file that takes the name `path` only once it is on the disk and has passed `check`."""
    partial = path.with_name(f"{path.name}.partial")
    try:
        partial.touch(mode=0o600)
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        try:
            check(partial)
        except BackupError as error:
            raise ReadingBackError(f"{path} did not read back as it was written. {error}") from error
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def _with_tables(path: Path) -> Iterator[tuple[ZipFile, dict[str, Any]]]:
    """Write a zip of the tables, and let the caller add the stored files to it and to its manifest.

    A file is stored before the row that names it, so every file that these tables name exists by then.
    """
    with _writing(path, checking.check_zip) as file, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        members = {}
        with _one_moment():
            taken_at, migrations = timezone.now(), sorted(MigrationRecorder(connection).applied_migrations())
            for label, model in models_at(migrations).items():
                members[f"tables/{label}.jsonl"] = _add(archive, f"tables/{label}.jsonl", _lines(model))
        manifest: dict[str, Any] = {"format": WHOLE, "labdat": version("labdat"), "taken_at": taken_at.isoformat()}
        manifest |= {"migrations": migrations, "members": members}
        yield archive, manifest
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))


def write_whole(path: Path) -> list[str]:
    """Write the tables and the stored files to one zip. Return the names of the files that were damaged already."""
    damaged = []
    with _with_tables(path) as (archive, manifest):
        for name in files.all_kept():
            manifest["members"][f"files/{name}"] = digest = _add(archive, f"files/{name}", _chunks(files.path_of(name)))
            damaged += [name] * (digest != files.digest_of(name))
    return damaged


def _copy(name: str, copy: Path) -> str:
    """Make sure that `copy` holds the stored file, and return its SHA-256, or "" if the file is lost.

    A sound copy is never written again, so damage to the original does not spread to it.
    """
    if (held := checking.digest_at(copy)) == files.digest_of(name):
        return held
    if not (digest := checking.digest_at(files.path_of(name))):
        return ""
    copy.parent.mkdir(parents=True, exist_ok=True)
    with files.path_of(name).open("rb") as source, _writing(copy, lambda at: checking.check_file(at, digest)) as file:
        shutil.copyfileobj(source, file)
    return digest


def write_beside(path: Path, stored_files: Callable[[], Iterable[str]]) -> list[str]:
    """Write the tables to a zip, and the stored files into the folder `files` beside it, which other zips share.

    Return the names of the files of which there is no sound copy, since they were damaged or lost already.
    """
    with _with_tables(path) as (_archive, manifest):
        digests = {name: _copy(name, path.parent / "files" / name) for name in stored_files()}
        beside = {f"files/{name}": digest for name, digest in digests.items() if digest}
        manifest |= {"format": FILES_BESIDE, "beside": beside}
    return [name for name, digest in digests.items() if digest != files.digest_of(name)]
