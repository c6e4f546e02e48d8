"""Restoring a backup into an empty installation, on either engine."""

import json
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any
from zipfile import ZipFile

from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from apps.audit import protection
from apps.core import bulk, files
from apps.operations import after_restore, upgrading
from apps.operations.archive import checking, values
from apps.operations.archive.layout import BackupError, Node, models_at
from apps.web import search_index


def _migrate_to(migrations: list[Node]) -> None:
    """Apply exactly these migrations, undoing others if a later release has been started on this empty database."""
    for is_backwards in (True, False):
        executor = MigrationExecutor(connection)
        graph, applied = executor.loader.graph, executor.loader.applied_migrations
        in_order = dict.fromkeys(node for leaf in graph.leaf_nodes() for node in graph.forwards_plan(leaf))
        steps = [node for node in in_order if (node in applied) == is_backwards != (node in migrations)]
        plan = [(graph.nodes[node], is_backwards) for node in (reversed(steps) if is_backwards else steps)]
        executor.migrate([], plan=plan)


def _rows(fields: list[Any], lines: Iterator[bytes]) -> Iterator[list[Any]]:
    readers = [(index, read) for index, field in enumerate(fields) if (read := values.reader_for(field))]
    for row in map(json.loads, lines):
        for index, read in readers:
            row[index] = read(row[index])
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


def _put_file(name: str, source: IO[bytes]) -> None:
    with source, files.writing(name.removeprefix("files/")) as file:
        shutil.copyfileobj(source, file)


def restore(path: Path) -> dict[str, Any]:
    """Load a backup and return its manifest. Nothing changes before all of it has been checked."""
    if upgrading.has_rows("accounts_user"):
        raise BackupError("This installation is not empty. Point LABDAT_DATA and DATABASE_URL at a new one.")
    manifest = checking.check_zip(path)
    checking.check_files_beside(path, manifest)
    migrations = checking.migrations_of(manifest)
    with ZipFile(path) as archive:
        for name in filter(checking.STORED_FILE.fullmatch, manifest["members"]):
            _put_file(name, archive.open(name))
        for name in manifest.get("beside", ()):
            _put_file(name, (path.parent / name).open("rb"))
        protection.remove()
        search_index.remove()
        _migrate_to(migrations)
        after_restore.expect(path, manifest["taken_at"])
        _load(archive, migrations)
    call_command("migrate", verbosity=0)
    return manifest
