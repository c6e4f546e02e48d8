"""Restoring a backup into an empty installation, on either engine."""

import json
import re
import shutil
import zlib
from collections.abc import Iterator
from hashlib import file_digest
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.migrations.executor import MigrationExecutor

from apps.audit import protection
from apps.core import bulk, files, search_index
from apps.delivery.services import hold_mail
from apps.operations.archive.layout import FORMAT, MANIFEST, BackupError, Node, models_at

_FILE = re.compile(r"files/[a-z]+/[0-9a-f]{2}/[0-9a-f]{64}(\.[a-z]+)?")


def _checked(archive: ZipFile) -> tuple[dict[str, Any], list[Node]]:
    """The manifest and its migrations, once every byte has been read and found right."""
    manifest = json.loads(archive.read(MANIFEST))
    if manifest["format"] > FORMAT:
        raise BackupError("This comes from a later release of LabDat. Upgrade first.")
    migrations, members = [(app, name) for app, name in manifest["migrations"]], manifest["members"]
    tables = {f"tables/{label}.jsonl" for label in models_at(migrations)}
    listed = {name for name in members if _FILE.fullmatch(name)} | tables
    if odd := (listed ^ members.keys()) | (listed ^ set(archive.namelist()) - {MANIFEST}):
        raise BackupError(f"The archive is damaged: {min(odd)} is missing, or does not belong.")
    for name, digest in members.items():
        with archive.open(name) as member:
            if file_digest(member, "sha256").hexdigest() != digest:  # type: ignore[call-overload]
                raise BackupError(f"The archive is damaged: {name} is not as it was written.")
    return manifest, migrations


def _refuse_unless_empty() -> None:
    with connection.cursor() as cursor:
        if "accounts_user" in connection.introspection.table_names(cursor):
            cursor.execute("SELECT 1 FROM accounts_user LIMIT 1")
            if cursor.fetchone():
                raise BackupError("This installation is not empty. Point LABDAT_DATA and DATABASE_URL at a new one.")


def _migrate_to(migrations: list[Node]) -> None:
    """Backwards too, if a later release has been started on this empty database."""
    for is_backwards in (True, False):
        executor = MigrationExecutor(connection)
        graph, applied = executor.loader.graph, executor.loader.applied_migrations
        in_order = dict.fromkeys(node for leaf in graph.leaf_nodes() for node in graph.forwards_plan(leaf))
        steps = [node for node in in_order if (node in applied) == is_backwards != (node in migrations)]
        plan = [(graph.nodes[node], is_backwards) for node in (reversed(steps) if is_backwards else steps)]
        executor.migrate([], plan=plan)


def _rows(fields: list[Any], lines: Iterator[bytes]) -> Iterator[list[Any]]:
    plain = (models.CharField, models.TextField, models.IntegerField, models.ForeignKey)
    converted = [(index, field) for index, field in enumerate(fields) if not isinstance(field, plain)]
    for row in map(json.loads, lines):
        for index, field in converted:
            row[index] = field.get_db_prep_save(field.to_python(row[index]), connection)
        yield row


@transaction.atomic
def _load(archive: ZipFile, migrations: list[Node]) -> None:
    found = models_at(migrations)
    for label, model in found.items():
        with archive.open(f"tables/{label}.jsonl") as lines:
            names, fields = json.loads(next(lines)), {field.attname: field for field in model._meta.fields}
            bulk.insert_rows(model, names, _rows([fields[name] for name in names], lines))
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(found.values())):
            cursor.execute(statement)


def restore(path: Path) -> dict[str, Any]:
    """Nothing changes before the whole archive has been checked. Gives the manifest."""
    _refuse_unless_empty()
    try:
        archive = ZipFile(path)
        manifest, migrations = _checked(archive)
    except FileNotFoundError as error:
        raise BackupError(f"There is no file {path}.") from error
    except (BadZipFile, zlib.error, OSError, EOFError, ValueError, LookupError, TypeError, RuntimeError) as error:
        raise BackupError(f"The archive is damaged, or is not LabDat's: {error}") from error
    with archive:
        for name in filter(_FILE.fullmatch, manifest["members"]):
            with archive.open(name) as member, files.writing(name.removeprefix("files/")) as file:
                shutil.copyfileobj(member, file)
        protection.remove()
        search_index.remove()
        _migrate_to(migrations)
        _load(archive, migrations)
    call_command("migrate", verbosity=0)
    hold_mail()
    return manifest
