from typing import Any

from django.core.management import BaseCommand, call_command

from apps.accounts import setup


class Command(BaseCommand):
    help = "Bring the database up to date. On a first start, print the set-up code."

    def handle(self, *args: Any, **options: Any) -> None:
        call_command("migrate", verbosity=0)
        if setup.is_needed():
            self.stdout.write(f"Open LabDat in a browser to make the administrator. Set-up code: {setup.code()}")
