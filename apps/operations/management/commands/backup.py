from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import connection, transaction

from apps.audit import chain
from apps.audit import services as audit
from apps.audit.models import Action
from apps.operations import upgrading
from apps.operations.archive import writing
from apps.operations.archive.layout import BackupError
from apps.operations.models import Backup


class Command(BaseCommand):
    help = "Write the database and the stored files to one archive. People may go on working."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="an earlier backup of this name is replaced")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        if not connection.introspection.table_names():
            raise CommandError("There is no laboratory here. Check LABDAT_DATA and DATABASE_URL.")
        if is_current := upgrading.is_up_to_date():
            chain.extend()
        try:
            damaged = writing.write(file)
        except OSError as error:
            raise CommandError(f"Cannot write {file}: {error.strerror}.") from error
        except BackupError as error:
            raise CommandError(error) from error
        if is_current:
            with transaction.atomic():
                audit.log(None, Backup.objects.create(name=file.name, size=file.stat().st_size), Action.CREATED)
        self.stdout.write(f"Wrote {file}.")
        if damaged:
            raise CommandError(f"These stored files were damaged already: {', '.join(damaged)}. Keep older backups.")
